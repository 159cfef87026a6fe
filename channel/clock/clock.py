"""The clock: it jumps to the next round in which a device is due, and resumes that device."""

import asyncio
import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context
from heapq import heappop, heappush
from time import monotonic
from typing import Any, Final

# The loop gets a turn this often, for Ctrl-C, progress bars and other tasks.
_SLICE_SECONDS = 0.05

# Cyclic garbage is collected once the run has gone on for this many times the last collection.
# That wait doubles while collections find nothing, unless objects pile up meanwhile.
_RUN_PER_COLLECTION, _LONGEST_WAIT = 30, 240
_PILE_A_DEVICE = 100

_ONE_AT_A_TIME = "started an action during another: a radio does one thing at a time, so await each"
_CANCELLED = "an action was cancelled: rounds are not wall time, so use no asyncio timeouts on them"


@contextmanager
def collector_paused() -> Iterator[bool]:
    """With 10,000 suspended tasks, the cyclic collector took half of the run time.

    Yields whether it was running.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield collecting
    finally:
        if collecting:
            gc.enable()


class _Collector:
    """Keeps a program's cyclic garbage bounded, while the interpreter's collector is paused."""

    def __init__(self, devices: int) -> None:
        self._pile = _PILE_A_DEVICE * (devices + 1000)
        self._wait = _RUN_PER_COLLECTION
        self._due = monotonic() + 4 * _SLICE_SECONDS + devices / 5000

    def collect_if_due(self) -> None:
        start = monotonic()
        if start > self._due or gc.get_count()[0] > self._pile:
            is_worthwhile = gc.collect() > self._pile / 100
            self._wait = (
                _RUN_PER_COLLECTION if is_worthwhile else min(_LONGEST_WAIT, 2 * self._wait)
            )
            self._due = start + self._wait * (monotonic() - start)


class Gate:
    """Where one device's task waits: as much of a Future as a Task needs, and reusable.

    A Future per round, each resumed by a loop callback of its own, measured twice as slow.
    """

    __slots__ = ("_asyncio_future_blocking", "_loop", "clock", "context", "done", "owner", "wake")

    def __init__(self, clock: "Clock", owner: Any) -> None:
        self._loop = clock.loop
        self._asyncio_future_blocking = True
        self.clock = clock
        self.owner = owner
        self.done = False
        self.wake: Callable[[Gate], None] | None = None
        self.context: Context

    def add_done_callback(self, wake: Callable[["Gate"], None], *, context: Context) -> None:
        self._asyncio_future_blocking = True
        if self.wake is not None:
            self.clock.fail(self, _ONE_AT_A_TIME)
            self._loop.call_soon(self.wake, _Cancelled, context=self.context)  # type: ignore[arg-type]
        self.wake = wake
        self.context = context

    result: Final = int  # The task calls this and drops the value; a builtin is the cheapest.

    def cancel(self, msg: object = None) -> bool:
        self.clock.fail(self, _CANCELLED)
        wake, self.wake = self.wake, None
        if wake is not None:
            self._loop.call_soon(wake, self, context=self.context)
        return False  # The task then raises CancelledError itself when it wakes.


class _Cancelled:
    """Wakes a task with CancelledError."""

    @staticmethod
    def result() -> None:
        raise asyncio.CancelledError


class Pause(tuple[Gate]):
    """``await Pause((gate,))`` hands the gate to the task, with no Python frame in between."""

    __slots__ = ()
    __await__: Any = tuple.__iter__


class Halt(Exception):
    """Why the run cannot go on, and at whose gate."""

    def __init__(
        self, gate: Gate, reason: str, cause: BaseException | None, round: int | None
    ) -> None:
        self.owner = gate.owner
        self.round: int = gate.owner.round if round is None else round
        self.phase: str = getattr(cause, "_radionet_phase", gate.owner.phase)
        self.reason = reason
        self.cause = cause


class Clock:
    def __init__(self, max_rounds: int | None, patience: float) -> None:
        self.loop = asyncio.get_running_loop()
        self.now = 0
        self.due: dict[int, list[Gate]] = {}
        self.limit = float("inf") if max_rounds is None else max_rounds
        self.halt: BaseException | None = None
        self.latest: Gate | None = None
        self.resumed: Gate | None = None  # whose task is taking a step right now
        self.seen = monotonic()  # when the clock last had the processor
        self._rounds: list[int] = []
        self._patience = patience

    def book(self, gate: Gate, round: int) -> None:
        """Resume the gate's device once every round before `round` is decided."""
        waiting = self.due.get(round)
        if waiting is None:
            self.due[round] = [gate]
            heappush(self._rounds, round)
        else:
            waiting.append(gate)

    def decide(self, round: int) -> None:
        """This round is over. In the fast medium, each listener works out its own feedback."""

    def fail(
        self, gate: Gate, reason: str, cause: BaseException | None = None, round: int | None = None
    ) -> None:
        if self.halt is None:
            self.halt = Halt(gate, reason, cause, round)

    async def run(self, gates: list[Gate], tick: Callable[[], None]) -> None:
        """The clock's task. It ends when no device is due, or with `halt` set."""
        with collector_paused() as collecting:
            await self._wait_for(gates)
            collector = _Collector(len(gates))
            while self._rounds and self.halt is None:
                # A task cannot step another task, so the work is done in a plain loop callback.
                finished: asyncio.Future[list[Gate]] = self.loop.create_future()
                self.loop.call_soon(self._run_slice, finished)
                await self._wait_for(await finished)
                tick()
                if collecting:
                    collector.collect_if_due()

    def _run_slice(self, finished: "asyncio.Future[list[Gate]]") -> None:
        if finished.cancelled():
            return
        strays: list[Gate] = []
        try:
            self.seen = monotonic()
            deadline = self.seen + _SLICE_SECONDS
            while self._rounds and not strays and self.halt is None and monotonic() < deadline:
                strays = self._resume_next()
        except BaseException as error:  # Ctrl-C lands here under a loop with no handler for it.
            self.halt = error
        self.resumed = None
        if not finished.done():
            finished.set_result(strays)

    def _resume_next(self) -> list[Gate]:
        """Resume all who are due next; return those who then awaited something else."""
        round = heappop(self._rounds)
        gates = self.due.pop(round)
        self.latest = gates[0]
        if round > self.limit:
            reason = f"passed the limit of {self.limit} rounds: raise it, or end sooner"
            self.fail(gates[0], reason, None, int(self.limit))
            return []
        if round > self.now:
            self.now = round
            self.decide(round - 1)
        strays = []
        for gate in gates:
            wake = gate.wake
            if wake is not None:
                gate.wake = None
                self.resumed = gate
                gate.context.run(wake, gate)
                if gate.wake is None and not gate.done:
                    if self.halt is not None and not isinstance(self.halt, Halt):
                        break  # Ctrl-C: the next device may never await either
                    strays.append(gate)
        return strays

    async def _wait_for(self, strays: list[Gate]) -> None:
        """Hold the clock until these devices are back at their gates."""
        turns, count, since = 0, len(strays), monotonic()
        while strays and self.halt is None:
            await asyncio.sleep(0 if turns < 100 else 0.001)
            turns += 1
            strays = [gate for gate in strays if gate.wake is None and not gate.done]
            if len(strays) < count or turns < 100:
                count, since = len(strays), monotonic()
            elif monotonic() - since > self._patience:
                self.fail(
                    strays[0],
                    f"waited {self._patience:g} s on something that is not the radio: "
                    "await only the device's own actions, such as device.sleep(rounds)",
                )
