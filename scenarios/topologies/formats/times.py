"""Which columns of a table say when, and their cells in seconds."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..draft import Draft
from ..numbers import seconds_of
from ..quality import pick_measure
from .columns import Column
from .headers import TIME
from .table import column_name

STATES = {"up": True, "down": False}
_MOMENT = "(?:contact|conn|link|time|date|t)*(?:{})(?:seen|time|stamp|date|at|s|sec|seconds|ms)*"
_START = re.compile(_MOMENT.format("start|started|begin|onset|first|up|on|from|t(?:ime)?[01]"))
_END = re.compile(_MOMENT.format("end|ended|stop|finish|last|until|down|off|to|t(?:ime)?[12]"))
_DURATION = re.compile(r".*duration.*|dur")
_UNITS = {"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9, "min": 60, "minutes": 60, "hours": 3600}


class Timing(NamedTuple):
    """With only a start, each row is a sighting of the link."""

    start: Column
    end: Column | None = None
    duration: Column | None = None
    state: Column | None = None  # up or down

    def points(self, a: Column, b: Column) -> int:
        """How much more these look like the times of links from a to b than any numbers do."""
        is_named = is_named_time(self.start) or _START.fullmatch(column_name(self.start.name))
        is_usual = b.place == a.place + 1 and (a.place if self.end else self.start.place) == 0
        spans = _spans(self.start, self.end) if self.end else []
        kind = 5 - 2 * min(2, sum(a > b for a, b in spans)) if spans else 3 * self.start.rises
        return 9 * bool(is_named or self.state) + kind + is_usual * (9 if self.state else 4)

    def __str__(self) -> str:
        words = ("from" if self.end or self.duration else "at", "to", "for", "up or down by")
        return " ".join(f"{word} {c}" for word, c in zip(words, self, strict=True) if c)


def may_be_time(column: Column) -> bool:
    is_measure = pick_measure([column.name], or_weight=True) and not is_named_time(column)
    return (column.has_numbers or column.kind == "times") and not is_measure


def is_named_time(column: Column) -> bool:
    return bool(TIME.fullmatch(column_name(column.name)))


def find_timing(others: Sequence[Column]) -> Timing | None:
    """`others` are the columns besides the ends. None if they give no times, or not clearly."""

    def named(pattern: re.Pattern[str]) -> list[Column]:
        return [c for c in others if pattern.fullmatch(column_name(c.name)) and c.kind != "empty"]

    state = next((c for c in others if _holds_states(c)), None)
    starts = named(_START) or [c for c in named(TIME) if c not in named(_END) + named(_DURATION)]
    if starts:
        end = next((c for c in named(_END) if c is not starts[0]), None)
        duration = None if end else next(iter(named(_DURATION)), None)
        return Timing(starts[0], state=state) if state else Timing(starts[0], end, duration)
    times = [column for column in others if may_be_time(column)]
    for start, end in pairwise(() if state else times):
        if end.place == start.place + 1 and _is_span(start, end, is_alone=len(times) == 2):
            return Timing(start, end)
    for found in (times, [c for c in times if c.kind == "times"], [c for c in times if c.rises]):
        if len(found) == 1:
            return Timing(found[0], state=state)
    return None


def _holds_states(column: Column) -> bool:
    return 2 * sum(cell.lower() in STATES for cell in column.cells[:100]) > len(column.cells[:100])


def _spans(start: Column, end: Column) -> list[tuple[float, float]]:
    rows = zip(map(seconds_of, start.cells[:1000]), map(seconds_of, end.cells[:1000]), strict=True)
    return [(a, b) for a, b in rows if a is not None and b is not None]


def _is_span(start: Column, end: Column, is_alone: bool) -> bool:
    """A weight before a time is no start, and a signal's strength after one is no end."""
    spans = _spans(start, end)
    is_weight = start.values == {"1"} and len(spans) > 1
    if not spans or is_weight or (start.kind == "times") != (end.kind == "times"):
        return False
    in_order = sum(a <= b for a, b in spans)
    return 2 * in_order > len(spans) or (is_alone and all(b >= 0 for _, b in spans))


def seconds(column: Column, draft: Draft) -> list[float]:
    unit = "".join(re.findall(r"[^\W_]+", column.name.lower())[1:][-1:])
    scale, found = _UNITS.get(unit, 1), []
    for (draft.line, _), cell in zip(column.rows, column.cells, strict=True):
        if (value := seconds_of(cell)) is None:
            draft.fail(
                f"{cell[:40]!r} in {column} is no time: write seconds, or as 2024-05-31 12:00:00"
            )
        found.append(value)
    draft.line = None
    if scale == 1 and column.kind == "times" and min(found, default=0) >= 1e12:
        unit, scale = "ms", 1e-3
    if scale != 1:
        draft.notes.append(f"took {column} to be in {unit}")
    return [value * scale for value in found] if scale != 1 else found
