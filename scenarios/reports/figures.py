"""The network and energy figures for papers. Plotly's own export needs a browser, so Matplotlib."""

import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ..common.text import printable
from .palette import ASLEEP, BLUE, HALO, INK, MUTED, PALE_BLUE, ROLE_COLOURS
from .scene import Scene
from .views import View, by_energy, by_role

THOUSANDS = "{x:,.0f}"
_NAMED_UP_TO = 40
_STYLE: Any = {
    "text.parse_math": False,  # a name with $ in it is still a name
    "svg.hashsalt": "radionet",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def render(draw: Callable[[Figure], None], type: str, dpi: int = 160) -> bytes:
    """The same bytes for the same figure."""
    with styled():
        figure, file = Figure(layout="constrained"), BytesIO()
        draw(figure)
        figure.savefig(file, format=type, dpi=dpi, metadata=_UNDATED.get(type))
    return file.getvalue()


def network_by_role(scene: Scene, figure: Figure) -> None:
    draw_view(scene, by_role(scene), figure)


def network_by_energy(scene: Scene, figure: Figure) -> None:
    draw_view(scene, by_energy(scene)._replace(halo=by_role(scene).halo), figure)


def draw_view(scene: Scene, view: View, figure: Figure) -> None:
    shown = {device for group in view.groups for device in group.devices}
    scene, axes = scene.still(), network_axes(scene, figure)
    draw_links(axes, scene, shown if view.is_alone else None)
    if view.links:
        lines, width = list(scene.points[np.array(view.links)]), scene.marker_size / 8 + 0.3
        axes.add_collection(LineCollection(lines, colors=INK, lw=width, zorder=0.7))
    for label, colour, devices in view.groups:
        name = label and f"{label} ({len(devices):,})"
        draw_dots(axes, scene, devices, color=colour, label=name)
    if view.scale:
        values = np.array(view.scale, dtype=float)
        draw_dots(axes, scene, np.flatnonzero(np.isnan(values)), color=ASLEEP)
        draw_dots(axes, scene, values.argsort(), c=np.sort(values))
        figure.colorbar(axes.collections[-1], shrink=0.7, label=view.title, format="{x:,g}")
    if view.halo:
        name = view.halo_label and f"{view.halo_label} ({len(view.halo):,})"
        draw_dots(axes, scene, view.halo, halo=True, color=HALO, label=name, zorder=0.5)
    if labels := axes.get_legend_handles_labels()[1]:
        columns = 3 if len(labels) > 4 and max(map(len, labels)) < 28 else 2
        legend = figure.legend(loc="outside upper center", ncols=columns, handletextpad=0)
        for handle in legend.legend_handles:
            if isinstance(handle, PathCollection):
                handle.set_sizes([40])


def network_axes(scene: Scene, figure: Figure) -> Axes:
    corners = scene.corners()
    across, down = np.ptp(corners, axis=0) + 1e-9
    figure.set_size_inches(7, float(np.clip(6.5 * down / across, 2.5, 5)) + 0.7)
    axes = figure.subplots()
    axes.set_axis_off()
    axes.set_aspect("equal", "datalim")
    axes.margins(0.08)
    axes.update_datalim(corners)
    return axes


def draw_links(axes: Axes, scene: Scene, only: Collection[int] | None = None) -> None:
    """With the devices' names, where they are few. With `only`, just the names of those."""
    faint = float(np.clip(8 / np.sqrt(len(scene.edges) + 1), 0.04, 0.4))
    lines = list(scene.points[scene.edges]) if only is None else []
    axes.add_collection(LineCollection(lines, colors=MUTED, alpha=faint, lw=0.6, zorder=0))
    style: Any = {"textcoords": "offset points", "ha": "center", "fontsize": 8}
    style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.3}
    named, sizes = range(len(scene.names)) if only is None else sorted(only), scene.sizes()
    for at in named if len(named) <= _NAMED_UP_TO else ():
        name = printable(scene.names[at])[:20]
        axes.annotate(name, scene.points[at], (0, 0.35 * sizes[at] + 3), **style)


def draw_dots(axes: Axes, scene: Scene, at: Any, halo: bool = False, **style: Any) -> Any:
    x, y = scene.points[at].T
    sizes = scene.sizes()[at]
    return axes.scatter(x, y, (0.7 * (1.5 * sizes + 4 if halo else sizes)) ** 2, lw=0, **style)


def energy_by_phase(scene: Scene, figure: Figure) -> None:
    phases = scene.result.phases
    figure.set_size_inches(6, min(20, 1.3 + 0.4 * len(phases)))
    axes, rows = figure.subplots(), np.arange(len(phases))
    axes.barh(rows - 0.2, [p.max_energy for p in phases], 0.4, color=BLUE, label="worst device")
    axes.barh(rows + 0.2, [p.mean_energy for p in phases], 0.4, color=PALE_BLUE, label="mean")
    axes.set_yticks(rows, [printable(phase.name)[:40] for phase in phases])
    axes.invert_yaxis()
    axes.set_xlabel("awake rounds")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter(THOUSANDS))
    figure.legend(loc="outside upper center", ncols=2)


def energy_by_degree(scene: Scene, figure: Figure) -> None:
    figure.set_size_inches(6, 3.6)
    axes = figure.subplots()
    for role, at in scene.role_groups():
        spots = np.unique(np.column_stack([scene.degree[at], scene.energy[at]]), axis=0)
        axes.scatter(
            spots[:, 0],
            spots[:, 1],
            20,
            color=ROLE_COLOURS[role],
            alpha=0.75,
            linewidths=0,
            label=role,
        )
    if scene.degree.max() > 20:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="degree", ylabel="awake rounds", ylim=(0, 1.06 * max(1, scene.energy.max())))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter(THOUSANDS))
    if len(scene.role_groups()) > 1:
        figure.legend(loc="outside upper center", ncols=5, handletextpad=0)


FIGURES = {
    "network-roles": network_by_role,
    "network-energy": network_by_energy,
    "energy-by-phase": energy_by_phase,
    "energy-by-degree": energy_by_degree,
}
