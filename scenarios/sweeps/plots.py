"""Draw one plot of a sweep."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, log
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from ..common.text import printable
from ..problems.catalogue import staging_of
from ..reports.palette import BLUE, GREEN, MUTED, RED, SERIES
from .curves import Curve, Panel, default_axis, is_number, overtaking, panels
from .failure_marks import make_strip, mark_failures, spread
from .grouping import describe, grouped, settings_of, with_versions
from .plot_specs import CDF, FAILURE_RATE, PlotSpec
from .rows import DISTRIBUTION, KEPT, Row
from .statistics import distribution, range_of, succeeded

MAX_PANELS = 24
_VARIANTS = {"lean": BLUE, "gather": RED, "paper": GREEN}
_COLOURS = SERIES[:7]
_MARKERS = "osD^vP*h"
_DASHES = ("-", "--", "-.", ":")
_LABELS = {
    "energy_max": "energy: awake rounds of the worst device",
    "airtime_joules_max": "joules of the worst device, by airtime",
    "radio_seconds_max": "seconds that the worst device's radio is on",
    "joules_max": "joules of the worst device, by whole slots",
    FAILURE_RATE: "failure rate",
    "pool": "graph",
    CDF: "share of devices that spent at most this",
}
_COSTS = ("energy", "rounds", "joules", "seconds", "airtime", "radio_seconds")
_MOST_TICKS = 10


def draw_plot(rows: Sequence[Row], plot: PlotSpec, figure: Figure) -> None:
    x = "seed" if plot.y == CDF else plot.x or default_axis(with_versions(rows))
    plot = plot.model_copy(update={"x": x})
    found = panels(rows, plot)
    if len(found) > MAX_PANELS:
        figure.suptitle(f"the first {MAX_PANELS} of {len(found):,} panels")
    found = found[:MAX_PANELS]
    across = min(len(found), 2 if len(found) < 5 else 3)
    down = ceil(len(found) / across)
    legend = 0.2 * min(20, max(len(panel.curves) for panel in found))
    figure.set_size_inches(6.4 * across, (4.7 + legend) * down)
    for place, panel in enumerate(found, 1):
        axes = figure.add_subplot(down, across, place)
        axes.set_title(fill(printable(plot.title or panel.title)[:140], 60), loc="left")
        axes.set(xlabel=_label(plot.x or ""), ylabel=_label(plot.y))
        _admit_kept_rows(axes, panel)
        (_draw_distributions if plot.y == CDF else _draw_panel)(axes, panel, plot)


def _admit_kept_rows(axes: Axes, panel: Panel) -> None:
    if kept := sum(KEPT in row for row in panel.rows):
        text = f"{kept:,} of {len(panel.rows):,} runs were kept despite a change"
        axes.text(
            0.99, 0.99, text, transform=axes.transAxes, ha="right", va="top", fontsize=8, color=RED
        )


def _label(column: str) -> str:
    return printable(_LABELS.get(column) or column.removeprefix("param.").removeprefix("metric."))


def _draw_panel(axes: Axes, panel: Panel, plot: PlotSpec) -> None:
    points = [point for curve in panel.curves for point in curve.points]
    xs = list(dict.fromkeys(point.x for point in points))
    ys = [point.y.centre for point in points if point.y]
    numeric = all(map(is_number, xs))
    places = {x: x if numeric else place for place, x in enumerate(xs)}
    is_cost_by_size = plot.x == "n" and plot.y.startswith(_COSTS)
    xscale = _scale(plot.xscale, xs, plot.x == "n") if numeric else "linear"
    yscale = _scale(
        plot.yscale, ys if plot.y.startswith(_COSTS) or plot.yscale else [], is_cost_by_size
    )
    axes.set(xscale=xscale, yscale=yscale)
    variants = [curve.row["variant"] for curve in panel.curves]
    by_variant = len(set(variants) & set(_VARIANTS)) == len(variants)
    counts: list[Annotation] = []
    for place, curve in enumerate(panel.curves):
        colour = _VARIANTS[variants[place]] if by_variant else _COLOURS[place % len(_COLOURS)]
        name = ", ".join(filter(None, [curve.name, str(curve.growth) if is_cost_by_size else ""]))
        style = {"color": colour, "marker": _MARKERS[place % len(_MARKERS)], "ms": 5}
        twins = sum(bool(_spots(curve) & _spots(other)) for other in panel.curves[:place])
        if twins:  # it must not hide a curve that has the same points
            style |= {"ms": 5 + 3.5 * min(twins, 4), "mfc": "none", "dashes": (3, 3 * twins)}
        _draw_curve(
            axes,
            curve,
            places,
            name or _label(plot.y),
            style,
            joined=numeric and curve.is_a_line(plot.x or ""),
        )
        if plot.y != FAILURE_RATE:
            counts += mark_failures(axes, curve, places, colour, place)
    has_strip = plot.y != FAILURE_RATE and any(p.failures and not p.y for p in points)
    floor = make_strip(axes, len(panel.curves)) if has_strip else None
    if plot.x == "n" and plot.y == "energy_max":
        _draw_degree(axes, panel)
        _mark_overtaking(axes, panel)
    _explain_gaps(axes, panel, plot, bool(ys))
    if numeric:
        _tick(axes.xaxis, sorted(xs))
    else:
        axes.set_xticks(range(len(xs)), [fill(printable(x)[:48], 16) for x in xs])
        axes.set_xlim(-0.5, len(xs) - 0.5)
    _tick(axes.yaxis, [])
    if floor is not None:
        top = axes.get_ylim()[1]
        axes.set_yticks([tick for tick in axes.get_yticks() if ys and floor <= tick <= top])
    spread(axes, counts)
    method = "median and range over seeds"
    if plot.y == FAILURE_RATE or plot.y.startswith("metric."):
        method = "mean and 95% interval over seeds"
    _add_legend(axes, method)


def _draw_distributions(axes: Axes, panel: Panel, plot: PlotSpec) -> None:
    everyone = distribution(panel.rows)[0]
    xscale = _scale(plot.xscale, [*everyone], False)
    axes.set(xlabel="energy: awake rounds of a device", xscale=xscale, ylim=(0, 1.03))
    for place, curve in enumerate(panel.curves):
        energies, shares = distribution(curve.rows)
        lacking = sum(not (succeeded(row) and DISTRIBUTION in row) for row in curve.rows)
        name = fill(printable(curve.name or "all devices")[:140], 70)
        name += f" (without {lacking} of {len(curve.rows)} runs)" * bool(lacking)
        style: Any = {"color": _COLOURS[place % len(_COLOURS)], "ls": _DASHES[place % len(_DASHES)]}
        axes.step(
            energies[:1] + energies,
            [0, *shares] if shares else [],
            where="post",
            label=f" {name}",
            **style,
        )
    _tick(axes.xaxis, [])
    _add_legend(axes, "the devices of all seeds together")


def _add_legend(axes: Axes, method: str) -> None:
    axes.grid(alpha=0.25)
    below: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14)}
    handles, labels = axes.get_legend_handles_labels()
    axes.legend(handles[:22], labels[:22], fontsize=9, title=method, title_fontsize=8, **below)


def _spots(curve: Curve) -> set[tuple[Any, float]]:
    return {(point.x, point.y.centre) for point in curve.points if point.y}


def _scale(asked: str | None, values: list[float], prefers_log: bool) -> str:
    positive = [value for value in values if value > 0]
    if asked is not None:
        return asked if positive else "linear"
    if not values or len(positive) < len(values):
        return "linear"
    return "log" if prefers_log or max(values) > 50 * min(values) else "linear"


def _draw_curve(
    axes: Axes, curve: Curve, places: dict[Any, Any], name: str, style: Any, *, joined: bool
) -> None:
    drawn = [(places[point.x], point.y) for point in curve.points if point.y]
    xs, ys = [x for x, _ in drawn], [float(y.centre) for _, y in drawn]
    label = " " + fill(printable(name)[:140], 70)  # Matplotlib hides a label that starts with _
    (line,) = axes.plot(xs, ys, label=label, **style)
    if not joined:
        line.set_linestyle("none")
    ends = [(x, y.low, y.high) for x, y in drawn if y.low is not None and y.high is not None]
    for x, low, high in ends:
        axes.plot([x, x], [float(low), float(high)], color=style["color"], lw=1, marker="_")


def _explain_gaps(axes: Axes, panel: Panel, plot: PlotSpec, has_values: bool) -> None:
    points = [point for curve in panel.curves for point in curve.points]
    notes = []
    if plot.y != FAILURE_RATE and any(point.failures for point in points):
        axes.plot([], [], "x", ms=8, color="k", label="runs that failed, of all")
    if plot.y == FAILURE_RATE and any(point.y is None for point in points):
        notes.append("no rate where nothing checked the runs")
    elif not has_values:
        notes.append(f"no run has a number for {plot.y}")
    hidden = [p for p in points if axes.get_xscale() == "log" and p.x <= 0]
    hidden += [p for p in points if axes.get_yscale() == "log" and p.y and p.y.centre <= 0]
    if hidden:
        notes.append(f"{len(hidden)} at 0 or below, and so off a log axis")
    for note in notes:
        axes.plot([], [], " ", label=printable(note))


def _draw_degree(axes: Axes, panel: Panel) -> None:
    """Δ is the yardstick of the three problems alone, and must not squash their curves."""
    if not all(staging_of(row["problem"]) for row in panel.rows):
        return
    sizes = (rows for rows in grouped(panel.rows, ["n"]).values())
    degrees = sorted((rows[0]["n"], *(range_of(rows, "max_degree") or ())[:1]) for rows in sizes)
    low, high = axes.set_ylim(axes.get_ylim())
    if degrees[0][1] < high and degrees[-1][1] > low:
        axes.plot(*zip(*degrees, strict=True), color=MUTED, ls="--", marker=".", label="Δ")


def _mark_overtaking(axes: Axes, panel: Panel) -> None:
    others = [name for name in settings_of(panel.rows) if name not in ("pool", "variant")]
    curves = {(curve.row["variant"], describe(curve.row, others)): curve for curve in panel.curves}
    for (variant, setting), lean in curves.items():
        gather = curves.get(("gather", setting)) if variant == "lean" else None
        if gather and (point := overtaking(lean, gather)):
            n, energy, crosses = point
            text = f"lean overtakes gather at n ≈ {float(f'{n:.2g}'):,.0f}"
            if not crosses:
                text = f"lean is below gather from the first size, {n:,.0f}"
            axes.plot(n, energy, "o", ms=11, mfc="none", mec="k", ls="none", label=text)


def _tick(axis: Axis, values: list[float]) -> None:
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
