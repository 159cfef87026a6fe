"""Deal a sweep's runs out to the workers: long ones singly, and short ones many to a process.

A process of its own costs a run about 15 ms, which is five times what a small run takes.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import islice, takewhile
from math import ceil
from statistics import fmean

from .executors import Executor, WorkersDied
from .jobs import Job, Work
from .trials import BATCH_SECONDS, Batch, Trial

_SHORT_SECONDS = 0.1  # a longer run gains little, and a batch's last one is done twice
_LOADING_SECONDS = 0.001
_FEWEST = 3  # a batch takes two processes
_AHEAD = 2  # batches for each worker, so that none waits for its next


def run_all(jobs: list[Job], work: Work, executor: Executor) -> Iterator[tuple[Job, Trial]]:
    """As they finish."""
    queue, died = _Queue(jobs), None
    while queue or executor.running:
        while queue and executor.running < _AHEAD * executor.workers:
            executor.submit(Batch(queue.take(executor.workers), work.folder, work.time_limit))
        if (finished := executor.take()) is None:
            continue
        batch, trials = finished
        if isinstance(trials, WorkersDied):
            died = trials
            continue
        queue.put_back(batch.jobs, trials)
        yield from zip(batch.jobs, trials, strict=False)
    if died:
        raise died


class _Queue:
    def __init__(self, jobs: list[Job]) -> None:
        settings = defaultdict(list)
        # The largest first, so that no worker is left with a long run at the end.
        for job in sorted(jobs, key=lambda job: -job.facts["n"]):
            settings[job.setting].append(job)
        self._jobs = deque(job for each in settings.values() for job in each)
        self._alone: set[str] = set()
        self._paces: dict[str, float] = {}  # the seconds of a setting's runs
        self._last_pace = _SHORT_SECONDS  # the guess for a setting that has not run

    def __bool__(self) -> bool:
        return bool(self._jobs)

    def take(self, workers: int) -> list[Job]:
        first = self._jobs[0]
        pace = self._paces.get(first.setting, self._last_pace)
        most = min(ceil(BATCH_SECONDS / pace), ceil(len(self._jobs) / workers))

        def belongs(job: Job) -> bool:
            return job.setting == first.setting and job.key not in self._alone

        count = len(list(takewhile(belongs, islice(self._jobs, most))))
        count = count if count >= _FEWEST and pace < _SHORT_SECONDS else 1
        return [self._jobs.popleft() for _ in range(count)]

    def put_back(self, jobs: list[Job], trials: list[Trial]) -> None:
        """What a batch left undone."""
        self._jobs.extendleft(reversed(jobs[len(trials) :]))
        if trials:
            pace = fmean(trial.outcome["wall_time"] for trial in trials) + _LOADING_SECONDS
            self._last_pace = self._paces[jobs[0].setting] = pace
        else:
            self._alone.update(job.key for job in jobs)
