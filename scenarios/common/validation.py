"""What options and parameters share: names of nodes, and pydantic's errors in our words."""

import re
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationError

from .errors import suggest
from .text import brief


def _several(value: Any) -> Any:
    values = (value,) if isinstance(value, str | int) else value
    return tuple(map(as_name, values)) if isinstance(values, list | tuple | set) else values


def as_name(value: Any) -> Any:
    """Nodes are known by their text."""
    return str(value) if type(value) in (int, float, tuple) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_several)]


def explain(error: ValidationError, known: Iterable[str]) -> tuple[str, str]:
    """The key that is at fault, and what is wrong with it. An unknown key comes first."""
    first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    name = str(first["loc"][0])
    if first["type"] == "extra_forbidden":
        known = list(known)
        return name, f"is unknown: {suggest(name, known, 'use one of ' + ', '.join(known))}"
    if first["type"] == "missing":
        return name, "is missing: add it"
    rule = re.sub("^(Value error, )?[Ii]nput", "it", first["msg"])
    return name, f"cannot be {brief(first['input'], 60)}: {rule}"
