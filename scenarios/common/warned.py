"""Catch some warnings as they are given, and let the others through."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from traceback import walk_stack
from typing import Any

from .text import printable


@contextmanager
def catching(kind: type[Warning], take: Callable[[str, str], object]) -> Iterator[None]:
    """``take(text, place)`` gets each warning of this kind. It is shown if that returns True."""
    with warnings.catch_warnings():
        show = warnings.showwarning

        def notice(message: Any, category: Any, file: str, line: int, *rest: Any) -> None:
            place = f"{file}, line {line if line > 0 else _last_line(file)}"
            if category is not kind or take(printable(message), place) is True:
                show(message, category, file, line, *rest)

        warnings.showwarning = notice  # type: ignore[assignment]
        yield


def _last_line(file: str) -> int:
    """Where two branches meet, a step has no line. The step before it has one."""
    for frame, _ in walk_stack(sys._getframe()):
        if frame.f_code.co_filename == file:
            lines = (line for start, _, line in frame.f_code.co_lines() if start <= frame.f_lasti)
            return [0, *filter(None, lines)][-1]
    return 0
