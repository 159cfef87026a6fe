"""A table described: what each column holds, and what a layout may make of it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from math import gcd
from typing import Literal, NamedTuple

from ...common.errors import suggest
from ..draft import Draft
from ..numbers import is_whole, number, seconds_of
from .table import Row, column_name, shape

MISSING = frozenset(["", *"-–—?", "--", "nan", "na", "n/a", "#n/a", "#ref!", "null", "none"])
MISSING |= {"inf", "-inf"}
SIGNS = frozenset({"->", "--", "<->", "-", "→"})  # between the ends of a link
TRUTHS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d:\d\d([.,]\d+)?$|\d\d?[./]\d\d?[./]\d{4}")
_UNIX_TIME = re.compile(r"1\d{9}(\d{3}|\.\d+)?")
_SAMPLE = 2000


def value_of(cell: str, scale: float = 1) -> float | None:
    """A number or a truth value. A percentage is divided by `scale`."""
    value = number(cell.removesuffix("%"))
    return TRUTHS.get(cell.lower()) if value is None else value / scale if "%" in cell else value


@dataclass(eq=False)
class Column:
    rows: list[Row]
    place: int
    name: str  # empty if no header names it

    def __str__(self) -> str:
        return f"column {self.name[:40]!r}" if self.name else f"column {self.place + 1}"

    @cached_property
    def cells(self) -> list[str]:
        return [cells[self.place] if self.place < len(cells) else "" for _, cells in self.rows]

    @cached_property
    def kind(self) -> Literal["empty", "times", "flags", "integers", "fractions", "names"]:
        sample = self.cells[:: len(self.rows) // _SAMPLE + 1]
        cells = {cell for cell in sample if cell.lower() not in MISSING}
        values = {value_of(cell, 100) for cell in cells}
        if not cells or None in values:
            return "empty" if not cells else "times" if all(map(_DATE.match, cells)) else "names"
        if all(map(_UNIX_TIME.fullmatch, cells)):
            return "times"
        is_broken = any(value and value % 1 for value in values)
        return "flags" if values <= {0, 1} else "fractions" if is_broken else "integers"

    @property
    def is_whole(self) -> bool:
        return self.kind in ("flags", "integers")

    @property
    def is_numeric(self) -> bool:
        return self.is_whole or self.kind == "fractions"

    @property
    def has_numbers(self) -> bool:
        """Whether most cells are numbers. A few may be spoiled."""
        cells = self.cells[:100]
        return 2 * sum(number(cell) is not None for cell in cells) >= len(cells) > 0

    @cached_property
    def nodes(self) -> list[str]:
        """The cells as names. NumPy and pandas write node 2 as 2.0 or 2.000e+00."""
        if not self.is_whole or "".join(self.cells).isdigit():
            return self.cells
        values = {cell: number(cell) for cell in set(self.cells) if not is_whole(cell)}
        plain = {c: f"{v:.0f}" for c, v in values.items() if v is not None and v % 1 == 0}
        return [plain[c] if len(plain.get(c, "." * 16)) < 16 else c for c in self.cells]

    @cached_property
    def values(self) -> set[str]:
        return set(self.nodes) - {""}

    @cached_property
    def uses(self) -> Counter[str]:
        return Counter(self.nodes)

    @cached_property
    def numbers(self) -> list[int]:
        """The values in order, if they are whole numbers."""
        whole = (v for v in self.values if is_whole(v.removeprefix("-"))) if self.is_whole else ()
        return sorted(map(int, whole))

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape, {*self.nodes[:_SAMPLE]} - {""}))

    @cached_property
    def rises(self) -> bool:
        """Whether it grows and never falls, as the times of a log do."""
        times = [time for time in map(seconds_of, self.cells[:_SAMPLE]) if time is not None]
        return len(set(times)) > 1 and times == sorted(times)

    @cached_property
    def is_counter(self) -> bool:
        """Whether it rises by 1 in each row, or in steps of more than 1, as a clock does."""
        steps = [b - a for a, b in pairwise(self.numbers[:_SAMPLE])]
        is_regular = gcd(*steps) > 1 or (self.is_distinct and {*steps} == {1})
        return len(steps) > 1 and is_regular and self.rises

    @property
    def is_distinct(self) -> bool:
        return len(self.values) == len(self.rows)

    @cached_property
    def is_index(self) -> bool:
        """Whether it counts the rows, from 0 or 1."""
        start = int(self.nodes[:1] == ["1"])
        return all(cell == str(count) for count, cell in enumerate(self.nodes, start))

    def is_like(self, other: "Column") -> bool:
        return self.kind == other.kind != "empty" or (self.is_whole and other.is_whole)

    def overlap(self, other: "Column") -> float:
        """The share of all their values that both columns have."""
        shared = len(self.values & other.values)
        return shared and shared / (len(self.values) + len(other.values) - shared)


@dataclass
class Table:
    grid: list[Row]  # every row as it was written, with its empty cells
    written: list[Row]  # the same, trimmed
    remarks: list[str]  # the first comments
    rows: list[Row]  # those below any title and header
    header: list[str] = field(default_factory=list)
    ends: tuple[int, int] | None = None  # if the header names a link's two ends
    notes: list[str] = field(default_factory=list)  # on the rows that were set aside
    nodes: list[str] = field(default_factory=list)  # if they are listed above the links
    is_spaced: bool = False  # blanks part the cells

    @cached_property
    def widths(self) -> set[int]:
        return {len(row.cells) for row in self.rows}

    @cached_property
    def columns(self) -> list[Column]:
        names = self.header + [""] * (max(self.widths | {2}) - len(self.header))
        return [Column(self.rows, place, name) for place, name in enumerate(names)]

    def chosen(self, asked: tuple[str, ...], draft: Draft) -> list[Column]:
        """The columns of --columns. Two of one name are taken in their order."""
        width, names = len(self.columns), self.header or [c for r in self.rows[:1] for c in r.cells]
        if all(map(is_whole, asked)):
            if not all(0 < int(place) <= width for place in asked):
                draft.fail(f"--columns counts from 1, and the table has {width}: correct it")
            return [self.columns[int(place) - 1] for place in asked]
        found: list[Column] = []
        for name in sorted(asked, key=names.__contains__) if not self.header else asked:
            same = [c for c in self.columns if column_name(c.name) == column_name(name)]
            if not (free := [column for column in same if column not in found]):
                cure = f"use numbers from 1, or some of {', '.join(names[:12])}"
                draft.fail(
                    f"--columns names {name!r}, which no header has: {suggest(name, names, cure)}"
                )
            found.append(min(free, key=lambda column: column.name != name))
        return found


class Fit(IntEnum):
    POSSIBLE = 1  # the table has the layout's shape
    LIKELY = 2  # the cells speak for it
    EVIDENT = 3  # more than chance could
    DECLARED = 4  # a header, a mark or the file's name says so


class Objection(NamedTuple):
    """What a reading leaves unexplained."""

    cause: str
    line: int | None = None
    is_final: bool = False  # no option helps


class Reading(NamedTuple):
    """One way to make a graph of a table."""

    format: str
    what: str  # completes "read as"
    option: str  # which asks for it, or nothing if it is not worth an offer
    fit: int  # a Fit, or less where a rival is likelier
    add: Callable[[], None]  # fills the draft
    objection: Objection | None = None
    some_range: Callable[[], float] | None = None  # to try in place of the option's R
