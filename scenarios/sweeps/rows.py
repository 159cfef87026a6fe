"""A run as a row of a sweep."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable
from importlib.metadata import version
from math import isclose
from typing import Any, TypeAlias

from ..common.text import brief
from ..running import wording
from ..running.options import STORING
from ..storage.records import RunResult
from .courses import ALIVE_STEPS, RECORD_ROUNDS, RECORD_VALUES, course_of
from .jobs import Job
from .plot_specs import MEASURED

Row: TypeAlias = dict[str, Any]

VERSION = version("radionet")
# These are stored with a row, and are no columns.
DISTRIBUTION = "energy_counts"  # pairs of an energy and its number of devices
OUTPUTS = "outputs_hash"  # of each device's output and energy
HIDDEN = (DISTRIBUTION, OUTPUTS, ALIVE_STEPS, RECORD_VALUES, RECORD_ROUNDS)
KEPT = "kept_despite"  # the column of the change that --keep passed over
_OUTCOME = (
    "status",
    "correct",
    "answer",
    "expected",
    "rounds",
    "energy_max",
    "energy_mean",
    "energy_total",
    "transmitted_max",
    "listened_max",
    "deaths",
    "first_death",
    "wall_time",
    "error",
)
OPTIONAL_COLUMNS = (
    "airtime_joules_max",
    "radio_seconds_max",
    "battery_days",
    "battery_days_by_slots",
    "joules_max",
    "joules_mean",
    "seconds",
    "asleep_share",
    "message_bytes_max",
    "message_bytes_mean",
)


def make_row(job: Job, outcome: Row) -> Row:
    options = job.options.stored(defaults=True)
    options = {name: value for name, value in options.items() if name not in (*STORING, "params")}
    first = {name: options[name] for name in ("problem", "graph", "variant", "seed")} | job.facts
    result = dict.fromkeys(_OUTCOME) | outcome
    return first | result | (options | first) | {"radionet_version": VERSION}


def outcome_of(result: RunResult) -> Row:
    energies = {node: device.energy for node, device in result.devices.items()}
    outputs = json.dumps([sorted(result.outputs.items()), sorted(energies.items())])
    row = {
        "status": result.status,
        "correct": result.correct,
        "answer": _simple(result.answer),
        "expected": _simple(result.expected),
        "rounds": result.rounds,
        "energy_max": result.energy.max,
        "energy_mean": result.energy.mean,
        "energy_total": result.energy.total,
        "transmitted_max": result.transmitted and result.transmitted.max,
        "listened_max": result.listened and result.listened.max,
        "deaths": len(result.deaths),
        "first_death": result.first_death,
        "error": result.failure and wording.failure(result),
    }
    row |= {f"metric.{name}": value for name, value in result.metrics.items()}
    if radio := result.radio:
        if airtime := radio.airtime:
            row["airtime_joules_max"] = airtime.joules.max
            row["radio_seconds_max"] = airtime.radio_seconds.max
        row |= radio.model_dump(include={"battery_days", "battery_days_by_slots"})
        row |= {"joules_max": radio.joules.max, "joules_mean": radio.joules.mean}
        row |= {"seconds": radio.seconds, "asleep_share": radio.asleep_share}
    if sizes := result.message_bytes:
        row |= {"message_bytes_max": sizes.max, "message_bytes_mean": sizes.mean}
    row[DISTRIBUTION] = [[*each] for each in sorted(Counter(energies.values()).items())]
    return row | course_of(result) | {OUTPUTS: hashlib.sha256(outputs.encode()).hexdigest()[:16]}


def difference(old: Row, new: Row, columns: Iterable[str] | None = None) -> str | None:
    """How two outcomes of one run differ, if they do. By default, in all that the new one has."""
    if columns is None:
        columns = [*new, *(column for column in old if column.startswith(MEASURED))]
    for column in (column for column in columns if column != "wall_time"):
        was, now = old.get(column), new.get(column)
        if column == "error":  # code that has only moved is the same
            was, now = (re.sub(r" in .+?, line \d+", "", text or "") for text in (was, now))
        # Two machines may round the last digits of a metric differently.
        if was == now or (type(was) is type(now) is float and isclose(was, now, rel_tol=1e-9)):
            continue
        if column in HIDDEN:
            return "the devices' outputs, costs or records are not the stored ones"
        cause = f" ({new['error']})" if column == "status" and new.get("error") else ""
        return f"{column} was {brief(was)}, and is now {brief(now)}{cause}"
    return None


def _simple(value: Any) -> Any:
    return value if isinstance(value, int | float | str | None) else brief(value, 1000)
