"""The values that a study gives a parameter. Two that read the same may yet differ."""

import json
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ..common.errors import InputError
from ..common.text import brief, plain, text_of
from ..problems.parameters import Parameter, Typed
from ..storage.layout import is_unset, was_option
from .objects import fingerprint


class Value(NamedTuple):
    given: Any
    valid: Any  # as the parameter's annotation converted it, and as the program gets it
    content: str | None  # a hash, unless its JSON stands for it alone
    label: str | None = None  # for tables and plots, if it reads as another value does


def told_apart(parameter: Parameter, values: Sequence[Any]) -> list[Value | None]:
    """None stands for a value that leaves the parameter to its default."""
    found = [None if is_unset(parameter.name, each) else _value(parameter, each) for each in values]
    # By their text, the first place of each different value.
    alike: dict[str, dict[tuple[str | None, str], int]] = defaultdict(dict)
    for place, value in enumerate(found):
        if value is not None:
            alike[_text(value)].setdefault((value.content, as_json(value.valid)), place)
    for place, value in enumerate(found):
        if value is not None and len(others := alike[_text(value)]) > 1:
            first = others[value.content, as_json(value.valid)]
            if first != next((at for (content, _), at in others.items() if not content), None):
                text = brief(getattr(value.valid, "__dict__", None) or value.valid, 60)
                found[place] = value._replace(label=f"#{first + 1} {text}")
    return found


def default_texts(parameter: Parameter, default: Any) -> set[str]:
    """The JSON of the values that only spell out this default, as 1.0 does for `x: float = 1`."""
    texts = {as_json(default)}
    if type(default) in (int, list, tuple, dict) and is_simple(default):
        with suppress(Exception):  # nothing has held the default to its annotation
            texts.add(as_json(parameter.validate(default)))
    return texts


def as_typed(parameter: Parameter, value: Value) -> list[Any]:
    """The ways in which a command can hold it. "2" may need its quotes, and a tuple has none."""
    if not is_simple(value.given):
        return []
    if was_option(parameter.name):  # it has a flag
        return [value.given]
    ways = []
    for way in (value.given, json.dumps(value.given)):
        with suppress(InputError):
            read = parameter.validate(Typed.once(way if isinstance(way, str) else json.dumps(way)))
            ways += [way] * (text_of(read, repr) == text_of(value.valid, repr))
    return ways


def as_json(value: Any) -> str:
    return json.dumps(plain(value))


def is_simple(value: Any, depth: int = 0) -> bool:
    """Whether it is made of JSON's types and tuples, so that its repr says all about it."""
    if type(value) is dict and all(type(key) is str for key in value):
        value = list(value.values())
    if type(value) in (list, tuple):
        return depth < 20 and all(is_simple(each, depth + 1) for each in value)
    if type(value) is int:
        return type(plain(value)) is int
    return value is None or type(value) in (bool, float, str)


def _text(value: Value) -> str:
    shown = plain(value.valid)
    return str(int(shown) if type(shown) is float and shown.is_integer() else shown)


def _value(parameter: Parameter, given: Any) -> Value:
    name, valid = f"the parameter {parameter.name!r}", parameter.validate(given)
    if is_simple(valid):
        return Value(given, valid, None if _is_known_by_json(parameter, valid) else _hashed(valid))
    with suppress(InputError):
        if fingerprint(name, valid) == fingerprint(name, parameter.default):
            return Value(given, valid, None)
    return Value(given, valid, fingerprint(name, given))


def _hashed(simple: Any) -> str:
    return fingerprint("a parameter", repr(simple))


def _is_known_by_json(parameter: Parameter, valid: Any) -> bool:
    """A text stands for the default if that has it, and else for what it is read as."""
    default, text = parameter.default, as_json(valid)
    if text == as_json(default) and not (is_simple(default) and repr(default) == repr(valid)):
        # Such a default as `pair: list[int] = (1, 2)` is this value, by its annotation.
        with suppress(InputError):
            return is_simple(default) and repr(parameter.validate(default)) == repr(valid)
        return False
    if text == as_json(default) or repr(read := json.loads(text)) == repr(valid):
        return True
    with suppress(InputError):
        return repr(parameter.validate(read)) == repr(valid)
    return False
