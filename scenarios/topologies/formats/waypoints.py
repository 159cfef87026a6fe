"""A row for each node, of its waypoints: a time, a place, the next time, and so on."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from math import isfinite

from ..draft import Draft
from ..moving.movement import Movement, require_options
from ..numbers import number
from .columns import Fit, Reading, Table
from .table import Row

_SIZES = {3: "2,3", 4: "2,3,4"}  # of a waypoint, and the columns of its coordinates


def as_waypoints(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    """A row does not say whether it has a z. Its times do, since they rise."""
    rows = table.written
    if not is_asked and (table.ends or len({number(cells[0]) for _, cells in rows[:5000]}) > 1):
        return
    sizes = [size for size in _SIZES if not draft.columns or len(draft.columns) == size - 1]
    faults = {size: next((r for r in rows if not _is_path(r, size)), None) for size in sizes}
    fitting = [size for size in sizes if faults[size] is None]
    if is_asked and not fitting:
        draft.line = max(row.line for row in faults.values() if row)
        draft.fail("expected waypoints of time x y, or of time x y z, in rising time: correct it")
    for size in fitting if rows else sizes[:1]:
        if is_asked or any(len(cells) > size + 2 for _, cells in rows):
            what = f"waypoints of time {'x y z'[: 2 * size - 3]}, in a row for each node"
            option = f"--format waypoints --columns {_SIZES[size]}"
            is_timed = draft.round_seconds or "." in rows[0].cells[0] or len(table.widths) > 1
            fit = Fit.EVIDENT if is_timed else Fit.POSSIBLE - 1
            yield Reading("waypoints", what, option, fit, partial(_add, rows, size, draft))


def _is_path(row: Row, size: int) -> bool:
    values = [value for value in map(number, row.cells) if value is not None and isfinite(value)]
    is_whole = len(values) == len(row.cells) and len(values) % size == 0
    times = values[::size]
    return is_whole and all(a <= b for a, b in pairwise(times)) and len({*times}) > bool(times[1:])


def _add(rows: list[Row], size: int, draft: Draft) -> None:
    require_options("the rows are no links, but each node's waypoints, as BonnMotion's are", draft)
    movement = Movement(draft)
    for node, (draft.line, cells) in enumerate(rows):
        values = [number(cell) or 0 for cell in cells]
        for start in range(0, len(values), size):
            movement.add(node, values[start], values[start + 1 : start + size])
    movement.link()
