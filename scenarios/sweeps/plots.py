"""Log-log plots of a sweep."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ..common.text import printable
from .curves import Curve, curves, overtaking, panels
from .worker import Row

MAX_PANELS = 24
_COLOURS = {"lean": "#0072b2", "gather": "#d55e00", "paper": "#009e73"}
_MORE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_MARKERS = "osD^vP*X"
_LABELS = {"energy_max": "energy: awake rounds of the worst device", "rounds": "rounds"}


def draw_sweep(rows: Sequence[Row], cost: str, figure: Figure) -> None:
    groups = list(panels(rows).items())[:MAX_PANELS]
    across = min(len(groups), 2 if len(groups) < 5 else 3)
    down = ceil(len(groups) / across)
    figure.set_size_inches(6.4 * across, 5.2 * down)
    for place, ((problem, family), members) in enumerate(groups, 1):
        axes = figure.add_subplot(down, across, place)
        axes.set_title(printable(f"{problem} on {family}")[:70], loc="left")
        axes.set(xlabel="n", ylabel=_LABELS[cost])
        if found := curves(members, cost):
            _draw_panel(axes, found, members, cost)


def _draw_panel(axes: Axes, found: list[Curve], rows: Sequence[Row], cost: str) -> None:
    settings = list(dict.fromkeys(curve.setting for curve in found))
    one_variant = len({curve.variant for curve in found}) == 1 and len(settings) > 1
    for curve in found:
        place = settings.index(curve.setting)
        colour = _COLOURS.get(curve.variant or "") if not one_variant else None
        colour = colour or _MORE_COLOURS[place % len(_MORE_COLOURS)]
        fit = "" if curve.exponent is None else f"exponent {curve.exponent:.2f}"
        name = ", ".join(filter(None, [curve.variant, curve.setting, fit])) or "median"
        spread = [curve.median - curve.low, curve.high - curve.median]
        marker = _MARKERS[place % len(_MARKERS)]
        axes.plot(curve.n, curve.median, color=colour, marker=marker, ms=4, label=printable(name))
        axes.errorbar(curve.n, curve.median, spread, color=colour, ls="none", lw=1, capsize=3)
    if cost == "energy_max":
        for degree in curves([row | {"variant": None} for row in rows], "max_degree")[:1]:
            axes.plot(degree.n, degree.median, color="#57606a", ls="--", marker=".", label="Δ")
        _mark_overtaking(axes, found)
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        steps = (1.0,) if high > 100 * low else (1.0, 2.0, 5.0) if high > 5 * low else None
        axis.set_major_locator(LogLocator(subs=steps) if steps else MaxNLocator(5, integer=True))
        axis.set_major_formatter("{x:,.0f}")
        axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.25)
    below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.13), "ncols": 2}
    axes.legend(fontsize=9, title="median and range over seeds", title_fontsize=8, **below)


def _mark_overtaking(axes: Axes, found: list[Curve]) -> None:
    gathers = {curve.setting: curve for curve in found if curve.variant == "gather"}
    for lean in found:
        if lean.variant != "lean" or lean.setting not in gathers:
            continue
        if point := overtaking(lean, gathers[lean.setting]):
            n, energy, crosses = point
            text = f"lean overtakes gather at n ≈ {n:,.0f}"
            if not crosses:
                text = f"lean is below gather from the first size, {n:,.0f}"
            axes.plot(n, energy, "o", ms=11, mfc="none", mec="k", ls="none", label=text)
