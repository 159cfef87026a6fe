"""Lines, numbers and attributes, as all readers see them."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...common.text import brief
from ..draft import Draft
from ..numbers import is_whole, number


def lines(text: str, draft: Draft, comments: str | tuple[str, ...] = ()) -> Iterator[str]:
    """The stripped lines that say something. The draft is told where they are."""
    for draft.line, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if line and not line.startswith(comments):
            yield line


def whole(text: str, what: str, draft: Draft) -> int:
    if not is_whole(text):
        draft.fail(f"{what} must be a whole number, not {brief(text, 40)}")
    return int(text)


def numbered(text: str, draft: Draft) -> int:
    """A node of a format that counts from 1."""
    node = whole(text, "a node", draft)
    if not 1 <= node <= len(draft.numbers):
        draft.fail(
            f"node {node} is outside the header's nodes, 1 to {len(draft.numbers)}: "
            "correct the header, or count from 1"
        )
    return node


def require_count(found: int, promised: int, noun: str, draft: Draft) -> None:
    if found < promised:
        draft.fail(
            f"the file ends after {found:,} of the header's {promised:,} {noun}: "
            "get the whole file, or correct the header"
        )
    if found > promised:
        draft.notes.append(f"the header says {promised:,} {noun}; all {found:,} were read")


def label_of(attributes: Mapping[str, Any]) -> str | None:
    for key in ("label", "name", "friendlyname", "hostname"):
        if isinstance(attributes.get(key), str | int | float):
            return str(attributes[key])
    return None


def position_of(attributes: Mapping[str, Any], draft: Draft) -> list[float] | None:
    """From attributes whose keys are in lower case."""
    values = attributes.get("pos")
    geographic = False
    for keys in (
        ("longitude", "latitude"),
        ("lon", "lat"),
        ("lng", "lat"),
        ("long", "lat"),
        ("x", "y"),
    ):
        if not isinstance(values, list) and all(key in attributes for key in keys):
            values, geographic = [attributes[key] for key in keys], "x" not in keys
            values += [attributes["z"]] if not geographic and "z" in attributes else []
    if not isinstance(values, list) or len(values) not in (2, 3):
        return None
    position = [parsed for value in values if (parsed := number(value)) is not None]
    if len(position) < len(values):
        return None
    draft.geographic |= geographic
    return position


def flat(entry: Any) -> dict[str, Any]:
    """A JSON object's attributes, with those that tools put one level down."""
    values = lowered(entry)
    for key in ("data", "properties", "location", "position"):
        if key in values:
            values = lowered(values[key]) | values
    return values


def lowered(value: Any) -> dict[str, Any]:
    return {k.strip().lower(): v for k, v in value.items()} if isinstance(value, dict) else {}
