"""Where batches run: in local processes, or on a Dask cluster."""

import logging
import pickle
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from ..common.errors import InputError, LateInputError
from .rows import VERSION
from .sources import Bundle
from .trials import Batch, Trial
from .worker import STOPS, Worker

_CONNECT_SECONDS = 4
_threads = threading.local()


class WorkersDied(LateInputError):
    """All that tried one batch did. The others can go on."""


class Executor(ABC):
    def __init__(self, bundles: dict[str, Bundle]) -> None:
        self._bundles = bundles
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._futures: dict[Any, Batch] = {}

    @property
    @abstractmethod
    def workers(self) -> int: ...

    @property
    def running(self) -> int:
        return len(self._futures)

    def submit(self, batch: Batch) -> None:
        future = self._submit(batch)
        self._futures[future] = batch
        future.add_done_callback(self._finished.put)

    def take(self) -> tuple[Batch, list[Trial] | WorkersDied] | None:
        """A batch that has finished, if one does within a second."""
        try:
            future = self._finished.get(timeout=1)
        except Empty:
            return None
        batch = self._futures.pop(future)
        try:
            trials = self._result(future)
        except WorkersDied as error:
            return batch, error
        for trial in trials:
            if trial.lacking and not self._is_as_here(trial):
                raise LateInputError(
                    f"a worker lacks what the program needs ({trial.lacking}): "
                    f"give the workers the same libraries and files; {STOPS}"
                )
        return batch, trials

    @abstractmethod
    def close(self) -> None:
        """Ends the runs that are going."""

    @abstractmethod
    def _submit(self, batch: Batch) -> Any: ...

    @abstractmethod
    def _result(self, future: Any) -> list[Trial]: ...

    @abstractmethod
    def _is_as_here(self, trial: Trial) -> bool:
        """Whether `run` would have missed the same module or file."""


def _worker() -> Worker:
    """This thread's own."""
    if not hasattr(_threads, "worker") or _threads.worker.is_closed:
        _threads.worker = Worker()
    worker: Worker = _threads.worker
    return worker


class Local(Executor):
    """The threads only wait: each has a process of its own."""

    def __init__(self, bundles: dict[str, Bundle], workers: int) -> None:
        super().__init__(bundles)
        self._all = [Worker() for _ in range(workers)]
        self._idle = self._all.copy()  # a stack, so that one whose interpreter is up comes first
        self._pool = ThreadPoolExecutor(workers)

    @property
    def workers(self) -> int:
        return len(self._all)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.close()

    def _submit(self, batch: Batch) -> Any:
        return self._pool.submit(self._do, batch)

    def _do(self, batch: Batch) -> list[Trial]:
        worker = self._idle.pop()
        try:
            return worker.do(batch, {k: self._bundles[v] for k, v in batch.jobs[0].files.items()})
        finally:
            self._idle.append(worker)

    def _result(self, future: Any) -> list[Trial]:
        trials: list[Trial] = future.result()
        return trials

    def _is_as_here(self, trial: Trial) -> bool:
        return trial.was_at_home


class Cluster(Executor):
    """Dask gives a dead worker's batches to the others."""

    def __init__(
        self, bundles: dict[str, Bundle], address: str, note: Callable[[str], None]
    ) -> None:
        super().__init__(bundles)
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask: in the clone, pip install ".[cluster]"'
            ) from None
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({error}): "
                "start one with `dask scheduler`, and give the address that it prints"
            ) from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we report its errors
        self._shipped: dict[str, Any] = {}
        self._note, self._threads, self._counted = note, -1, float("-inf")

    @property
    def workers(self) -> int:
        """They may come and go."""
        if monotonic() - self._counted > 1:
            before, self._counted = self._threads, monotonic()
            with suppress(OSError, RuntimeError):  # a lost scheduler shows in the batches
                self._threads = sum(self._client.nthreads().values())
            if before and not self._threads:
                command = f"dask worker {self._client.scheduler.address}"
                self._note(f"waiting for workers: start some with `{command}`")
        return max(1, self._threads)

    def close(self) -> None:
        self._client.close()

    def _submit(self, batch: Batch) -> Any:
        files, submit = batch.jobs[0].files, self._client.submit
        try:
            # A task for each bundle sends it once and, unlike scattered data, outlives its worker.
            for file in {*files.values()} - self._shipped.keys():
                self._shipped[file] = submit(dict, list(self._bundles[file].items()))
            bundles = {name: self._shipped[file] for name, file in files.items()}
            return submit(_do_on_dask, installation(), pickle.dumps(batch), bundles, pure=False)
        except Exception as error:
            raise _cluster_failed(error) from None

    def _result(self, future: Any) -> list[Trial]:
        try:
            trials: list[Trial] = future.result()
        except self._dask.KilledWorker:
            raise WorkersDied(f"every worker that tried a run died; {STOPS}") from None
        except InputError:
            raise
        except (CancelledError, Exception) as error:
            raise _cluster_failed(error) from None
        return trials

    def _is_as_here(self, trial: Trial) -> bool:
        return False


def _cluster_failed(error: BaseException) -> LateInputError:
    return LateInputError(
        f"the cluster failed ({type(error).__name__}: {error}): check that it is up and "
        "has radionet installed; the same command then does what is missing"
    )


def installation() -> str:
    """Code that travels as an object runs only on the Python that compiled it."""
    return f"radionet {VERSION} on Python {sys.version_info.major}.{sys.version_info.minor}"


def _do_on_dask(expected: str, batch: bytes, bundles: dict[str, Bundle]) -> list[Trial]:
    """When a sweep stops, Dask only marks its running tasks. Their processes must end too."""
    import distributed

    if installation() != expected:
        raise LateInputError(
            f"a worker has {installation()}, and this machine {expected}: "
            f"install the same everywhere; {STOPS}"
        )
    dask: Any = distributed
    host, worker, done = dask.get_worker(), _worker(), threading.Event()
    key = host.get_current_task()

    def watch() -> None:
        while not done.wait(0.1):
            task = host.state.tasks.get(key)
            if task is None or task.state == "cancelled":
                worker.close()
                return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return worker.do(pickle.loads(batch), bundles)
    finally:
        done.set()
        watcher.join()
