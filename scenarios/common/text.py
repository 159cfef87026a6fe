"""Users' values as JSON and as text that is safe to show."""

import dataclasses
import json
import re
from collections.abc import Iterator, Mapping
from enum import Enum
from math import isfinite
from numbers import Integral, Real
from typing import Any

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_MAX_DEPTH = 50
MAX_BITS = 14_000  # Python will not write or read an integer of more than 4,300 digits


def printable(text: object) -> str:
    """Control characters spelled out, so that they cannot steer a terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(text))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def plain(value: Any, depth: int = 0) -> Any:
    """A value that JSON can hold, and that is the same in every process."""
    if type(value) is int and value.bit_length() > MAX_BITS:
        return hex(value)
    if value is None or type(value) in (bool, int, str):
        return value
    if depth > _MAX_DEPTH:
        return "..."
    depth += 1
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if isfinite(value) else str(value)
    if (fields := _fields(value)) is not None:
        return {name: plain(member, depth) for name, member in fields.items()}
    if isinstance(value, Mapping):
        return {str(plain(key, depth)): plain(member, depth) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [plain(member, depth) for member in value]
    if isinstance(value, set | frozenset):
        members = [plain(member, depth) for member in value]
        try:
            return sorted(members)
        except TypeError:
            return sorted(members, key=json.dumps)
    if hasattr(value, "tolist") and not isinstance(value, type):  # numpy
        return plain(value.tolist(), depth)
    return _ADDRESS.sub("", repr(value))


def brief(value: Any, width: int = 120) -> str:
    """The start of a value's repr, at a cost that does not grow with the value."""
    text = ""
    for piece in _pieces(value):
        text += piece
        if len(text) > width:
            return text[: width - 1] + "…"
    return text


def _fields(value: Any) -> dict[str, Any] | None:
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value, strict=True))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return None


def _pieces(value: Any) -> Iterator[str]:
    if (fields := _fields(value)) is not None:
        yield f"{type(value).__name__}("
        for place, (name, member) in enumerate(fields.items()):
            yield f"{', ' if place else ''}{name}="
            yield from _pieces(member)
        yield ")"
    elif isinstance(value, tuple | list | frozenset):
        marks = "()" if isinstance(value, tuple) else "[]" if isinstance(value, list) else "{}"
        yield marks[0]
        for place, member in enumerate(value):
            yield ", " if place else ""
            yield from _pieces(member)
        yield marks[1]
    else:
        yield str(plain(value)) if type(value) is int else _ADDRESS.sub("", repr(value))
