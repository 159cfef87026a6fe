"""Stop a run that has no end."""

import ctypes
import inspect
import sys
import threading
import traceback
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from time import process_time
from types import coroutine
from typing import Any

from ...channel.mistakes.telling import Place, is_own
from ...devices import Device, Program

# Actions, since rounds asleep cost nothing, and a limit in seconds would differ between machines.
MOST_ACTIONS = 100_000
_LOOK_SECONDS = 0.05


class Stuck(KeyboardInterrupt):
    """A device computes and never awaits. Like Ctrl-C, this ends the run at once."""


class Watch:
    """Counts the actions of the programs that it wraps. A thread notices when they cease."""

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.limit: int | None = None
        self.endless: str | None = None  # what was seen of this run, if it passed the limit
        self._steps = 0

    def around(self, program: Program[Any]) -> Program[Any]:
        async def watched(device: Device) -> Any:
            self._steps += 1
            running = program(device)
            if not inspect.isawaitable(running):
                raise TypeError("the program is not async: write `async def program(device)`")
            return await self._count(running if inspect.iscoroutine(running) else _await(running))

        self.endless = None
        return watched

    @coroutine
    def _count(self, running: Any) -> Generator[Any, Any, Any]:
        """As ``await running``."""
        resume, value, left = running.send, None, self.limit or -1
        while True:
            self._steps += 1
            try:
                request = resume(value)
            except StopIteration as end:
                return end.value
            try:
                resume, value = running.send, (yield request)
            except BaseException as error:
                resume, value = running.throw, error
                continue
            if not left:
                self.endless = self.endless or _describe(running, self.limit or 0)
                with suppress(Exception):
                    running.close()
                raise RuntimeError(self.endless)
            left -= 1

    def describe(self, stuck: Stuck) -> str:
        notes = getattr(stuck, "__notes__", ())
        place = next((f"{note[3:]}: " for note in notes if note.startswith("at device")), "")
        return (
            f"{place}the run does not end: the device computed for {self.patience:g} s with no "
            "action. Let its loop await one, or raise --patience"
        )

    @contextmanager
    def guarding(self) -> Iterator[None]:
        """Within this, a device that computes for `patience` seconds gets `Stuck`."""
        done = threading.Event()
        guard = threading.Thread(
            target=self._guard, args=(threading.get_ident(), done), name="radionet-watch"
        )
        guard.start()
        try:
            yield
        finally:
            done.set()
            guard.join()

    def _guard(self, thread: int, done: threading.Event) -> None:
        # The processor's time, so that neither a busy machine nor a debugger counts.
        seen, since = -1, 0.0
        while not done.wait(_LOOK_SECONDS):
            if seen != self._steps or not _is_computing(thread):
                seen, since = self._steps, process_time()
            elif process_time() - since > self.patience:  # and again, if the program catches it
                error = ctypes.py_object(Stuck)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error)


async def _await(awaitable: Any) -> Any:
    return await awaitable


def _is_computing(thread: int) -> bool:
    """Whether this thread is in a device's program, which is not importing a library."""
    frames = traceback.walk_stack(sys._current_frames()[thread])
    for code in (frame.f_code for frame, _ in frames):
        if code.co_filename.startswith("<frozen importlib"):
            return False
        if code.co_filename == __file__ and code.co_name in ("_count", "watched"):
            return True
    return False


def _describe(running: Any, actions: int) -> str:
    place = ""
    while (frame := getattr(running, "cr_frame", None)) is not None:
        if is_own(frame.f_code.co_filename):
            place = f", and is in {Place(frame.f_code.co_filename, frame.f_lineno)}"
        running = running.cr_await
    return (
        f"the run does not end: the device has taken {actions:,} actions{place}. "
        "If it needs more, give --max-rounds; if it should never end, --duration"
    )
