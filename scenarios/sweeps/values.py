"""The values that a study gives a parameter. Two that read the same may yet differ."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ..common.errors import InputError
from ..common.text import brief, plain
from ..problems.parameters import Parameter
from ..storage.layout import is_unset
from .objects import fingerprint


class Value(NamedTuple):
    given: Any  # before the parameter's annotation converted it
    content: str | None  # a hash, if JSON cannot hold it
    label: str | None  # for tables and plots, if it reads as another value does


def told_apart(parameter: Parameter, values: Sequence[Any]) -> list[Value | None]:
    """None stands for a value that leaves the parameter to its default."""
    valid = {
        place: parameter.validate(value)
        for place, value in enumerate(values)
        if not is_unset(parameter.name, value)
    }
    contents = {place: _content(parameter, values[place], each) for place, each in valid.items()}
    alike: dict[str, set[str | None]] = {}
    for place, each in valid.items():
        alike.setdefault(str(plain(each)), set()).add(contents[place])
    found: list[Value | None] = [None] * len(values)
    for place, each in valid.items():
        is_unclear = contents[place] and len(alike[str(plain(each))]) > 1
        label = f"#{place + 1} {brief(getattr(each, '__dict__', None) or each, 60)}"
        found[place] = Value(values[place], contents[place], label if is_unclear else None)
    return found or [None]


def _content(parameter: Parameter, given: Any, valid: Any) -> str | None:
    name = f"the parameter {parameter.name!r}"
    if _is_json(valid):
        return None
    with suppress(InputError):
        if fingerprint(name, valid) == fingerprint(name, parameter.default):
            return None
    return fingerprint(name, given)


def _is_json(value: Any, depth: int = 0) -> bool:
    if type(value) is dict and all(type(key) is str for key in value):
        value = list(value.values())
    if type(value) in (list, tuple):
        return depth < 20 and all(_is_json(each, depth + 1) for each in value)
    return value is None or type(value) in (bool, int, float, str)
