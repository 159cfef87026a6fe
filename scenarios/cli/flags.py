"""Arguments that several commands share."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..common.errors import InputError


def option(help: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False)


Graph = Annotated[
    str,
    typer.Argument(
        metavar="GRAPH", help="A file, a family such as hubs:n=1000,seed=2, or topohub:NAME."
    ),
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder from `radionet run --out`.")]
Format = Annotated[str | None, option("The file's format, if it is not found by itself.", "NAME")]
Range = Annotated[float | None, option("Link positions that are at most this far apart.", "R")]
Encoding = Annotated[str | None, option("The file's text encoding, such as cp1250.", "NAME")]
Columns = Annotated[
    str | None, option("A table's two ends and quality: names or numbers.", "A,B[,Q]")
]
MinQuality = Annotated[float | None, option("Keep the links that reach this both ways.", "Q")]
Largest = Annotated[
    bool, option("Keep only the largest connected component.", None, "--largest-component")
]
Json = Annotated[bool, option("Print JSON.", None, "--json")]
NoProgress = Annotated[bool, option("Draw no progress bar.", None, "--no-progress")]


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
