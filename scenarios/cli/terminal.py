"""Output in which users' text stays text."""

import codecs
import errno
import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from ..common.text import printable

_WORDS = {"Δ": "Delta", "ε": "epsilon", "Θ": "Theta", "√": "sqrt ", "Õ": "O~", "±": "+/-"}
_WORDS |= {"…": "...", "–": "-", "²": "^2", "⌈": "ceil(", "⌉": ")"}


def say(text: str = "") -> None:
    print_lines([printable(text)])


def warn(text: str) -> None:
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def print_json(value: Any) -> None:
    print_lines([json.dumps(value)])


def print_lines(lines: Iterable[str]) -> None:
    """Stops quietly when the reader does, as `head` will."""
    try:
        for line in lines:
            print(line)
        sys.stdout.flush()
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        drop_output()


def is_closed_pipe(error: OSError) -> bool:
    """Windows calls it an invalid argument."""
    return error.errno in (errno.EPIPE, errno.EINVAL) and error.filename is None


def drop_output() -> None:
    """Or Python would try again to write it, as it exits."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def spell_out_symbols() -> None:
    """A console that has no Δ gets Delta. What we have no word for gets its escape."""

    def spell(error: Any) -> tuple[str, int]:
        missing = error.object[error.start : error.end]
        return "".join(_WORDS.get(each) or ascii(each)[1:-1] for each in missing), error.end

    codecs.register_error("radionet.spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="radionet.spell")


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], text_columns: int = 1
) -> None:
    """Numbers get thousands separators. No cell is ever cut to fit the terminal."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False, show_header=any(header))
    for place, name in enumerate(header):
        table.add_column(Text(printable(name)), justify="left" if place < text_columns else "right")
    for row in rows:
        table.add_row(*(Text(_cell(value)) for value in row))
    text = io.StringIO()  # given a closed pipe, rich would exit with the status of a wrong answer
    Console(file=text, width=10_000, force_terminal=sys.stdout.isatty()).print(table)
    print_lines(line.rstrip() for line in text.getvalue().splitlines())


def _cell(value: Any) -> str:
    if type(value) is float:
        return f"{value:,.1f}"
    return f"{value:,}" if type(value) is int else "" if value is None else printable(value)


@contextmanager
def progress_bar(is_wanted: bool) -> Iterator[Callable[[str, float, float | None], None]]:
    """Yields ``update(text, done, total)``. Draws on standard error, if that is a terminal.

    `breakpoint()` ends the bar, which would erase the debugger's prompt.
    """
    if not (is_wanted and sys.stderr.isatty()):
        yield lambda text, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task, hook = bar.add_task("starting", total=None), sys.breakpointhook
        sys.breakpointhook = _Hook(bar.stop, hook)
        try:
            yield lambda text, done, total: bar.update(
                task, description=printable(text), completed=done, total=total
            )
        finally:
            sys.breakpointhook = hook


class _Hook:
    """Calls `first`, and then `debug` with no frame in between: a debugger stops in its caller."""

    def __init__(self, first: Callable[[], None], debug: Callable[..., Any]) -> None:
        self._first, self._debug = first, debug

    @property
    def __call__(self) -> Callable[..., Any]:
        self._first()
        return self._debug
