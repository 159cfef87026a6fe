"""The clock: it jumps to the next round in which a device is due, and resumes that device."""

import asyncio
from collections.abc import Callable
from heapq import heappop, heappush
from time import monotonic
from typing import Any

from .collector import collector_paused, collectors
from .stepping import Gate, kind_of_gate

# The loop gets a turn this often, for Ctrl-C, progress bars and other tasks.
_SLICE_SECONDS = 0.05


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
        with collector_paused() as was_collecting:
            collecting = collectors(len(self.away)) if was_collecting else []
            await self._wait()
            while self._rounds and self.halt is None:
                try:
                    await self._run_slice()
                except (KeyboardInterrupt, SystemExit) as error:  # a task must not raise these
                    self.halt = error
                await asyncio.sleep(0)
                tick()
                for collector in collecting:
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
