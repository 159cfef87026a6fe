"""Where jobs run. Each executor yields jobs with their rows, as they finish."""

import logging
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from importlib.metadata import version
from threading import Event, Thread
from typing import Any

from ..common.clean_process import CleanProcess
from ..common.errors import InputError, LateInputError
from .jobs import Job
from .sources import Bundle
from .worker import Row, clean_process, do_job, make_row

Finished = Generator[tuple[Job, Row], None, None]
_CONNECT_SECONDS = 4


def run_locally(jobs: list[Job], bundles: dict[str, Bundle], workers: int) -> Finished:
    """The threads only wait: each has a process of its own."""
    processes: list[CleanProcess] = []
    pool = ThreadPoolExecutor(workers, initializer=lambda: processes.append(clean_process()))
    try:
        own = version("radionet")
        futures = {pool.submit(do_job, job, _needed(job, bundles), own): job for job in jobs}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in processes:
            process.close()


def _needed(job: Job, bundles: dict[str, Any]) -> dict[str, Any]:
    return {name: bundles[file] for name, file in job.files.items()}


def connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: in the clone, pip install ".[cluster]"') from None
    client: Any = distributed.Client
    try:
        return client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}): "
            "start one with `dask scheduler`, and give the address that it prints"
        ) from None


def _do_job_unless_cancelled(job: Job, bundles: dict[str, Bundle], expected_version: str) -> Row:
    """When a sweep stops, Dask only marks its running tasks. Their processes must end too."""
    import distributed

    dask: Any = distributed
    worker, process, done = dask.get_worker(), clean_process(anew=True), Event()
    key = worker.get_current_task()

    def watch() -> None:
        while not done.wait(0.1):
            task = worker.state.tasks.get(key)
            if task is None or task.state == "cancelled":
                process.close()
                return

    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return do_job(job, bundles, expected_version)
    finally:
        done.set()
        watcher.join()


def run_on_cluster(
    jobs: list[Job], bundles: dict[str, Bundle], client: Any, note: Callable[[str], None]
) -> Finished:
    """Dask gives a dead worker's jobs to the others."""
    import distributed

    dask: Any = distributed
    if not client.nthreads():
        note(f"waiting for workers: start some with `dask worker {client.scheduler.address}`")
    # A task for each bundle sends it once and, unlike scattered data, outlives its worker.
    shipped = {file: client.submit(dict, list(bundle.items())) for file, bundle in bundles.items()}
    futures = {}
    for place, job in enumerate(jobs):
        arguments = (job, _needed(job, shipped), version("radionet"))
        futures[
            client.submit(_do_job_unless_cancelled, *arguments, pure=False, priority=-place)
        ] = job
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we report its errors
    for future in dask.as_completed(futures, loop=client.loop):
        job = futures.pop(future)
        try:
            row = future.result()
        except dask.KilledWorker:
            error = "every worker that tried it died"
            row = make_row(job, {"status": "crashed", "correct": False, "error": error})
        except InputError:
            raise
        except (CancelledError, Exception) as error:
            raise LateInputError(
                f"the cluster failed ({type(error).__name__}: {error}): check that it is up and "
                "has radionet installed; the same command then does what is missing"
            ) from None
        yield job, row
