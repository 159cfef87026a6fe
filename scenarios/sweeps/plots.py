"""Draw one plot of a sweep."""

from collections.abc import Sequence
from math import ceil
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from ..common.text import printable
from ..problems.catalogue import staging_of
from ..reports.palette import BLUE, GREEN, MUTED, RED
from .axes import COLOURS, add_legend, label_of, scale_for, tick
from .curves import Curve, Panel, default_axis, is_number, overtaking, panels
from .failure_marks import make_strip, mark_failures, spread
from .grouping import describe, grouped, settings_of, with_versions
from .plot_specs import FAILURE_RATE, MEASURED, PlotSpec
from .pooled_plots import draw_courses, draw_distributions
from .rows import KEPT, Row
from .statistics import range_of

MAX_PANELS = 24
_VARIANTS = {"lean": BLUE, "gather": RED, "paper": GREEN}
_MARKERS = "osD^vP*h"
_COSTS = ("energy", "rounds", "joules", "seconds", "airtime", "radio_seconds")


def draw_plot(rows: Sequence[Row], plot: PlotSpec, figure: Figure) -> None:
    x = "seed" if plot.is_pooled else plot.x or default_axis(with_versions(rows))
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
        axes.set(xlabel=label_of(plot.x or ""), ylabel=label_of(plot.y))
        _admit_kept_rows(axes, panel)
        pooled = draw_distributions if plot.is_cdf else draw_courses
        (pooled if plot.is_pooled else _draw_panel)(axes, panel, plot)


def _admit_kept_rows(axes: Axes, panel: Panel) -> None:
    if kept := sum(KEPT in row for row in panel.rows):
        text = f"{kept:,} of {len(panel.rows):,} runs were kept despite a change"
        axes.text(
            0.99, 0.99, text, transform=axes.transAxes, ha="right", va="top", fontsize=8, color=RED
        )


def _draw_panel(axes: Axes, panel: Panel, plot: PlotSpec) -> None:
    points = [point for curve in panel.curves for point in curve.points]
    xs = list(dict.fromkeys(point.x for point in points))
    ys = [point.y.centre for point in points if point.y]
    numeric = all(map(is_number, xs))
    places = {x: x if numeric else place for place, x in enumerate(xs)}
    is_cost_by_size = plot.x == "n" and plot.y.startswith(_COSTS)
    xscale = scale_for(plot.xscale, xs, plot.x == "n") if numeric else "linear"
    yscale = scale_for(
        plot.yscale, ys if plot.y.startswith(_COSTS) or plot.yscale else [], is_cost_by_size
    )
    axes.set(xscale=xscale, yscale=yscale)
    variants = [curve.row["variant"] for curve in panel.curves]
    by_variant = len(set(variants) & set(_VARIANTS)) == len(variants)
    counts: list[Annotation] = []
    for place, curve in enumerate(panel.curves):
        colour = _VARIANTS[variants[place]] if by_variant else COLOURS[place % len(COLOURS)]
        name = ", ".join(filter(None, [curve.name, str(curve.growth) if is_cost_by_size else ""]))
        style = {"color": colour, "marker": _MARKERS[place % len(_MARKERS)], "ms": 5}
        twins = sum(bool(_spots(curve) & _spots(other)) for other in panel.curves[:place])
        if twins:  # it must not hide a curve that has the same points
            style |= {"ms": 5 + 3.5 * min(twins, 4), "mfc": "none", "dashes": (3, 3 * twins)}
        _draw_curve(
            axes,
            curve,
            places,
            name or label_of(plot.y),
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
        tick(axes.xaxis, sorted(xs))
    else:
        axes.set_xticks(range(len(xs)), [fill(printable(x)[:48], 16) for x in xs])
        axes.set_xlim(-0.5, len(xs) - 0.5)
    tick(axes.yaxis, [])
    if floor is not None:
        top = axes.get_ylim()[1]
        axes.set_yticks([y for y in axes.get_yticks() if ys and floor <= y <= top])
    spread(axes, counts)
    method = "median and range over seeds"
    if plot.y == FAILURE_RATE or plot.y.startswith(MEASURED):
        method = "mean and 95% interval over seeds"
    add_legend(axes, method)


def _spots(curve: Curve) -> set[tuple[Any, float]]:
    return {(point.x, point.y.centre) for point in curve.points if point.y}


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
