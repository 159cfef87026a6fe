"""The model, written to be read. The fast medium is tested against this one.

In each round every device transmits, listens or sleeps. The medium collects these actions, and
answers each listener with a message, silence or a collision. It skips only the rounds in which all
sleep.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from ..devices.feedback import COLLISION, SILENCE, Feedback, Heard, Message, Part
from ..devices.patterns import Pattern, to_offsets
from .clock import Clock
from .faults import is_dropped, is_lost
from .setting import Setting
from .station import Station
from .step import Step


class Reception(NamedTuple):
    feedback: Feedback
    senders: dict[Hashable, Any]  # which no device gets to know


class LiteralMedium(Clock):
    def __init__(self, setting: Setting, max_rounds: int | None, patience: float) -> None:
        super().__init__(max_rounds, patience)
        self.setting = setting
        self.transmitting: dict[Hashable, Any] = {}  # this round's payloads, by node
        self.listening: list[Hashable] = []
        self.receptions: dict[Hashable, Reception] = {}

    def decide(self, round: int) -> None:
        """The clock's task calls this once every device has chosen its action for the round."""
        self.receptions = {node: self._receive(node, round) for node in self.listening}
        self.transmitting, self.listening = {}, []

    def _receive(self, node: Hashable, round: int) -> Reception:
        setting, air = self.setting, self.transmitting
        senders = {other: air[other] for other in setting.adjacency[node] if other in air}
        if len(senders) > 1 or setting.jammers_around(node):
            return Reception(COLLISION if setting.detect else SILENCE, senders)
        if not senders:
            return Reception(SILENCE, senders)
        ((sender, payload),) = senders.items()
        faults, draw = setting.faults, (setting.seed, setting.ids[node], round)
        if is_lost(faults.loss, *draw) or is_dropped(faults.delivery.get((sender, node), 1), *draw):
            return Reception(SILENCE, senders)
        return Reception(Message(payload), senders)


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
        crash = self.clock.setting.faults.crashes.get(self.node, round)
        self.round = min(round, crash)
        if crash < round:
            await self.die("crash")
        await self.wait_for_clock()

    async def _be_awake(self, sends: list[Part]) -> Feedback:
        """Transmit for one round or, with nothing to send, listen."""
        medium, faults, round = self.clock, self.clock.setting.faults, self.round
        if medium.now < round:  # the device starts late
            await self.wait_for_clock()
        if faults.crashes.get(self.node) == round:
            await self.die("crash")
        if faults.battery == self.energy:
            await self.die("battery")
        if sends:
            medium.transmitting[self.node] = sends[0][1]
        else:
            medium.listening.append(self.node)
        self.round += 1
        self.energy += 1
        self.transmitted += len(sends)
        await self.wait_for_clock()
        reception = medium.receptions.get(self.node, Reception(SILENCE, {}))
        self._tell_observer(round, sends, reception)
        return reception.feedback

    def _tell_observer(self, round: int, sends: list[Part], reception: Reception) -> None:
        setting, (feedback, senders) = self.clock.setting, reception
        if observer := setting.observers.get(self.node):
            parts = [(1, feedback.payload)] if isinstance(feedback, Message) else []
            heard = Heard(parts, int(feedback is COLLISION))
            around = ({round: list(senders)} if senders else {}).copy
            action = (sends, 0 if sends else None, False)
            observer(
                Step(
                    round, 1, self.phase, heard, *action, around, setting.jammers_around(self.node)
                )
            )
