"""Ctrl-C or SIGTERM while a device's own code has the processor."""

import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from types import CodeType, FrameType
from typing import Any, NoReturn

from .clock import Clock

# The clock looks up this often at least, unless some device never awaits.
_STUCK_SECONDS = 0.5
_OURS = tuple(str(Path(__file__).parents[2] / part / "_")[:-1] for part in ("devices", "channel"))
_put_aside: list[Any] = []  # the tracer that was there, such as coverage's


class _Handler:
    """One serves all the runs that share the main thread, since they may end in any order."""

    def __init__(self, life: CodeType) -> None:
        handlers = {int(each): signal.getsignal(each) for each in (signal.SIGINT, signal.SIGTERM)}
        self.previous = {each: handler for each, handler in handlers.items() if callable(handler)}
        self.clocks: list[Clock] = []
        self._life, self._pressed = life, 0

    def __call__(self, number: int, frame: FrameType | None) -> None:
        frames = [each for each, _ in traceback.walk_stack(frame)]
        codes = [each.f_code for each in frames]
        devices_frames = frames[: codes.index(self._life)] if self._life in codes else None
        if number == signal.SIGINT:
            self._pressed += 1
            seen = max((clock.seen for clock in self.clocks), default=monotonic())
            is_stuck = self._pressed > 1 or monotonic() - seen > _STUCK_SECONDS
            if is_stuck and devices_frames is not None:
                _break_out(devices_frames, KeyboardInterrupt())
        try:
            self.previous[number](number, frame)
        except KeyboardInterrupt as interrupt:
            _break_out(devices_frames or [], interrupt)


@contextmanager
def interruptible(clock: Clock, life: CodeType) -> Iterator[None]:
    """A loop's own handler waits for the next await. This one does not, if none seems to come.

    `life` is the code that runs each device.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    installed = map(signal.getsignal, (signal.SIGINT, signal.SIGTERM))
    handler = next((each for each in installed if isinstance(each, _Handler)), _Handler(life))
    for number in () if handler.clocks else handler.previous:
        signal.signal(number, handler)
    handler.clocks.append(clock)
    try:
        yield
    finally:
        handler.clocks.remove(clock)
        for number, previous in handler.previous.items():
            if not handler.clocks and signal.getsignal(number) is handler:
                signal.signal(number, previous)


def _break_out(frames: list[FrameType], interrupt: KeyboardInterrupt) -> NoReturn:
    """A bare `except:` would swallow the interrupt, so the next line raises it again."""

    def again(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            raise interrupt.with_traceback(None)  # which also ends the tracing
        return again

    if frames and not frames[0].f_code.co_filename.startswith(_OURS):
        _put_aside.append(sys.gettrace())
        for frame in frames:
            frame.f_trace = again
        sys.settrace(_trace_nothing)
    raise interrupt.with_traceback(None)  # a handler's line is not where the device stood


def _trace_nothing(frame: FrameType, event: str, argument: Any) -> None:
    return None


def note_place(error: BaseException, node: Any, round: int) -> None:
    """Say on the error which device it stopped, and in which line."""
    while _put_aside:
        sys.settrace(_put_aside.pop())
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(_OURS)]
    line = f", in {own[-1].filename}, line {own[-1].lineno}" if own else ""
    error.add_note(f"at device {node!r}, round {round}{line}")
