"""Whether a table's rows are positions over time, and which columns hold the time and the name."""

from functools import partial
from itertools import pairwise, product
from math import inf

import numpy as np

from ..numbers import number, seconds_of
from .columns import Column, Table
from .ends import ranked_pairs
from .headers import find_axes
from .places import Roles, is_called_name
from .times import is_named_time, may_be_time

_SAMPLE = 5000
_NO_PATH = inf


def over_time(table: Table, axes: list[Column], is_asked: bool) -> list[Roles]:
    """The time and the name by which the nodes move least from one row to their next.

    Unless times are asked for or named, they must come first with the names, the steps must be
    small, and no columns may look like ends.
    """
    others = [column for column in table.columns[:8] if column not in axes]
    has_axes = bool(find_axes(table.header))
    is_told = is_asked or (has_axes and any(map(is_named_time, others)))
    if not is_told:
        is_counted = any(axis.kind in ("flags", "times") or axis.rises for axis in axes)
        is_usual = axes[0].place == 2 and len(others) < 4 and (has_axes or not table.header)
        others = others[:2] if is_usual and not is_counted else []
    times = [c for c in others if is_named_time(c)] or [c for c in others if may_be_time(c)]
    names = [c for c in others if is_called_name(c)] or others
    found = [
        (_roughness(roles := Roles(axes, name, time)), roles)
        for time, name in product(times, names)
        if time is not name and name.kind in ("names", "flags", "integers") and not name.is_distinct
        if is_told or (not time.is_distinct and 2 * len(name.values) <= len(name.rows))
    ]
    least, best = min(found, key=lambda each: each[0], default=(_NO_PATH, None))
    if best is None or least == _NO_PATH:
        return []
    if not is_told and (least > (1 if _is_sampled(best) else 0.3) or _has_ends(table)):
        return []
    paths = [(roughness, roles) for roughness, roles in found if roughness < _NO_PATH]
    for is_likelier in (_is_written_as_time, partial(_is_bounded, table)):
        paths = [each for each in paths if is_likelier(each[1])] or paths
    close = [roles for roughness, roles in paths if roughness <= 3 * min(r for r, _ in paths)]
    return [roles for roles in close if _is_numbered(roles)] or close


def _is_written_as_time(roles: Roles) -> bool:
    return bool(roles.time and (roles.time.kind == "times" or "." in roles.time.cells[0]))


def _is_bounded(table: Table, roles: Roles) -> bool:
    """A row of bounds starts with those of the time, which is then the first column."""
    return len(table.written[0].cells) > len(table.columns) + 1 and roles.time is table.columns[0]


def _is_numbered(roles: Roles) -> bool:
    """Whether the names are all the numbers from 0 or 1 up."""
    numbers = roles.name.numbers if roles.name else []
    return bool(numbers) and numbers[0] in (0, 1) and numbers[-1] - numbers[0] < len(numbers)


def _is_sampled(roles: Roles) -> bool:
    """Whether each node has a row at each time, and the times have one step."""
    assert roles.time and roles.name
    times = sorted(seconds_of(cell) or 0 for cell in roles.time.values)
    steps = [round(b - a, 6) for a, b in pairwise(times)]
    is_regular = len(steps) > 1 == len({*steps}) or roles.axes[0].kind == "fractions"
    return is_regular and len(roles.time.rows) == len(times) * len(roles.name.values)


def _has_ends(table: Table) -> bool:
    best = ranked_pairs(table)[0]
    return not best.has_chance_loops and (best.overlap > 0.3 or best.is_one_run)


def _roughness(roles: Roles) -> float:
    """A node's mean step, over that between any two rows. Its times must rise."""
    assert roles.time and roles.name
    columns = [roles.name, roles.time, *roles.axes]
    last: dict[str, tuple[float, list[float]]] = {}
    steps, points = [], []
    for name, cell, *cells in zip(*(column.cells[:_SAMPLE] for column in columns), strict=True):
        time, point = seconds_of(cell), [min(abs(number(c) or 0), 1e100) for c in cells]
        if time is None or (name in last and time <= last[name][0]):
            return _NO_PATH
        if name in last:
            steps.append(sum(abs(a - b) for a, b in zip(point, last[name][1], strict=True)))
        last[name] = time, point
        points.append(point)
    spread = 2 * float(abs(np.array(points) - np.mean(points, axis=0)).sum(axis=1).mean())
    if not (steps and spread and len(last) > 1) or len(steps) < len(points) // 3:
        return _NO_PATH
    return sum(steps) / len(steps) / spread
