"""Do one batch in a clean process. The same code runs in a local thread and on a Dask worker."""

import gc
import os
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from importlib import import_module
from time import perf_counter

from ..common.clean_process import CleanProcess, JobFailed, JobTimedOut, NotBegun, ProcessDied
from ..common.errors import OUT_OF_MEMORY, LateInputError
from ..running.runner import run
from .rows import Row, difference
from .sources import Bundle
from .trials import BATCH_SECONDS, Batch, Trial, load_batch

STOPS = "nothing is stored of that run, and the same command does what is missing"
_LONGEST_BATCH = 5 * BATCH_SECONDS


class Worker:
    """For one thread. Any thread may close it, which ends its run."""

    def __init__(self) -> None:
        # With one hash seed everywhere, a program that walks through a set of strings repeats.
        self._usual = _interpreter(os.environ.get("PYTHONHASHSEED") or "0")
        self._current = self._usual

    @property
    def is_closed(self) -> bool:
        return self._usual.is_closed

    def close(self) -> None:
        self._usual.close()
        self._current.close()

    def do(self, batch: Batch, bundles: dict[str, Bundle]) -> list[Trial]:
        """Those of its first runs. With none, each of its runs needs a process of its own."""
        if batch.hash_seed is None or self.is_closed:
            return _do(self._usual, batch, bundles)
        self._current = _interpreter(str(batch.hash_seed))
        with closing(self._current):
            return _do(self._current, batch, bundles)


def _interpreter(hash_seed: str) -> CleanProcess:
    return CleanProcess(_preload, {"PYTHONHASHSEED": hash_seed})


def _preload() -> None:
    """Unpickling this function imports the simulator, once for all runs."""
    import_module("scipy.sparse.csgraph")
    run("sr", "path:n=2")  # which does what only the first run of a process has to
    gc.freeze()  # or each run's collector would touch, and so copy, all that was imported


def _do(process: CleanProcess, batch: Batch, bundles: dict[str, Bundle]) -> list[Trial]:
    def call(first: int, count: int, seconds: float | None) -> list[Trial]:
        part = batch._replace(jobs=batch.jobs[first : first + count])
        return process.load_and_call(partial(load_batch, part, bundles), seconds)

    if len(batch.jobs) == 1:
        return [_single(partial(call, 0, 1, batch.time_limit))]
    with suppress(JobFailed, MemoryError):
        trials = call(0, len(batch.jobs), _LONGEST_BATCH)
        if max(trial.outcome["wall_time"] for trial in trials) > (batch.time_limit or 1e9):
            return []
        # A program may leave something where reloading does not reach, as by patching a library.
        # Then its last run is not what a process of its own gives.
        alone = call(len(trials) - 1, 1, _LONGEST_BATCH)[0] if trials[1:] else trials[0]
        if difference(trials[-1].outcome, alone.outcome) is None:
            return trials
    return []


def _single(call: Callable[[], list[Trial]]) -> Trial:
    """A process that died may have been killed from outside, which says nothing of the run."""
    start = perf_counter()
    outcome: Row
    try:
        with suppress(ProcessDied, NotBegun):
            return call()[0]
        return call()[0]
    except NotBegun as error:
        raise LateInputError(
            f"a worker cannot load what was loaded here: {str(error).removeprefix('InputError: ')}"
            f"\nGive the workers the same libraries and files; {STOPS}"
        ) from None
    except MemoryError:
        outcome = {"status": "error", "error": f"ran out of memory: {OUT_OF_MEMORY}"}
    except JobFailed as error:
        status = "timeout" if isinstance(error, JobTimedOut) else "crashed"
        outcome = {"status": status, "correct": False, "error": str(error)}
    return Trial(outcome | {"wall_time": round(perf_counter() - start, 3)})
