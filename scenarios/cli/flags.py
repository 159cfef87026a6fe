"""Arguments that several commands share."""

import sys
from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from ..common.errors import InputError, flag


def option(help: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False)


Graph = Annotated[
    str,
    typer.Argument(
        metavar="GRAPH", help="A file, a family such as hubs:n=1000,seed=2, or topohub:NAME."
    ),
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder from `radionet run --out`.")]
Json = Annotated[bool, option("Print JSON.", None, "--json")]
NoProgress = Annotated[bool, option("Draw no progress bar.", None, "--no-progress")]


def with_options(command: Callable[..., None], *, reading: bool = False) -> Callable[..., None]:
    """A run's options, or only those for `reading` a graph, as flags that go to its `**values`."""
    from ..running.options import OPTIONS, READING

    *named, _ = signature(command).parameters.values()
    for name in READING if reading else OPTIONS:
        field = OPTIONS[name]
        kind: Any = {bool: bool, tuple: list[str]}.get(type(field.default), str)
        written = [flag(name)] if field.default is False else []
        kind = Annotated[kind | None, option(field.description or "", field.title, *written)]
        named.append(Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=kind))

    @wraps(command)
    def declared(**values: Any) -> None:
        command(**{name: value for name, value in values.items() if value is not None})

    declared.__annotations__ = {each.name: each.annotation for each in named}
    vars(declared)["__signature__"] = Signature(named)
    return declared


def parse_rounds(text: str | None) -> range | None:
    if text is None:
        return None
    first, colon, last = text.replace(",", "").partition(":")
    try:
        span = range(int(first or 0), int((last if colon else first) or sys.maxsize**2) + 1)
    except ValueError:
        span = range(0)
    if span.start < 0 or span.start >= span.stop:
        raise InputError(f"--rounds {text!r} is no span of rounds: write 100:200, 100: or :200")
    return span
