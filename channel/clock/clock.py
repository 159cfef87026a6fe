"""The clock: it jumps to the next round in which a device is due, and resumes that device."""

import asyncio
import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from heapq import heappop, heappush
from time import monotonic
from typing import Any

from .stepping import Gate, kind_of_gate

# The loop gets a turn this often, for Ctrl-C, progress bars and other tasks.
_SLICE_SECONDS = 0.05

# Cyclic garbage is collected once the run has gone on for this many times the last collection.
# That wait doubles while collections find nothing, unless objects pile up meanwhile.
_RUN_PER_COLLECTION, _LONGEST_WAIT = 30, 240
_PILE_A_DEVICE = 100
# Most collections look only at new objects: all those of the libraries take 0.1 s.
_YOUNG_PER_FULL = 4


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
        self._collections = 0
        self._due = monotonic() + 4 * _SLICE_SECONDS + devices / 5000

    def collect_if_due(self) -> None:
        start = monotonic()
        if start > self._due or gc.get_count()[0] > self._pile:
            self._collections += 1
            found = gc.collect(0 if self._collections % _YOUNG_PER_FULL else 2)
            longer = min(_LONGEST_WAIT, 2 * self._wait)
            self._wait = _RUN_PER_COLLECTION if found > self._pile / 100 else longer
            self._due = start + self._wait * (monotonic() - start)


class Halt(Exception):
    """Why the run cannot go on, and at whose station."""

    def __init__(
        self, station: Any, reason: str, cause: BaseException | None, round: int | None
    ) -> None:
        self.node = station.node
        self.round: int = station.round if round is None else round
        self.phase: str = getattr(cause, "_radionet_phase", station.phase)
        self.reason = reason
        self.cause = cause


class Clock:
    def __init__(self, max_rounds: int | None, patience: float) -> None:
        self.kind_of_gate = kind_of_gate()
        self.now = 0
        self.decide: Callable[[int], None]  # the medium's: all rounds up to this one are over
        self.due: dict[int, list[Gate]] = {}
        self.limit = float("inf") if max_rounds is None else max_rounds
        self.away: list[Gate] = []  # the clock stands still until these are at their gates
        self.halt: BaseException | None = None
        self.latest: Gate | None = None
        self.seen = monotonic()  # when the clock last had the processor
        self._rounds: list[int] = []
        self._patience = patience

    @property
    def is_interrupted(self) -> bool:
        return self.halt is not None and not isinstance(self.halt, Halt)

    def book(self, gate: Gate, round: int) -> None:
        """Resume the gate's device once every round before `round` is decided."""
        waiting = self.due.get(round)
        if waiting is None:
            self.due[round] = [gate]
            heappush(self._rounds, round)
        else:
            waiting.append(gate)

    def fail(
        self, at: Any, reason: str, cause: BaseException | None = None, round: int | None = None
    ) -> None:
        if self.halt is None:
            self.halt = Halt(at, reason, cause, round)

    async def run(self, tick: Callable[[], None]) -> None:
        """The clock's task. It ends when no device is due, or with `halt` set."""
        with collector_paused() as collecting:
            collector = _Collector(len(self.away))
            await self._wait()
            while self._rounds and self.halt is None:
                try:
                    await self._run_slice()
                except (KeyboardInterrupt, SystemExit) as error:  # a task must not raise these
                    self.halt = error
                await asyncio.sleep(0)
                tick()
                if collecting:
                    collector.collect_if_due()

    async def _run_slice(self) -> None:
        self.seen = monotonic()
        deadline, resume = self.seen + _SLICE_SECONDS, self.kind_of_gate.resume
        while self._rounds and self.halt is None and monotonic() < deadline:
            round = heappop(self._rounds)
            gates = self.due.pop(round)
            self.latest = gates[0]
            if round > self.limit:
                cure = "raise it, or use a duration (--duration) to end the run with no error"
                reason = f"passed the limit of {self.limit} rounds: {cure}"
                return self.fail(gates[0].owner, reason, None, int(self.limit))
            if round > self.now:
                self.now = round
                self.decide(round - 1)
            self.away += resume(gates)
            if self.away:
                await self._wait()

    async def _wait(self) -> None:
        away = self.away
        turns, count, since = 0, len(away), monotonic()
        while away and self.halt is None:
            await asyncio.sleep(0 if turns < 100 else 0.001)
            turns += 1
            away[:] = [gate for gate in away if gate.is_away]
            if len(away) < count or turns < 100:
                count, since = len(away), monotonic()
            elif monotonic() - since > self._patience:
                self.fail(
                    away[0].owner,
                    f"waited {self._patience:g} s on something that is not the radio: "
                    "await only the device's own actions, such as device.sleep(rounds)",
                )
