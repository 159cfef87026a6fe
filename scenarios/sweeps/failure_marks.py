"""The crosses and counts that show a plot's failed runs."""

from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.text import Annotation

from ..reports.palette import SHADE
from .curves import Curve

_STRIP_ROWS = 7


def make_strip(axes: Axes, rows: int) -> float:
    """Room below the data, for the settings that have no value. Returns where it ends."""
    height = 0.02 + 0.06 * min(rows, _STRIP_ROWS)
    scale = axes.yaxis.get_transform()
    floor = axes.get_ylim()[0]
    low, high = scale.transform(axes.get_ylim())
    axes.set_ylim(*scale.inverted().transform([high - (high - low) / (1 - height), high]))
    axes.fill_between([0, 1], 0, height, transform=axes.transAxes, color=SHADE, zorder=1.9)
    axes.text(0.5, 0.01, "no value", transform=axes.transAxes, ha="center", fontsize=8)
    return floor


def mark_failures(
    axes: Axes, curve: Curve, places: dict[Any, Any], colour: str, row: int
) -> Iterator[Annotation]:
    """A setting that always failed has no costs, so its cross sits in a strip below them."""
    for point in (point for point in curve.points if point.failures):
        at, system = (
            (places[point.x], 0.03 + 0.06 * (row % _STRIP_ROWS)),
            axes.get_xaxis_transform(),
        )
        if point.y:
            at, system = (places[point.x], point.y.centre), axes.transData
        axes.plot(*at, "x", ms=10, color=colour, transform=system)
        text = f"{point.failures}/{point.runs}"
        offset: Any = {"xytext": (-8, 5), "textcoords": "offset points", "ha": "right"}
        if at[0] == min(places.values()):  # the axis is on its left
            offset |= {"xytext": (8, 5), "ha": "left"}
        count = axes.annotate(text, at, xycoords=system, color=colour, fontsize=8, **offset)
        if point.y:
            yield count


def spread(axes: Axes, counts: list[Annotation]) -> None:
    """Counts at one x that would be written over each other are stacked."""
    in_points = 72 / axes.figure.dpi
    free: dict[float, float] = {}
    axes.get_ylim()  # which brings the limits, and so the transform, up to date
    for count in sorted(counts, key=lambda each: each.xy[1]):
        height = axes.transData.transform(count.xy)[1] * in_points
        written = max(height, free.get(count.xy[0], height))
        count.set_y(count.get_position()[1] + written - height)
        free[count.xy[0]] = written + 10
