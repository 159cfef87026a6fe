"""Rows as the panels, curves and points of a plot; their exponents, and where two cross."""

from collections.abc import Sequence
from math import log
from typing import Any, NamedTuple

import numpy as np

from ..storage.layout import TWIN_COLUMNS
from .grouping import (
    NO_FAMILY,
    describe,
    family_of,
    grouped,
    settings_of,
    shown,
    varying,
    with_versions,
)
from .plot_specs import FAILURE_RATE, MEASURED, PlotSpec
from .rows import Row
from .statistics import (
    Estimate,
    columns_of,
    failure_rate,
    mean_of,
    measured,
    range_of,
    slope_of,
    succeeded,
)

_OF_THE_GRAPH = ("n", "edges", "max_degree", "disc_range")


class Point(NamedTuple):
    """One setting. It has no `y` if all its runs failed, or nothing measured it."""

    x: Any
    y: Estimate | None
    runs: int
    failures: int


class Growth(NamedTuple):
    """A cost as a power of n and as a power of log n, and which of the two fits better."""

    exponent: Estimate | None
    log_exponent: Estimate | None
    better: str | None

    def __str__(self) -> str:
        if self.better == "log n" and self.log_exponent:
            return f"about (log n)^{self.log_exponent.centre:.2f}"
        return f"about n^{self.exponent.centre:z.2f}" if self.exponent else ""


class Curve(NamedTuple):
    name: str
    rows: list[Row]
    points: list[Point]

    @property
    def row(self) -> Row:
        return self.rows[0]

    def on_log_axes(self) -> list[tuple[float, float]]:
        return [(p.x, p.y.centre) for p in self.points if p.y and p.y.centre > 0]

    @property
    def sizes(self) -> int:
        """Several graphs of one size are several points, and one size."""
        return len({n for n, _ in self.on_log_axes()})

    @property
    def growth(self) -> Growth:
        """Of a curve over n."""
        logs = [(log(n), log(cost)) for n, cost in self.on_log_axes()]
        above_one = [(log(x), y) for x, y in logs if x > 0]
        power, of_log = (
            slope_of(*zip(*each, strict=True)) if len(dict(each)) > 1 else None
            for each in (logs, above_one)
        )
        better = None
        is_comparable = self.sizes > 2 and len(logs) == len(above_one)
        if power and of_log and is_comparable and abs(power.residue - of_log.residue) > 1e-12:
            better = "n" if power.residue < of_log.residue else "log n"
        return Growth(power and power.estimate, of_log and of_log.estimate, better)

    def is_a_line(self, x: str) -> bool:
        """Whether anything lies between its points. Nothing does between unrelated graphs."""
        if x not in _OF_THE_GRAPH:
            return True
        sizes = {row["n"] for row in self.rows}
        return self.row["family"] != NO_FAMILY and len(self.points) <= len(sizes)


class Panel(NamedTuple):
    title: str
    rows: list[Row]
    curves: list[Curve]


def default_axis(rows: Sequence[Row]) -> str:
    """What varies: the size, or else a number, or else anything."""
    found = varying(rows, ["n", *settings_of(rows)])
    numeric = [name for name in found if all(is_number(row.get(name, 0)) for row in rows)]
    last = [name for name in reversed(found) if name != "version"]
    return next(iter([*numeric, *last, "n"]))


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def estimate(rows: Sequence[Row], column: str) -> Estimate | None:
    if column == FAILURE_RATE:
        return failure_rate(rows)
    if column.startswith(MEASURED) or column == "correct":
        return mean_of(measured(rows, column), column)
    if column.startswith("param.") or column in _OF_THE_GRAPH:
        return range_of(rows, column)
    return range_of(filter(succeeded, rows), column)


def panels(rows: Sequence[Row], plot: PlotSpec) -> list[Panel]:
    """A panel for each graph, or for each family if the graph is what changes along a curve.

    Runs share a point only if all their settings agree.
    """
    rows = [row | {"family": family_of(row["pool"])} for row in with_versions(rows)]
    settings = settings_of(rows)
    aliases = TWIN_COLUMNS | {"graph": "pool", "param.variant": "variant"}
    x, *by = (aliases.get(name, name) for name in (plot.x or default_axis(rows), *plot.by))
    is_outcome = x not in (*settings, *_OF_THE_GRAPH, "seed")
    along_graphs = x in (*_OF_THE_GRAPH, "pool")
    split = "family" if along_graphs else "pool"
    splits = [] if x == "pool" or {"pool", *_OF_THE_GRAPH}.intersection(by) else [split]
    splits += [aliases.get(plot.panels, plot.panels)] if plot.panels else []
    # Against an outcome, a curve runs through all that `by` leaves open.
    others = ["problem", "variant", "version"] if is_outcome else settings
    apart = [name for name in others if name != x and not (name == "pool" and along_graphs)]
    apart += ["family"] if along_graphs and x != "pool" else []
    found = []
    for members in grouped(rows, splits).values():
        free = [name for name in apart if not _goes_with(members, name, x)]
        names = list(dict.fromkeys([*by, *varying(members, free)]))
        for name in names[max(1, len(by)) :]:  # a name that parts no curves only lengthens labels
            fewer = [other for other in names if other != name]
            if len(grouped(members, fewer)) == len(grouped(members, names)):
                names = fewer
        curves = [
            Curve(describe(each[0], names), each, _points(each, x, plot.y, is_outcome))
            for each in grouped(members, names).values()
        ]
        problems = ", ".join(dict.fromkeys(row["problem"] for row in members))
        graphs = ", ".join(dict.fromkeys(row[split] for row in members))
        title = graphs if varying(members, ["problem"]) else f"{problems} on {graphs}"
        if plot.panels and splits[-1] not in ("problem", split):
            title += f", {describe(members[0], splits[-1:])}"
        found.append(Panel(title, members, curves))
    return found


def _goes_with(rows: list[Row], name: str, x: str) -> bool:
    """Whether this parameter varies together with the one on the x axis, value for value."""
    if not (name.startswith("param.") and x.startswith("param.")):
        return False
    counts = {len(grouped(rows, names)) for names in ([name], [x], [name, x])}
    return len(counts) == 1


def _points(rows: list[Row], x: str, y: str, is_outcome: bool) -> list[Point]:
    points, shared = [], settings_of(rows) if is_outcome else [x]
    if x in _OF_THE_GRAPH:  # only a family's graphs of one size are draws of the same thing
        shared.append("pool" if rows[0]["family"] == NO_FAMILY else "n")
    for group in grouped(rows, shared).values():
        place = group[0].get(x)
        if is_outcome and not isinstance(place, str):
            place = (found := estimate(group, x)) and found.centre
        if place is not None:
            failures = sum(not succeeded(row) for row in group)
            place = place if is_number(place) else shown(place)
            points.append(Point(place, estimate(group, y), len(group), failures))
    numeric = all(is_number(point.x) for point in points)
    return sorted(points, key=lambda point: point.x) if numeric else points


def overtaking(lean: Curve, gather: Curve) -> tuple[float, float, bool] | None:
    """From which n and cost `lean` stays below, and whether the curves cross there.

    None if either failed anywhere: a run that fails is not cheaper. None, too, if a size has
    several points.
    """
    if any(point.failures for point in (*lean.points, *gather.points)):
        return None
    if lean.sizes < len(lean.on_log_axes()):
        return None
    ours, theirs = dict(lean.on_log_axes()), dict(gather.on_log_axes())
    n = np.array(sorted(ours.keys() & theirs.keys()))
    costs = np.array([ours[each] for each in n], dtype=float)
    lead = np.log(np.array([theirs[each] for each in n], dtype=float) / costs)
    if len(n) < 2 or lead[-1] <= 0:
        return None
    behind = np.flatnonzero(lead <= 0)
    if not len(behind):
        return n[0], costs[0], False
    pair = slice(behind[-1], behind[-1] + 2)
    at = np.interp(0, lead[pair], np.log(n[pair]))
    return np.exp(at), np.exp(np.interp(at, np.log(n[pair]), np.log(costs[pair]))), True


def fits(rows: Sequence[Row]) -> list[Row]:
    others = [name for name in settings_of(rows) if name not in ("problem", "pool", "variant")]
    others = varying(with_versions(rows), others)
    return [
        {
            "problem": curve.row["problem"],
            "family": curve.row["family"],
            "variant": curve.row["variant"],
            "setting": describe(curve.row, others),
            "cost": cost,
            "sizes": curve.sizes,
            **columns_of("exponent", (growth := curve.growth).exponent),
            **columns_of("log_exponent", growth.log_exponent),
            "better_fit": growth.better,
        }
        for cost in ("energy_max", "rounds")
        for panel in panels(rows, PlotSpec(name="fits", x="n", y=cost))
        for curve in panel.curves
    ]
