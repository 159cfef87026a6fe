"""An event's own values, in one line for people."""

import json
import re
from collections.abc import Mapping
from typing import Any

from .records import RunResult

OWN_KEYS = frozenset({"node", "device", "round", "phase", "event", "level"})
# The values of built-in events that are device IDs. Readers know devices by their names.
_IDS = {
    "label": ("parent", "root"),
    "component": ("name", "hubs"),
    "partners": ("partners", "owns"),
    "selected": ("hubs",),
    "winner": ("members",),
    "skeleton": ("members",),
    "matched": ("partner",),
}
# A whole number that is no part of a word or a fraction, and whose end was not cut off.
_NUMBER = re.compile(r"(?<![\w.-])(?:0|[1-9][0-9]{0,79})(?![\w…]|\.[0-9…])")


def names_by_id(result: RunResult) -> dict[int, str]:
    return {record.id: node for node, record in result.devices.items()}


def with_names(payload: str, names: Mapping[int, str]) -> str:
    """A payload's text, with @name for each ID. The @ tells the node named 7 from the number."""

    def named(number: re.Match[str]) -> str:
        name = names.get(int(number[0]))
        return number[0] if name is None else f"@{name}"

    return _NUMBER.sub(named, payload)


def details(row: Mapping[str, Any], names: Mapping[int, str]) -> str:
    ids = _IDS.get(str(row["event"]), ())
    words = [] if row.get("level", "info") == "info" else [f"[{row['level']}]"]
    for key, value in row.items():
        if key not in OWN_KEYS:
            words.append(f"{key}={_text(value, names if key in ids else {})}")
    return " ".join(words)


def _text(value: Any, names: Mapping[int, str]) -> str:
    if isinstance(value, list):
        return f"[{', '.join(_text(member, names) for member in value)}]"
    if isinstance(value, dict):
        return f"({', '.join(f'{key}={_text(member, names)}' for key, member in value.items())})"
    if type(value) is int:
        return names.get(value) or str(value)
    return value if isinstance(value, str) else json.dumps(value)
