"""Sensor positions, linked within a range."""

import re
from collections.abc import Iterator
from functools import partial
from math import isfinite

import numpy as np

from ..draft import Draft
from ..numbers import number
from ..ranges import link_on_globe, link_within
from .columns import Column, Fit, Reading, Table
from .headers import DEGREES, LENGTHS, find_axes
from .misfits import is_total, refuse_longer_rows
from .table import column_name

_OTHER_UNIT = re.compile(r"(?i)[(\[] *(?:in +)?([kcm]m|ft|feet|mi|miles|kilomet\w+) *[)\]]")
_IN_METRES = re.compile(r"(?i)(\b|_|x)k?m\b|met[er]")
_NAME = re.compile(r"(?:node|mote|sensor|device)?(?:id|name|label)?")
_TIME = re.compile(r"t|.*(time|date|step|frame|epoch|round).*")


def as_positions(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    first, *rest = table.columns
    if axes := [table.columns[place] for place in find_axes(table.header)]:
        others = [column for column in table.columns if column not in axes]
        named = [c for c in others if column_name(c.name) and _NAME.fullmatch(column_name(c.name))]
        name = next(iter(named + [first] * (first in others)), None)
        fits, fit = not table.ends or max(table.ends) > 2, Fit.DECLARED
    else:
        name, axes = _unnamed_columns(table, draft) if is_asked else (first, rest)
        is_spread = rest[0].kind == "fractions" or (first.is_distinct and len(rest) > 1)
        has_shape = table.widths == {len(rest) + 1} and len(rest) < 4 and not table.ends
        fits, fit = has_shape and is_spread and all(c.is_numeric for c in rest), Fit.POSSIBLE
    if fits or is_asked:
        places = ", ".join(axis.name[:20] or str(axis.place + 1) for axis in axes)
        what = f"positions in columns {places}" + (f", named by {name}" if name else "")
        add = partial(_add, table, name, axes, draft)
        yield Reading("positions", what if is_asked else "positions", "--range R", fit, add)


def _unnamed_columns(table: Table, draft: Draft) -> tuple[Column | None, list[Column]]:
    """The rows are x y, id x y, x y z or id x y z."""
    first, *rest = table.columns
    if table.ends:
        draft.fail("the header names the ends of edges: leave out --range, or name x and y")
    if any(re.fullmatch(DEGREES[1], column_name(name)) for name in table.header):
        draft.fail("a latitude needs a longitude, and numbers below both: correct the table")
    lacks_one = len(rest) == 1 and first.name and _NAME.fullmatch(column_name(first.name))
    if lacks_one or not any(number(cell) is not None for cell in rest[0].cells + rest[-1].cells):
        draft.fail("found no positions: write rows of id x y, or leave out --range")
    if len(rest) > 3:
        draft.fail("cannot tell which columns are coordinates: add a header that names x and y")
    if len(rest) == 1 or (len(rest) == 2 and (first.kind == "fractions" or _repeats(first))):
        return None, table.columns
    return first, rest


def _repeats(column: Column) -> bool:
    return column.is_whole and 2 * len(column.values) <= len(column.rows)


def _add(table: Table, name: Column | None, axes: list[Column], draft: Draft) -> None:
    if draft.radio_range is None:
        draft.fail("these are positions: give --range R, to link the pairs within distance R")
    draft.notes += table.notes
    refuse_longer_rows(table, draft)
    is_named = bool(find_axes(table.header, LENGTHS))
    in_degrees = not is_named and bool(find_axes(table.header, DEGREES))
    if is_named and find_axes(table.header, DEGREES):
        draft.notes.append("measured by x and y; to use latitude and longitude, rename those")
    if unit := _OTHER_UNIT.search(axes[0].name):
        draft.notes.append(f"the coordinates are in {unit[1]}, and so is --range")
    has_time = any(_TIME.fullmatch(column_name(cell)) for cell in table.header)
    is_id = name and _NAME.fullmatch(column_name(name.name)) and all(name.cells)
    if name and is_id and not name.is_distinct and (has_time or _repeats(name)):
        draft.fail(f"each node has several positions, by {name}: keep the rows of one moment")
    points, width = [], None if is_named or in_degrees else len(table.rows[0].cells)
    for place, (draft.line, cells) in enumerate(table.rows):
        values = (number(axis.cells[place]) for axis in axes)
        point = [value for value in values if value is not None and isfinite(value)]
        if len(point) < len(axes) or len(cells) != (width or len(cells)):
            draft.fail(f"a position needs {len(axes)} numbers, in the same columns in every row")
        if in_degrees and (abs(point[0]) > 360 or abs(point[1]) > 90):
            draft.fail("this is no place on the globe: check the columns of latitude and longitude")
        if name and is_total(name.cells[place]):
            draft.fail(f"this row looks like a total, {name.cells[place]!r}: remove it")
        draft.node(place + 1, name.cells[place] if name else None, point)
        points.append(point)
    draft.line, has_unit = None, in_degrees or (is_named and _IN_METRES.search(axes[0].name))
    if not has_unit and _look_like_degrees(points, draft.radio_range):
        draft.fail(
            "the coordinates look like degrees, and --range is in metres: add a header that "
            "names lat and lon, or one that names x_m and y_m if they are lengths"
        )
    (link_on_globe if in_degrees else link_within)(points, draft.radio_range, draft)


def _look_like_degrees(points: list[list[float]], radio_range: float) -> bool:
    """As plain numbers, places on the globe are so close that a range in metres links them all."""
    # A headerless table's three numbers may also be id, latitude and longitude.
    for start in range(len(points[0]) - 1 if points else 0):
        every = np.clip(points, -999, 999)[:, start : start + 2]
        # A node with no fix is at 0, 0, so most places are looked at on their own too.
        near = every[np.hypot(*(every - np.median(every, axis=0)).T) < 1]
        most = near if 2 * len(near) > len(every) else every
        for places, reach in (every, radio_range), (most, radio_range / 20):
            sizes, extent = np.sort(abs(places).max(axis=0)), np.hypot(*np.ptp(places, axis=0))
            is_far = reach > extent > 0 and (sizes[1] > 3 * extent or reach > 20 * extent)
            if is_far and all(sizes <= (90, 180)) and np.any(places.round(1) != places):
                return True
    return False
