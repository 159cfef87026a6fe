"""Which plots a study gets: those that it asks for, and those of what varies in it."""

import re
from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from ..common.errors import InputError, LateInputError, suggest
from ..common.text import brief

FAILURE_RATE, CDF = "failure_rate", "energy_cdf"
ALIVE, ROUND = "alive", "round"
MEASURED = ("metric.", "record.")  # how the columns begin that only the runs can name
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

    @property
    def record(self) -> str | None:
        """The NAME in cdf:NAME, count:NAME or mean:NAME."""
        kind, colon, name = self.y.partition(":")
        return name if colon and kind in ("cdf", "count", "mean") else None

    @property
    def is_cdf(self) -> bool:
        return self.y == CDF or self.y.startswith("cdf:")

    @property
    def is_pooled(self) -> bool:
        """Whether a setting is a whole curve, and not a point."""
        return self.y in (CDF, ALIVE) or self.record is not None


def require_columns(plots: Sequence[PlotSpec], columns: Collection[str], *, has_run: bool) -> None:
    """Which metrics and records there are is known only once the runs are done."""
    names = [plot.name.casefold() for plot in plots]
    for plot in plots:
        if names.count(plot.name.casefold()) > 1:
            raise InputError(f"two plots are called {plot.name!r}: give each its own name")
        if plot.is_cdf and plot.x is not None:
            raise InputError(f"the plot {plot.name!r} has its own values as its x: remove the x")
        if plot.is_pooled and plot.x not in (None, ROUND):
            raise InputError(f'the plot {plot.name!r} shows {plot.y} over time: write x = "round"')
        if problem := _unknown(plot, columns, has_run):
            stored = "; the runs are stored, so the same command only draws" * has_run
            kind = LateInputError if has_run else InputError
            raise kind(f"the plot {plot.name!r} {problem}{stored}")


def _unknown(plot: PlotSpec, columns: Collection[str], has_run: bool) -> str | None:
    """What it names that there is not, with the cure."""
    recorded = [name for each in columns for name in re.findall(r"(?s)^record\.(.*)\.count$", each)]
    if has_run and plot.record is not None and plot.record not in recorded:
        cure = f"use one of {brief(recorded)}" if recorded else "call device.record in the program"
        cure = suggest(plot.record, recorded, cure)
        return f"needs records of {plot.record!r}, and no device made one: {cure}"
    axes = () if plot.is_pooled else (plot.x, plot.y)
    for column in filter(None, (*axes, plot.panels, *plot.by)):
        if column not in (*columns, FAILURE_RATE) and (has_run or not column.startswith(MEASURED)):
            own = [each for each in columns if each.startswith(("param.", *MEASURED))]
            cure = f"use a column of results.csv, such as {', '.join(['n', *own[:12]])}"
            cure = suggest(column, [*columns, FAILURE_RATE, CDF, ALIVE], cure)
            return f"has no column {column!r}: {cure}"
    return None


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
