"""Runs repeat. So a stored row that a fresh run does not give shows a change, of any cause."""

from collections import deque
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import NamedTuple

from ..common.text import counted
from .executors import Executor, WorkersDied
from .grouping import describe
from .jobs import Job, Work
from .rows import OUTPUTS, VERSION, Row, difference
from .trials import Batch, Trial

SECONDS = 10.0
_SECOND_OPINIONS = 3
_KNOWN_NOT_TO_REPEAT = "global random"  # in the warning of that mistake
# A user's program keeps these in every version. Other columns may be corrected, or worded anew.
_LASTING = ("rounds", "energy_max", "energy_total", "deaths")


class Findings(NamedTuple):
    summary: str
    change: str | None
    spared: list[str]  # the problems that do not repeat
    fresh: dict[str, Row]  # the outcomes, by the jobs' keys


def repeat(
    rows: list[tuple[Job, Row]], kept: dict[str, Row | None], work: Work, executor: Executor
) -> Findings:
    """Runs one of each setting again, cheapest first, for as long as there is time.

    Rows that were `kept` are known to differ, so they are held to what they have given since.
    """
    cheapest: dict[str, tuple[Job, Row]] = {}
    for job, row in sorted(rows, key=lambda each: (each[0].key in kept, _seconds(each[1]))):
        if _can_repeat(row):
            cheapest.setdefault(job.setting, (job, row))
    chosen = sorted(cheapest.values(), key=lambda each: _seconds(each[1]))
    change, spared, fresh = None, list[str](), {}
    suspects = []
    for job, row, trial in _run(chosen, work, executor):
        fresh[job.key] = trial.outcome
        expected = kept.get(job.key, row)
        if expected and (how := _difference(expected, trial.outcome, job.key in kept)):
            suspects.append((job, row, trial, how))
    for job, row, trial, how in suspects:
        if job.options.problem in spared:
            continue
        if _repeats(job, row, trial, work, executor):
            named = [f"param.{name}" for name in job.options.params if name != "variant"]
            setting = describe(row, ["problem", "graph", "variant", *named, "seed"])
            change = f"the run of {setting} has changed: {how}"
            break
        spared.append(job.options.problem)
    settings = counted(len({job.setting for job, _ in rows}), "setting")
    return Findings(f"tried {len(fresh):,} of their {settings} again", change, spared, fresh)


def _seconds(row: Row) -> float:
    return float(row.get("wall_time") or 0)


def _is_of_this_version(row: Row) -> bool:
    has_ended = row["rounds"] is not None
    return row.get("radionet_version") == VERSION and (OUTPUTS in row or not has_ended)


def _can_repeat(row: Row) -> bool:
    """Time and memory depend on the machine, and built-in protocols' costs on the version."""
    if row["status"] == "timeout" or str(row["error"]).startswith("ran out of memory"):
        return False
    return _is_of_this_version(row) or not row["uses_built_ins"]


def _difference(row: Row, outcome: Row, is_fresh: bool) -> str | None:
    if is_fresh or _is_of_this_version(row):
        return difference(row, outcome)
    lasting = [name for name in (*_LASTING, "answer") if isinstance(row[name], int | float)]
    lasting += [name for name in row if name.startswith("metric.")]
    return difference(row, outcome, ["status", *lasting * (row["status"] != "failed")])


def _batch(job: Job, row: Row, work: Work) -> Batch:
    """The limit is only for a run that no longer ends, so a busy machine must not reach it."""
    return Batch([job], work.folder, 2 * SECONDS + 5 * _seconds(row))


def _run(
    chosen: Iterable[tuple[Job, Row]], work: Work, executor: Executor
) -> Iterator[tuple[Job, Row, Trial]]:
    waiting, rows, end = deque(chosen), {}, None

    def has_time() -> bool:
        return _seconds(waiting[0][1]) <= (SECONDS if end is None else end - monotonic())

    while executor.running or (waiting and has_time()):
        while waiting and has_time() and executor.running < executor.workers:
            job, rows[job.key] = waiting.popleft()
            executor.submit(_batch(job, rows[job.key], work))
        if executor.running:
            job, trial = _next(executor)
            # The time that the workers take to start does not count.
            end = end or monotonic() - _seconds(trial.outcome) + SECONDS
            yield job, rows[job.key], trial


def _next(executor: Executor) -> tuple[Job, Trial]:
    while (finished := executor.take()) is None:
        pass
    batch, trials = finished
    if isinstance(trials, WorkersDied):
        raise trials
    return batch.jobs[0], trials[0]


def _repeats(job: Job, row: Row, trial: Trial, work: Work, executor: Executor) -> bool:
    """Whether other interpreters, with other hash seeds and addresses, give this trial too."""
    if any(_KNOWN_NOT_TO_REPEAT in mistake for mistake in trial.mistakes):
        return False
    opinions = _SECOND_OPINIONS if _seconds(trial.outcome) < SECONDS / _SECOND_OPINIONS else 1
    opinions *= trial.outcome["status"] != "timeout"
    for hash_seed in range(1, opinions + 1):
        executor.submit(_batch(job, row, work)._replace(hash_seed=hash_seed))
    others = [_next(executor)[1] for _ in range(opinions)]
    return not any(difference(trial.outcome, other.outcome) for other in others)
