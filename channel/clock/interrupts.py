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


@contextmanager
def interruptible(clock: Clock, life: CodeType) -> Iterator[None]:
    """A loop's own handler waits for the next await. This one does not, if none seems to come.

    `life` is the code that runs each device.
    """
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {int(each): signal.getsignal(each) for each in (signal.SIGINT, signal.SIGTERM)}
    previous = {
        each: handler for each, handler in handlers.items() if callable(handler) and is_main
    }
    pressed = 0

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal pressed
        frames = [each for each, _ in traceback.walk_stack(frame)]
        codes = [each.f_code for each in frames]
        devices_frames = frames[: codes.index(life)] if life in codes else None
        if number == signal.SIGINT:
            pressed += 1
            is_stuck = pressed > 1 or monotonic() - clock.seen > _STUCK_SECONDS
            if is_stuck and devices_frames is not None:
                _break_out(devices_frames, KeyboardInterrupt())
        try:
            previous[number](number, frame)
        except KeyboardInterrupt as interrupt:
            _break_out(devices_frames or [], interrupt)

    for number in previous:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number, handler in previous.items():
            if signal.getsignal(number) is handle:
                signal.signal(number, handler)


def _break_out(frames: list[FrameType], interrupt: KeyboardInterrupt) -> NoReturn:
    """A bare `except:` would swallow the interrupt, so the next line raises it again."""

    def again(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            raise interrupt.with_traceback(None)  # which also ends the tracing
        return again

    if sys.gettrace() is None and frames and not frames[0].f_code.co_filename.startswith(_OURS):
        for frame in frames:
            frame.f_trace = again
        sys.settrace(_trace_nothing)
    raise interrupt.with_traceback(None)  # a handler's line is not where the device stood


def _trace_nothing(frame: FrameType, event: str, argument: Any) -> None:
    return None


def note_place(error: BaseException, node: Any, round: int) -> None:
    """Say on the error which device it stopped, and in which line."""
    if sys.gettrace() is _trace_nothing:
        sys.settrace(None)
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(_OURS)]
    line = f", in {own[-1].filename}, line {own[-1].lineno}" if own else ""
    error.add_note(f"at device {node!r}, round {round}{line}")
