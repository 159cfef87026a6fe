"""Catch some warnings as they are given, and let the others through."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .text import printable


@contextmanager
def catching(kind: type[Warning], take: Callable[[str, str], object]) -> Iterator[None]:
    """``take(text, place)`` gets each warning of this kind. It is shown if that returns True."""
    with warnings.catch_warnings():
        show = warnings.showwarning

        def notice(message: Any, category: Any, file: str, line: int, *rest: Any) -> None:
            if category is not kind or take(printable(message), f"{file}, line {line}") is True:
                show(message, category, file, line, *rest)

        warnings.showwarning = notice  # type: ignore[assignment]
        yield
