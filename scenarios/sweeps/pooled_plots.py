"""Plots with a curve for each setting, made of all its seeds."""

from textwrap import fill
from typing import Any

from matplotlib.axes import Axes

from ..common.text import printable
from .axes import COLOURS, add_legend, scale_for, tick
from .curves import Panel
from .plot_specs import PlotSpec
from .rows import DISTRIBUTION
from .statistics import distribution, succeeded

_DASHES = ("-", "--", "-.", ":")


def draw_distributions(axes: Axes, panel: Panel, plot: PlotSpec) -> None:
    everyone = distribution(panel.rows)[0]
    xscale = scale_for(plot.xscale, [*everyone], False)
    axes.set(xlabel="energy: awake rounds of a device", xscale=xscale, ylim=(0, 1.03))
    for place, curve in enumerate(panel.curves):
        energies, shares = distribution(curve.rows)
        lacking = sum(not (succeeded(row) and DISTRIBUTION in row) for row in curve.rows)
        name = fill(printable(curve.name or "all devices")[:140], 70)
        name += f" (without {lacking} of {len(curve.rows)} runs)" * bool(lacking)
        style: Any = {"color": COLOURS[place % len(COLOURS)], "ls": _DASHES[place % len(_DASHES)]}
        axes.step(
            energies[:1] + energies,
            [0, *shares] if shares else [],
            where="post",
            label=f" {name}",
            **style,
        )
    tick(axes.xaxis, [])
    add_legend(axes, "the devices of all seeds together")
