"""An event's own values, in one line for people."""

import json
from collections.abc import Mapping
from typing import Any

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
