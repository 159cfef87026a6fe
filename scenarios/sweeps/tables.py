"""The summary of a sweep's rows."""

from collections.abc import Sequence

from ..storage.layout import TWIN_COLUMNS
from .grouping import grouped, settings_of, varying, with_versions
from .plot_specs import MEASURED
from .rows import KEPT, Row
from .statistics import columns_of, failure_rate, mean_of, measured, range_of, succeeded

COSTS = (
    "energy_max",
    "rounds",
    "airtime_joules_max",
    "radio_seconds_max",
    "joules_max",
    "seconds",
    "battery_days",
    "battery_days_by_slots",
)


def summarise(rows: Sequence[Row]) -> list[Row]:
    """A row for each setting, over its seeds.

    Costs are those of the runs that did not fail, and metrics those of all runs that have them.
    """
    rows = with_versions(rows)
    shown = list(dict.fromkeys(["problem", "pool", "variant", *varying(rows, settings_of(rows))]))
    flat = [name for name, twin in TWIN_COLUMNS.items() if twin in shown]
    columns = dict.fromkeys(column for row in rows for column in row)
    summary = []
    for group in grouped(rows, shown).values():
        line = {"graph" if name == "pool" else name: group[0].get(name) for name in shown + flat}
        line |= {"n": group[0]["n"], "max_degree": max(row["max_degree"] for row in group)}
        line |= {"runs": len(group), "failures": sum(row["correct"] is False for row in group)}
        line |= {"unchecked": sum(row["correct"] is None for row in group)}
        if KEPT in columns:
            line["kept"] = sum(KEPT in row for row in group)
        line |= columns_of("failure_rate", failure_rate(group))
        for cost in (cost for cost in COSTS if cost in columns):
            line |= columns_of(cost, range_of(filter(succeeded, group), cost), "_median")
        for metric in (column for column in columns if column.startswith(MEASURED)):
            found = measured(group, metric)
            line |= columns_of(metric, mean_of(found, metric), "_mean")
            line[f"{metric}_runs"] = sum(row.get(metric) is not None for row in found)
        summary.append(line)
    return summary
