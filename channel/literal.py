"""The model, written to be read. The fast medium is tested against this one.

In each round every device transmits, listens or sleeps. The medium collects these actions, and
answers each listener with a message, silence or a collision. It skips only the rounds in which all
sleep.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from ..devices.feedback import COLLISION, SILENCE, Feedback, Heard, Message, Part
from ..devices.patterns import Pattern, to_offsets
from .clock import Clock
from .models.model import Round
from .rules import Rules
from .station import Station
from .step import Observer, Step, Surroundings


class LiteralMedium(Clock):
    def __init__(
        self,
        rules: Rules,
        observers: Mapping[Hashable, Observer],
        max_rounds: int | None,
        patience: float,
    ) -> None:
        super().__init__(max_rounds, patience)
        self.rules = rules
        self.observers = observers
        self.transmitting: dict[Hashable, Any] = {}  # this round's payloads, by node
        self.listening: list[Hashable] = []
        self.feedback: dict[Hashable, tuple[Feedback, Round]] = {}

    def decide(self, round: int) -> None:
        """The clock's task calls this once every device has chosen its action for the round."""
        air = self.rules.open_round(round, self.transmitting)
        self.feedback = {node: (self.rules.listen(node, air)[0], air) for node in self.listening}
        self.transmitting, self.listening = {}, []


class LiteralStation(Station):
    """A device's side: one action a round, and after each a wait for the medium."""

    clock: LiteralMedium

    async def window(
        self, length: int, sends: Sequence[Part], listen: Pattern | None, until_message: bool
    ) -> Heard:
        """A window is nothing but its single rounds."""
        start = self.round
        payloads = {offset: payload for rounds, payload in sends for offset in to_offsets(rounds)}
        messages: list[Part] = []
        collisions = []

        def awake() -> Iterator[int]:
            offsets = range(length) if listen is None else sorted({*to_offsets(listen), *payloads})
            for offset in offsets:
                if until_message and messages:
                    yield from sorted(later for later in payloads if later >= offset)
                    return
                yield offset

        for offset in awake():
            if self.round < start + offset:
                await self._sleep_until(start + offset)
            feedback = await self._be_awake([(1, payloads[offset])] if offset in payloads else [])
            if isinstance(feedback, Message):
                messages.append(((offset,), feedback.payload))
            elif feedback is COLLISION:
                collisions.append(offset)
        if self.round < start + length or not length:
            await self._sleep_until(start + length)
        return Heard(messages, tuple(collisions))

    async def _sleep_until(self, round: int) -> None:
        crash = self.clock.rules.faults.crashes.get(self.node, round)
        self.round = min(round, crash)
        if crash < round:
            await self.die("crash")
        await self.wait_for_clock()

    async def _be_awake(self, sends: list[Part]) -> Feedback:
        """Transmit for one round or, with nothing to send, listen."""
        medium, round = self.clock, self.round
        if medium.now < round:  # the device starts late
            await self.wait_for_clock()
        if cause := medium.rules.faults.cause_of_death(self.node, round, self.energy + 1):
            await self.die(cause)
        if sends:
            medium.transmitting[self.node] = sends[0][1]
        else:
            medium.listening.append(self.node)
        self.round += 1
        self.energy += 1
        self.transmitted += len(sends)
        await self.wait_for_clock()
        feedback, *air = medium.feedback.get(self.node, (SILENCE,))
        if observer := medium.observers.get(self.node):
            parts = [(1, feedback.payload)] if isinstance(feedback, Message) else []
            heard = Heard(parts, int(feedback is COLLISION))
            around = Surroundings(medium.rules, self.node, air.copy)
            observer(Step(round, 1, self.phase, heard, sends, 0 if sends else None, False, around))
        return feedback
