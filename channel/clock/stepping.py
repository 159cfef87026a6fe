"""How the clock resumes a device. Every use of asyncio's private names is in this file.

A device's task waits at its gate from start to end, while the clock steps the task's coroutine.
That takes half the time of waking the task. Where asyncio lacks the names for it, the plain gate
wakes the task after all.
"""

import asyncio
from collections.abc import Awaitable, Callable, Generator
from contextlib import suppress
from contextvars import Context
from typing import Any, Final

_ONE_AT_A_TIME = "started an action during another: a radio does one thing at a time, so await each"
_CANCELLED = "an action was cancelled: rounds are not wall time, so use no asyncio timeouts on them"


class Gate:
    """Where a device waits for the clock. This plain kind takes a Future each time."""

    __slots__ = ("context", "done", "owner", "waiter")

    def __init__(self, owner: Any) -> None:
        self.owner = owner  # the device's station
        self.context: Context  # of the device's task
        self.done = False
        self.waiter: Any = None

    @property
    def is_away(self) -> bool:
        """Whether the device awaits something other than its radio."""
        return self.waiter is None and not self.done

    def pause(self) -> Awaitable[None]:
        """What the device awaits, again and again. Its own task asks for this once."""
        return self

    def __await__(self) -> Generator[Any, None, None]:
        self._evict(_ONE_AT_A_TIME)
        self.waiter = asyncio.get_running_loop().create_future()
        try:
            yield from self.waiter
        except asyncio.CancelledError:
            self.fail(_CANCELLED)
            raise

    @staticmethod
    def resume(gates: list[Any]) -> list["Gate"]:
        """Let these devices go on. Returns those that are not back at their gates yet."""
        for gate in gates:
            gate._release()
        return gates

    def unplug(self) -> None:
        self.done, self.owner = True, None

    def _release(self) -> None:
        waiter, self.waiter = self.waiter, None
        if waiter is not None and not waiter.done():
            waiter.set_result(None)

    def _evict(self, reason: str) -> None:
        waiter, self.waiter = self.waiter, None
        if waiter is not None:
            self.fail(reason)
            waiter.cancel()

    def fail(self, reason: str, cause: BaseException | None = None) -> None:
        """End the run, unless the device has stopped."""
        if not self.done:
            self.owner.clock.fail(self.owner, reason, cause)


class _Pause(list[Gate]):
    """To await this yields the gate, with no Python frame in between."""

    __slots__ = ()
    __await__: Any = list.__reversed__  # a tenth quicker than any `__iter__`


class SteppedGate(Gate):
    """As much of a Future as a Task needs. `waiter` is for a task that the program made itself."""

    __slots__ = ("_asyncio_future_blocking", "_loop", "other", "send", "task", "wake")
    result: Final = int  # The task calls this and drops the value.

    def __init__(self, owner: Any) -> None:
        super().__init__(owner)
        self._loop = asyncio.get_running_loop()
        self._asyncio_future_blocking = True
        self.wake: Callable[[Any], None] | None = None  # of the device's task, while it waits here
        self.other: asyncio.Future[Any] | None = None  # what that task was given to wait for
        self.send: Callable[[None], Any]
        self.task: Any

    @property
    def is_away(self) -> bool:
        return self.wake is None and super().is_away

    def pause(self) -> Awaitable[None]:
        self.task = asyncio.current_task()
        return _Pause((self,))

    def add_done_callback(self, wake: Callable[[Any], None], *, context: Context) -> None:
        self._asyncio_future_blocking = True
        self._evict(_ONE_AT_A_TIME)
        task: Any = asyncio.current_task()
        if task is self.task:
            self.wake, self.other = wake, None
            self.send = task.get_coro().send
        else:
            self.waiter = self._loop.create_future()
            self.waiter.add_done_callback(wake, context=context)
            self.send = self._wake_instead

    def cancel(self, msg: object = None) -> bool:
        self._evict(_CANCELLED)
        if self.wake is None:
            return self.other is not None and self.other.cancel(msg)
        self.fail(_CANCELLED)
        self._hand_over(None)
        return False  # The task then raises CancelledError itself when it wakes.

    @staticmethod
    def resume(gates: list[Any]) -> list[Gate]:
        loop, own, current = asyncio.get_running_loop(), asyncio.current_task(), _current
        away: list[Gate] = []
        try:
            for gate in gates:
                current[loop] = gate.task
                if (awaited := gate.context.run(gate.send, None)) is not gate:
                    gate._hand_over(awaited)
                    if gate.owner.clock.is_interrupted:
                        break  # the next device may never await either
                    if not gate.done:
                        away.append(gate)
        finally:
            current[loop] = own
        return away

    def unplug(self) -> None:
        super().unplug()
        self.send = self.task = self.wake = None  # type: ignore[assignment]

    def _hand_over(self, awaited: Any) -> None:
        """The device's task goes on by itself, once it has what the program awaited."""
        wake, self.wake, self.send = self.wake, None, self._wake_instead
        if wake is None:
            return
        if asyncio.isfuture(awaited) and awaited.get_loop() is self._loop:
            self.other, awaited._asyncio_future_blocking = awaited, False
            awaited.add_done_callback(wake, context=self.context)
            return
        if awaited is not None:
            self.fail("awaited something of another event loop: await the device's own actions")
            self.task.cancel()
        self._loop.call_soon(wake, self, context=self.context)

    def _wake_instead(self, _: None) -> Gate | None:
        if self.wake is not None:
            self._evict(_ONE_AT_A_TIME)
            return self
        self._release()
        return None


class _Swapping:
    """From Python 3.14, a function sets the current task. Before that, a dict holds it."""

    __setitem__: Any = getattr(asyncio.tasks, "_swap_current_task", None)


_current: Any = None


def kind_of_gate() -> type[Gate]:
    """The stepped one, if a way to set ``asyncio.current_task()`` is seen to work."""
    global _current
    loop, own, stand_in = asyncio.get_running_loop(), asyncio.current_task(), object()
    held = vars(asyncio.tasks).get("_current_tasks", {})
    current = held if loop in held else _Swapping()
    try:
        current[loop] = stand_in
    except TypeError:
        return Gate
    is_set = asyncio.current_task() is stand_in
    current[loop] = own
    if is_set:
        _current = current
    return SteppedGate if is_set else Gate


def abandon(task: Any) -> None:
    """Make the loop forget a task that will never run again, or asyncio.run would wait for it."""
    with suppress(AttributeError):
        task._log_destroy_pending = False
        asyncio.tasks._unregister_task(task)
