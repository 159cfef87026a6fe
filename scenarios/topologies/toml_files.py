"""Reading a study's or a radio's file."""

import tomllib
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from .decoding import read_text

_DEEPEST = 40


def read_toml(path: Path) -> dict[str, Any]:
    too_deep = InputError(f"{path} is nested more than {_DEEPEST} levels deep: flatten it")
    try:
        values = tomllib.loads(read_text(path, None, []))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:  # also an integer of thousands of digits
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path} is not TOML: {error}: repair it") from None
    level: list[Any] = [values]
    for _ in range(_DEEPEST):
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [each for members in inner for each in members if isinstance(each, dict | list)]
    if level:
        raise too_deep
    return values
