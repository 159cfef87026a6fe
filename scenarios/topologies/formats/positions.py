"""Tables of positions: which columns hold the coordinates, the name and perhaps the time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..draft import Draft
from ..numbers import number
from ..ranges import connecting_range
from .columns import Column, Fit, Objection, Reading, Table
from .headers import DEGREES, HEIGHT, find_axes
from .paths import over_time
from .places import Roles, add_places, is_called_name
from .table import Row, column_name
from .times import is_named_time

_TUPLE = re.compile(r"[(\[] *([^\s,;]+)[,; ]+([^\s,;]+)(?:[,; ]+([^\s,;]+))? *[)\]]")


def as_positions(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    table = _below_bounds(table)
    if draft.columns:
        choices, fit = [table.chosen(draft.columns, draft)], Fit.DECLARED
    elif axes := [table.columns[place] for place in find_axes(table.header)]:
        is_plain = is_asked or not table.ends or max(table.ends) > 2
        choices, fit = [axes] * is_plain, Fit.DECLARED
    else:
        choices, fit = (
            _unnamed_axes(table, draft, is_asked),
            Fit.LIKELY if is_asked else Fit.POSSIBLE,
        )
    found = [roles for axes in choices for roles in _roles(table, axes, draft)]
    found = [roles for roles in found if roles.time] or found
    if is_asked and not found:
        lack = Objection(_lack(table), is_final=True)
        yield Reading("positions", "positions", "", Fit.LIKELY, lambda: None, lack)
    for roles in found:
        if not (is_asked or fit == Fit.DECLARED or roles.time or _is_spread(table, draft)):
            continue
        option = "--format positions" if draft.radio_range else "--range R"
        if choices[1:]:
            option += "" if draft.radio_range else " --format positions"
            option += " --columns " + ",".join(str(axis.place + 1) for axis in roles.axes)
        what = f"positions {roles}" if draft.radio_range else "positions"
        add, doubt = partial(add_places, table, roles, draft), None
        if roles.time and len(found) > len(choices) and draft.round_seconds:
            cause = "either of two columns may be the time: add a header such as time,id,x,y"
            doubt = Objection(cause, is_final=True)
        fit = Fit.DECLARED if roles.time else fit
        yield Reading("positions", what, option, fit, add, doubt, partial(_some_range, roles))
        if roles.time and not draft.round_seconds:  # one reason to refuse is enough
            return


def _below_bounds(table: Table) -> Table:
    """A first row of more numbers than any other gives the bounds of the times and the area."""
    first, *rest = table.rows or [Row(0, [])]
    is_longer = len(table.widths) == 2 and all(len(c) < len(first.cells) - 1 for _, c in rest)
    if is_longer and None not in map(number, first.cells):
        note = f"took line {first.line}, which is longer than the others, for bounds"
        return replace(table, rows=rest, notes=[*table.notes, note])
    return table


def _unnamed_axes(table: Table, draft: Draft, is_asked: bool) -> list[list[Column]]:
    """Two or three columns of numbers side by side, beside a name, a time and any words."""
    columns = table.columns[:12]
    if table.ends or not (is_asked or len(table.widths) == 1) or _has_latitude(table):
        return []
    numeric = [c for c in columns if c.has_numbers and not is_called_name(c)]
    packed = (column for column in columns if _is_called_place(column) or not numeric[1:])
    if within := next(filter(None, map(_within_cells, packed)), None):
        return [within] * is_asked
    runs = [numeric[i : i + size] for size in (2, 3) for i in range(len(numeric) - size + 1)]
    runs = [run for run in runs if run[-1].place - run[0].place < len(run)]
    if timed := [
        run
        for run in runs
        if over_time(table, run, bool(draft.round_seconds and draft.radio_range))
    ]:
        return [run for run in timed if run[0].place == 2] or timed
    name = _name(columns, len(numeric) > 2)
    rest = [column for column in numeric if column is not name]
    runs = [run for run in runs if name not in run]
    return [rest] if rest in runs and not _is_no_height(rest) else runs


def _is_no_height(axes: list[Column]) -> bool:
    """Whether the header's third name is neither a height's nor like the second."""
    y, z = (column_name(axis.name) for axis in axes[-2:])
    is_alike = len(z) < 2 or y[:-1] == z[:-1] or y[1:] == z[1:]
    return len(axes) > 2 and not (is_alike or HEIGHT.match(z))


def _within_cells(column: Column) -> list[Column]:
    """As in ``(12.5, 40)``."""
    matches = [_TUPLE.fullmatch(cell) for cell in column.cells] if column.kind == "names" else []
    if not (matches and all(matches)):
        return []
    parts = ([part for part in match.groups() if part] for match in matches if match)
    rows = [Row(line, cells) for (line, _), cells in zip(column.rows, parts, strict=True)]
    return [Column(rows, place, axis) for place, axis in enumerate("xyz"[: len(rows[0].cells)])]


def _is_called_place(column: Column) -> bool:
    return column_name(column.name).startswith(("pos", "loc", "coord"))


def _has_latitude(table: Table) -> bool:
    return any(re.fullmatch(DEGREES[1], column_name(name)) for name in table.header)


def _name(columns: list[Column], may_be_number: bool = True) -> Column | None:
    """By the header. Or else the first column, words that differ, or numbers that count."""
    if named := next(filter(is_called_name, columns), None):
        return named
    usable = [c for c in columns if not c.has_numbers or (may_be_number and c.kind != "fractions")]
    usable = [c for c in usable if c.kind != "empty" and not _is_called_place(c)]
    first = [c for c in usable if c.place == 0]
    found = [c for c in first if c.is_distinct and (c.kind == "names" or c.rises)]
    found += [c for c in usable if c.kind == "names" and c.is_distinct and c.rows[1:]]
    found += [c for c in usable if len(c.rows) > 3 and c.is_index]
    found += [c for c in first if not c.is_whole or 2 * len(c.values) > len(c.rows)]
    return next(iter(found), None)


def _roles(table: Table, axes: list[Column], draft: Draft) -> list[Roles]:
    others = [column for column in table.columns[:50] if column not in axes]
    named = next(filter(is_called_name, others), None)
    time = next((c for c in others if is_named_time(c) and c.kind != "empty"), None)
    if named and time and (draft.round_seconds or not named.is_distinct):
        return [Roles(axes, named, time)]
    if timed := over_time(table, axes, bool(draft.round_seconds and draft.radio_range)):
        return timed
    mover = next((c for c in others if c is not time and c.kind != "fractions"), None)
    if time and mover and draft.round_seconds:
        return [Roles(axes, mover, time)]
    is_first = others and others[0].place == 0 and bool(find_axes(table.header))
    return [Roles(axes, named or (others[0] if is_first else _name(others)))]


def _is_spread(table: Table, draft: Draft) -> bool:
    """Whether a table that nobody called positions has their shape: a name and coordinates."""
    first, second, *rest = table.columns
    has_shape = len(rest) < 3 and all(c.is_numeric for c in (second, *rest))
    is_spread = second.kind == "fractions" or (first.is_distinct and bool(rest))
    return has_shape and is_spread and not draft.round_seconds


def _some_range(roles: Roles) -> float:
    rows = zip(*(axis.cells for axis in roles.axes), strict=True)
    return connecting_range([[number(cell) or 0 for cell in row] for row in rows])


def _lack(table: Table) -> str:
    if _has_latitude(table):
        return "a latitude needs a longitude, and numbers below both: correct the table"
    return "found no positions: write rows of id x y, or leave out --range"
