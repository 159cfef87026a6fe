"""A hunt as a test."""

import asyncio
import os
import threading
import warnings
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import networkx as nx

from ..hunting.hunter import NO_CHECK, PATIENCE, UP_TO, Hunter
from ..hunting.result import HuntResult
from ..problems.scenario import Scenario
from ..running.runner import read_request

# A run catches warnings, and Python's filters for those are shared by all threads.
_one_at_a_time = threading.Lock()


async def hunt(
    problem: str | Scenario | Callable[..., Awaitable[Any]],
    graph: "str | os.PathLike[str] | nx.Graph[Any] | None" = None,
    *,
    up_to: int = UP_TO,
    runs: int | None = None,
    patience: float = PATIENCE,
    out: str | os.PathLike[str] | None = None,
    **options: Any,
) -> HuntResult:
    """As ``radionet hunt``, with the arguments of `run`. Returns what it tried.

    A failure raises an AssertionError with the smallest graph that was found, the seed and the
    command that repeats the run. Its `result` has the keys of ``--json`` as attributes.
    """
    __tracebackhide__ = True  # pytest then shows the test's line, and not this function
    is_called_off = threading.Event()

    def progress(text: str, done: float, total: float | None) -> None:
        if is_called_off.is_set():
            raise KeyboardInterrupt

    request = read_request(problem, "" if graph is None else graph, options)
    hunter = Hunter(request, up_to, runs, patience, progress)
    folder = None if out is None else Path(out)
    hunter.require_folder(folder)

    def work() -> None:
        with _one_at_a_time, suppress(KeyboardInterrupt):
            if hunter.hunt().found and folder is not None:
                hunter.store(folder)

    job = asyncio.ensure_future(asyncio.to_thread(work))
    try:
        await asyncio.shield(job)
    except BaseException as error:
        is_called_off.set()
        if not job.done():
            await asyncio.wait([job])
            error.add_note(str(hunter.result))
        raise
    result = hunter.result
    if result.found:
        failure = AssertionError("\n".join(filter(None, [str(result), result.traceback])))
        vars(failure)["result"] = result
        raise failure
    if result.interrupted:  # by the program itself, or its debugger
        raise KeyboardInterrupt
    if NO_CHECK in result.notes:
        warnings.warn(NO_CHECK, stacklevel=2)
    return result
