"""One device's connection to the medium, and the count of its energy.

A transmission is posted to the neighbours at once, even ahead of the clock, so sleeping and
transmitting need not suspend a task. A listener suspends until every neighbour has decided all of
its rounds.
"""

from collections.abc import Hashable, Sequence
from typing import Any

from ..devices.feedback import COLLISION, NOTHING_HEARD, SILENCE, Feedback, Heard, Message, Part
from ..devices.log import NO_LOG
from ..devices.patterns import Pattern, cut
from ..devices.radio import OUTSIDE_PHASES, Radio
from .clock import Clock, Gate, Pause
from .reception import Burst, receive, take_singles
from .result import Death

# A device waits for the clock after this many actions that need no answer. That bounds the
# transmissions in flight, and keeps an endless sender interruptible.
_RUN_AHEAD = 64
_MAX_STALLS = 10_000
_NEVER = 1 << 200
# With more neighbours than this, looking at their clocks costs more than waiting.
_MAX_WATCHED = 12


class _Behind:
    round = -1


_ALWAYS_WAIT = (_Behind(),)


class Port(Radio):
    __slots__ = (
        "air",
        "air_limit",
        "booked_energy",
        "booked_round",
        "bursts",
        "clock",
        "credit",
        "deaf_before",
        "death",
        "detect",
        "energy",
        "gate",
        "ledger",
        "log",
        "neighbours",
        "node",
        "pause",
        "stalls",
        "watched",
    )

    def __init__(self, node: Hashable, clock: Clock, detect: bool) -> None:
        self.round = self.energy = self.booked_round = self.booked_energy = 0
        self.phase = OUTSIDE_PHASES
        self.node = node
        self.clock = clock
        self.detect = detect
        self.gate = Gate(clock, self)
        self.pause = Pause((self.gate,))
        self.neighbours: list[Port] = []
        self.watched: Sequence[Port | _Behind] = ()
        self.air: dict[int, Feedback] = {}  # what neighbours sent in single rounds
        self.air_limit = 256
        self.bursts: list[Burst] = []  # what they sent in windows
        self.deaf_before = 0  # this device will never again listen to an earlier round
        self.credit = _RUN_AHEAD
        self.stalls = 0  # waits for the clock in a row, all in the same round
        self.ledger: dict[str, tuple[int, int]] = {}  # phase: (rounds, energy)
        self.log = NO_LOG
        self.death: Death | None = None

    def connect(self, neighbours: list["Port"]) -> None:
        self.neighbours = neighbours
        self.watched = neighbours if len(neighbours) <= _MAX_WATCHED else _ALWAYS_WAIT

    async def transmit(self, payload: Any) -> None:
        now = self.round
        self.round = now + 1
        self.energy += 1
        message = tuple.__new__(Message, (payload,))
        for other in self.neighbours:
            if other.deaf_before <= now:
                air = other.air
                air[now] = COLLISION if now in air else message
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()

    async def listen(self) -> Feedback:
        self.deaf_before = now = self.round
        self.round = end = now + 1
        # If every neighbour is past this round already, there is nothing to wait for. That saves
        # a fifth of the time. A task that the program made itself always waits, to be found out.
        clock = self.clock
        self.credit -= 1
        for other in self.watched:
            if other.round <= now:
                break
        else:
            other = self
        if other is not self or self.credit <= 0 or clock.resumed is not self.gate:
            self.credit = _RUN_AHEAD
            try:
                clock.due[end].append(self.gate)
            except KeyError:
                clock.book(self.gate, end)
            await self.pause
        air = self.air
        if self.bursts:
            heard, _ = receive(self.take_arriving(now, end), 1, (), None, False, self.detect)
            self.energy += 1
            return heard.at(0)
        self.energy += 1
        if not air:
            return SILENCE
        if len(air) > self.air_limit:
            self._drop_old_singles(now)
        feedback = air.pop(now, SILENCE)
        return SILENCE if feedback is COLLISION and not self.detect else feedback

    async def sleep(self, rounds: int) -> None:
        self.round += rounds
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()

    async def window(
        self, length: int, sends: Sequence[Part], listen: Pattern | None, until_message: bool
    ) -> Heard:
        start = self.round
        self.round = end = start + length
        for pattern, payload in sends:
            burst = (start, end, pattern, payload, self.node)
            for other in self.neighbours:
                if other.deaf_before < end:
                    other.bursts.append(burst)
            self.energy += pattern.bit_count() if isinstance(pattern, int) else len(pattern)
        if listen == 0:
            self.credit -= 1
            if not self.credit:
                await self.wait_for_clock()
            return NOTHING_HEARD
        self.deaf_before = start
        self.clock.book(self.gate, end)
        await self.pause
        heard, listened = self.receive(start, length, sends, listen, until_message)
        self.energy += listened
        return heard

    def receive(
        self,
        start: int,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
    ) -> tuple[Heard, int]:
        arriving = self.take_arriving(start, start + length)
        return receive(arriving, length, sends, listen, until_message, self.detect)

    def take_arriving(self, start: int, end: int) -> list[Part]:
        """What the neighbours sent in these rounds. Whatever ends by then is dropped."""
        arriving: list[Part] = []
        if self.air:
            arriving = take_singles(self.air, start, end)
            if len(self.air) > self.air_limit:
                self._drop_old_singles(end)
        later = []
        for burst in self.bursts:
            first, last, pattern, payload, _ = burst
            if last > end:
                later.append(burst)
                if first >= end:
                    continue
            elif first == start:
                arriving.append((pattern, payload))
                continue
            elif last <= start:
                continue
            arriving.append((cut(pattern, start - first, end - first), payload))
        self.bursts = later
        return arriving

    async def wait_for_clock(self) -> None:
        self.credit = _RUN_AHEAD
        self.stalls = self.stalls + 1 if self.deaf_before == self.round else 0
        if self.stalls > _MAX_STALLS:
            self.clock.fail(self.gate, "loops without letting a round pass: sleep 1 or more")
        self.deaf_before = now = self.round
        self.bursts = [burst for burst in self.bursts if burst[1] > now]
        if len(self.air) > self.air_limit:
            self._drop_old_singles(now)
        self.clock.book(self.gate, now)
        await self.pause

    def _drop_old_singles(self, now: int) -> None:
        for round in [round for round in self.air if round < now]:
            del self.air[round]
        self.air_limit = 2 * len(self.air) + 256

    def switch_phase(self, name: str) -> None:
        rounds, energy = self.round - self.booked_round, self.energy - self.booked_energy
        if rounds:
            before = self.ledger.get(self.phase, (0, 0))
            self.ledger[self.phase] = (before[0] + rounds, before[1] + energy)
            self.booked_round, self.booked_energy = self.round, self.energy
            self.log.info("phase_done", rounds=rounds, energy=energy)
        self.phase = name

    def close(self) -> None:
        """The device will do nothing more."""
        self.switch_phase(self.phase)
        self.gate.done = True
        self.deaf_before = _NEVER
        self.bursts = []
        self.air = {}
