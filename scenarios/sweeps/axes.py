"""What all plots of a sweep share: colours, labels, scales, ticks and legends."""

from itertools import pairwise
from math import log
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from ..common.text import printable
from ..reports.palette import SERIES
from .plot_specs import FAILURE_RATE

COLOURS = SERIES[:7]
_LABELS = {
    "energy_max": "energy: awake rounds of the worst device",
    "airtime_joules_max": "joules of the worst device, by airtime",
    "radio_seconds_max": "seconds that the worst device's radio is on",
    "joules_max": "joules of the worst device, by whole slots",
    FAILURE_RATE: "failure rate",
    "pool": "graph",
}
_MOST_TICKS = 10


def label_of(column: str) -> str:
    return printable(
        _LABELS.get(column)
        or column.removeprefix("param.").removeprefix("metric.").removeprefix("record.")
    )


def add_legend(axes: Axes, method: str) -> None:
    axes.grid(alpha=0.25)
    below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14)}
    handles, labels = axes.get_legend_handles_labels()
    axes.legend(handles[:22], labels[:22], fontsize=9, title=method, title_fontsize=8, **below)


def scale_for(asked: str | None, values: list[float], prefers_log: bool) -> str:
    positive = [value for value in values if value > 0]
    if asked is not None:
        return asked if positive else "linear"
    if not values or len(positive) < len(values):
        return "linear"
    return "log" if prefers_log or max(values) > 50 * min(values) else "linear"


def tick(axis: Axis, values: list[float]) -> None:
    """At the values that were run, if they are few and have room."""
    low, high = axis.get_view_interval()
    is_log = axis.get_scale() == "log"
    values = [value for value in values if value > 0 or not is_log]
    scale = log if is_log else float
    room = (scale(high) - scale(low)) / 12
    gaps = [scale(b) - scale(a) for a, b in pairwise(values)]
    if 0 < len(values) <= _MOST_TICKS and min(gaps, default=room) >= room:
        axis.set_major_locator(FixedLocator(values))
    elif is_log and high > 5 * low:
        axis.set_major_locator(LogLocator(subs=(1.0,) if high > 100 * low else (1.0, 2.0, 5.0)))
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 1000 else f"{value:.4g}")
