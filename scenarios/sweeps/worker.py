"""Do one job and return its row. The same code runs in a local thread and on a Dask worker."""

import gc
import os
import pickle
import sys
import tempfile
import threading
from collections import Counter
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from time import perf_counter, time
from typing import Any, TypeAlias

from ...channel.mistakes.telling import MistakeWarning
from ..common.clean_process import CleanProcess, JobFailed, JobTimedOut, ProcessDied
from ..common.errors import OUT_OF_MEMORY, LateInputError
from ..common.files import naming
from ..common.text import brief
from ..common.warned import catching
from ..problems.catalogue import find_scenario
from ..running import wording
from ..running.options import STORING
from ..running.plan import graph_for, make_plan, settle
from ..running.runner import execute
from .jobs import CODE, PICKLE, Job, with_paths
from .sources import Bundle, loaded_since

Row: TypeAlias = dict[str, Any]

DISTRIBUTION = "energy_counts"  # pairs of an energy and its number of devices; no column
MISTAKES = "mistakes"  # told once a sweep, and not stored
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
    "joules_max",
    "joules_mean",
    "seconds",
    "asleep_share",
    "message_bytes_max",
    "message_bytes_mean",
)
_threads = threading.local()


def clean_process(*, anew: bool = False) -> CleanProcess:
    """This thread's own, `anew` if that was closed. No program's globals reach the next run."""
    if not hasattr(_threads, "clean") or (anew and _threads.clean.is_closed):
        _threads.clean = CleanProcess(_preload)
    clean: CleanProcess = _threads.clean
    return clean


def _preload() -> None:
    """Unpickling this function imports the simulator, once for all runs."""
    import_module("scipy.sparse.csgraph")
    gc.freeze()  # or each run's collector would touch, and so copy, all that was imported


def do_job(job: Job, bundles: dict[str, Bundle], expected_version: str) -> Row:
    if version("radionet") != expected_version:
        raise LateInputError(
            f"a worker has radionet {version('radionet')}, not {expected_version}: "
            "install the same version everywhere"
        )
    start = perf_counter()
    outcome = _attempt_twice(job, bundles)
    return make_row(job, {"wall_time": round(perf_counter() - start, 3)} | outcome)


def make_row(job: Job, outcome: Row) -> Row:
    options = job.options.stored(defaults=True)
    options = {name: value for name, value in options.items() if name not in (*STORING, "params")}
    first = {name: options[name] for name in ("problem", "graph", "variant", "seed")} | job.facts
    result = dict.fromkeys(_OUTCOME) | outcome
    return first | result | (options | first) | {"radionet_version": version("radionet")}


def _unpack(bundle: Bundle, folder: Path) -> Path:
    for name, content in bundle.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with naming(folder / name):
            (folder / name).write_bytes(content)
    return folder / next(iter(bundle))


def _attempt_twice(job: Job, bundles: dict[str, Bundle]) -> Row:
    """A process that died may have been killed from outside, which says nothing of the run."""
    call = partial(clean_process().call, partial(_run, job, bundles), job.time_limit)
    try:
        with suppress(ProcessDied):
            return call()
        return call()
    except MemoryError:
        return {"status": "error", "error": f"ran out of memory: {OUT_OF_MEMORY}"}
    except JobFailed as error:
        status = "timeout" if isinstance(error, JobTimedOut) else "crashed"
        return {"status": status, "correct": False, "error": str(error)}


def _run(job: Job, bundles: dict[str, Bundle]) -> Row:
    start, folder = perf_counter(), tempfile.gettempdir()  # this process's own
    paths = {name: _unpack(bundle, Path(folder, name)) for name, bundle in bundles.items()}
    objects = {name: paths.pop(name) for name, path in [*paths.items()] if path.name == PICKLE}
    if "model" in paths and job.files["model"] == job.files.get("problem"):
        paths["model"] = paths["problem"]
    # A module that did not travel, since its name is computed, is looked for where it came from.
    copies = {str(paths[k].parent): Path(job.files[k]).parent for k in CODE if k in paths}
    originals = {str(job.folder / home): home for home in copies.values()}
    sys.path[:] = [*copies, *sys.path, *originals]

    def unpickled(name: str) -> Any:
        return pickle.loads(objects[name].read_bytes()) if name in objects else None

    options = with_paths(job.options, paths)
    graph = graph_for(options, unpickled("graph"))
    before, began = set(sys.modules), time()
    _, scenario = find_scenario(unpickled("problem") or options.problem)
    options = settle(options.model_copy(update={"params": pickle.loads(job.params)}), scenario)
    plan = make_plan(options, scenario, graph, unpickled("inputs"), unpickled("model"))
    mistakes: list[str] = []
    with catching(MistakeWarning, lambda text, place: mistakes.append(text)):
        result = execute(plan, None)
    energies = (device.energy for device in result.devices.values())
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
        DISTRIBUTION: [[*each] for each in sorted(Counter(energies).items())],
        "wall_time": round(perf_counter() - start, 3),
        "sources": loaded_since(before, began, copies | originals),
        MISTAKES: [text.replace(folder + os.sep, "") for text in mistakes],
        "error": result.failure and wording.failure(result).replace(folder + os.sep, ""),
    }
    row |= {f"metric.{name}": value for name, value in result.metrics.items()}
    if radio := result.radio:
        if airtime := radio.airtime:
            row["airtime_joules_max"] = airtime.joules.max
            row["radio_seconds_max"] = airtime.radio_seconds.max
        if radio.battery_days is not None:
            row["battery_days"] = radio.battery_days
        row |= {"joules_max": radio.joules.max, "joules_mean": radio.joules.mean}
        row |= {"seconds": radio.seconds, "asleep_share": radio.asleep_share}
    if sizes := result.message_bytes:
        row |= {"message_bytes_max": sizes.max, "message_bytes_mean": sizes.mean}
    return row


def _simple(value: Any) -> Any:
    return value if isinstance(value, int | float | str | None) else brief(value, 1000)
