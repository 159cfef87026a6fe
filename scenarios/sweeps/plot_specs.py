"""Which plots a study gets: those that it asks for, and those of what varies in it."""

import re
from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from ..common.errors import InputError, LateInputError, suggest

FAILURE_RATE, CDF = "failure_rate", "energy_cdf"
PLOT_TYPES = ("png", "pdf", "svg")


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w .-]{0,99}", name):
        raise ValueError("input should be a file's name, with no folder")
    return name


class PlotSpec(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Annotated[str, AfterValidator(_file_name)]
    x: str | None = None
    y: str
    by: Annotated[tuple[str, ...], BeforeValidator(lambda by: [by] if type(by) is str else by)] = ()
    panels: str | None = None
    xscale: Literal["linear", "log"] | None = None
    yscale: Literal["linear", "log"] | None = None
    title: str | None = None


def require_columns(plots: Sequence[PlotSpec], columns: Collection[str], *, has_run: bool) -> None:
    """Which metrics there are is known only once the runs are done."""
    names = [plot.name.casefold() for plot in plots]
    for plot in plots:
        if names.count(plot.name.casefold()) > 1:
            raise InputError(f"two plots are called {plot.name!r}: give each its own name")
        if plot.y == CDF and plot.x is not None:
            raise InputError(f"the plot {plot.name!r} has a device's energy as its x: remove the x")
        y = None if plot.y == CDF else plot.y
        for column in filter(None, (plot.x, y, plot.panels, *plot.by)):
            if column not in (*columns, FAILURE_RATE) and (has_run or "metric." not in column):
                own = [each for each in columns if each.startswith(("param.", "metric."))]
                cure = f"use a column of results.csv, such as {', '.join(['n', *own])}"
                cure = suggest(column, [*columns, FAILURE_RATE, CDF], cure)
                stored = "; the runs are stored, so the same command only draws" * has_run
                kind = LateInputError if has_run else InputError
                raise kind(f"the plot {plot.name!r} has no column {column!r}: {cure}{stored}")


def default_plots(rows: Sequence[dict[str, Any]], asked: Sequence[PlotSpec]) -> list[PlotSpec]:
    """The costs and any failures. A study that asks for no plot gets its metrics too."""
    columns = dict.fromkeys(column for row in rows for column in row)
    shown = {"energy": "energy_max", "rounds": "rounds"}
    on_radios = {"airtime-joules": "airtime_joules_max", "joules": "joules_max"}
    shown |= {name: column for name, column in on_radios.items() if column in columns}
    if any(row["correct"] is False for row in rows):
        shown["failures"] = FAILURE_RATE
    metrics = [column for column in columns if column.startswith("metric.") and not asked]
    shown |= {re.sub(r"\W", "-", column)[:100]: column for column in metrics[:8]}
    taken = {plot.name.casefold() for plot in asked}
    return [PlotSpec(name=name, y=y) for name, y in shown.items() if name not in taken]
