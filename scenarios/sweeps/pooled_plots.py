"""Plots with a curve for each setting, made of all its seeds: distributions, and runs' courses."""

from textwrap import fill
from typing import Any

from matplotlib.axes import Axes

from ..common.text import counted, printable
from .axes import COLOURS, add_legend, scale_for, tick
from .courses import RECORD_VALUES, Course, alive, count_so_far, means, with_a_course
from .curves import Curve, Panel
from .plot_specs import ALIVE, PlotSpec
from .rows import DISTRIBUTION, Row
from .statistics import distribution, succeeded

_DASHES = ("-", "--", "-.", ":")


def draw_distributions(axes: Axes, panel: Panel, plot: PlotSpec) -> None:
    """Of the devices' energy, or of the records of one name."""
    name, values = plot.record, []
    for place, curve in enumerate(panel.curves):
        if name is None:
            rows = [row for row in curve.rows if succeeded(row) and DISTRIBUTION in row]
            xs, shares = distribution(row[DISTRIBUTION] for row in rows)
        else:
            rows = with_a_course(curve.rows)
            xs, shares = distribution(row[RECORD_VALUES].get(name, ()) for row in rows)
        style = _style(curve, place, rows, is_empty=not xs)
        axes.step(xs[:1] + xs, [0, *shares] if shares else [], where="post", **style)
        values += xs
    what = "devices" if name is None else "records"
    axes.set(xscale=scale_for(plot.xscale, values, False), ylim=(0, 1.03))
    axes.set_xlabel("energy: awake rounds of a device" if name is None else printable(name))
    axes.set_ylabel(f"share of {what} that {'spent' if name is None else 'are'} at most this")
    tick(axes.xaxis, [])
    add_legend(axes, f"the {what} of all seeds together")


def draw_courses(axes: Axes, panel: Panel, plot: PlotSpec) -> None:
    """The devices that are alive, or the records of one name, against the round."""
    name, widths, values = plot.record or "", set(), []
    is_mean = plot.y.startswith("mean:")
    for place, curve in enumerate(panel.curves):
        rows, course = with_a_course(curve.rows), Course([], [], [], [])
        if rows and is_mean:
            course, width = means(rows, name)
            widths.add(width)
        elif rows:
            course = alive(rows) if plot.y == ALIVE else count_so_far(rows, name)
        style = _style(curve, place, rows, is_empty=not course.rounds)
        if is_mean:
            axes.plot(course.rounds, course.centres, marker=".", **style)
        else:
            axes.step(course.rounds, course.centres, where="post", **style)
            band: Any = {"step": "post", "color": style["color"], "alpha": 0.15, "lw": 0}
            axes.fill_between(course.rounds, course.lows, course.highs, **band)
        values += course.centres
    labels = {ALIVE: "devices alive", f"count:{name}": f"records of {name} so far"}
    axes.set(xlabel="round", ylabel=printable(labels.get(plot.y, f"mean of {name}")))
    axes.set_xscale(plot.xscale or "linear")
    axes.set_yscale(scale_for(plot.yscale or "linear", values, False))
    if not is_mean and axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)
    tick(axes.xaxis, [])
    tick(axes.yaxis, [])
    stretch = counted(min(widths), "round") if len(widths) == 1 else "stretch of rounds"
    method = f"all seeds' records in each {stretch}" if is_mean else "median and range over seeds"
    add_legend(axes, method)


def _style(curve: Curve, place: int, rows: list[Row], *, is_empty: bool) -> dict[str, Any]:
    name = fill(printable(curve.name or "all runs")[:140], 70)
    if lacking := len(curve.rows) - len(rows):
        name += f" (without {lacking} of {len(curve.rows)} runs)"
    elif is_empty:
        name += " (no records)"
    colour, dashes = COLOURS[place % len(COLOURS)], _DASHES[place % len(_DASHES)]
    return {"label": f" {name}", "color": colour, "ls": dashes}
