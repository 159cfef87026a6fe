"""Stop a run that has no end."""

import ctypes
import inspect
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from itertools import takewhile
from math import inf
from time import process_time
from typing import Any

from ...channel.mistakes.telling import Place, is_own
from ...devices import Device, Program

# Actions, since rounds asleep cost nothing, and a limit in seconds would differ between machines.
MOST_ACTIONS = 100_000
_ACTIONS = ("transmit", "listen", "exchange", "window", "sleep", "sleep_until")
_LOOK_SECONDS = 0.05


class Stuck(KeyboardInterrupt):
    """A device computes and never awaits. Like Ctrl-C, this ends the run at once."""


class _Endless(BaseException):
    """No Exception, so that the program does not catch it."""


class Watch:
    """Counts the actions of the programs that it wraps. A thread notices when they cease."""

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.endless: str | None = None  # what was seen of this run, if it passed the limit
        self._limit = inf
        self._taken: dict[int, int] = {}  # by ID
        self._steps = 0
        counting = {name: self._counting(getattr(Device, name)) for name in _ACTIONS}
        self._kind = type("Device", (Device,), {"__slots__": (), **counting})

    def reset(self, limit: float) -> None:
        self.endless, self._limit = None, limit

    def around(self, program: Program[Any]) -> Program[Any]:
        async def watched(device: Device) -> Any:
            self._steps += 1
            self._taken[device.id], device.__class__ = 0, self._kind
            running = program(device)
            if not inspect.isawaitable(running):
                raise TypeError("the program is not async: write `async def program(device)`")
            return await running

        self._taken.clear()
        return watched

    def _counting(self, action: Callable[..., Any]) -> Callable[..., Any]:
        taken = self._taken

        @wraps(action)
        def counted(device: Device, *arguments: Any, **keywords: Any) -> Any:
            taken[device.id] = count = taken[device.id] + 1
            if count > self._limit:
                self.endless = self.endless or _describe(self._limit)
                raise _Endless(self.endless)
            self._steps += 1
            return action(device, *arguments, **keywords)

        return counted

    def describe(self, stuck: Stuck) -> str:
        if self.endless:  # and a bare `except:` caught that
            return self.endless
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


def _is_computing(thread: int) -> bool:
    """Whether this thread is in a device's program, which is not importing a library."""
    frames = traceback.walk_stack(sys._current_frames()[thread])
    for code in (frame.f_code for frame, _ in frames):
        if code.co_filename.startswith("<frozen importlib"):
            return False
        if code.co_filename == __file__ and code.co_name == "watched":
            return True
    return False


def _describe(actions: float) -> str:
    frames = traceback.walk_stack(sys._getframe())
    inside = takewhile(lambda each: each[0].f_code.co_name != "watched", frames)
    places = (Place(frame.f_code.co_filename, line) for frame, line in inside)
    place = next((f", and is in {each}" for each in places if is_own(each.file)), "")
    return (
        f"the run does not end: the device has taken {actions:,} actions{place}. "
        "If it needs more, give --max-rounds; if it should never end, --duration"
    )
