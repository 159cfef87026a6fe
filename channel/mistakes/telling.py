"""Warnings about a program that runs, but not as its author meant."""

import os
import sysconfig
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

_PACKAGES = ("devices", "channel", "protocols", "scenarios")
_LIBRARIES = (
    *(f"{Path(__file__).parents[2] / package}{os.sep}" for package in _PACKAGES),
    *(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib")),
    "<frozen ",
)
_told: ContextVar[set[str]] = ContextVar("mistakes")


class MistakeWarning(UserWarning):
    """Names a mistake in a program, its line and its cure. The run goes on."""


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"


def is_own(file: str) -> bool:
    """Whether this code is the user's, and not radionet's or a library's."""
    return not file.startswith(_LIBRARIES) and f"{os.sep}site-packages{os.sep}" not in file


@contextmanager
def one_run() -> Iterator[None]:
    """Within this, and in the tasks that start within it, each kind of mistake is told once."""
    token = _told.set(set())
    try:
        yield
    finally:
        _told.reset(token)


def tell(kind: str, text: str, place: Place | None) -> None:
    told = _told.get(None)
    if told is not None and kind not in told:
        told.add(kind)
        text = f"{place}: {text}" if place else text
        warnings.warn_explicit(text, MistakeWarning, *(place or ("the program", 0)))
