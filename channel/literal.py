"""The model, written to be read. The fast medium is tested against this one.

In each round every device transmits, listens or sleeps. The medium collects these actions, and
answers each awake device by the rules of `rules.py`. It skips only the rounds in which all sleep.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from ..devices.feedback import COLLISION, Feedback, Heard, Message, Part, by_offset
from ..devices.patterns import Pattern, to_offsets
from .clock.clock import Clock
from .clock.station import Station
from .models.model import Round
from .models.rules import RuleError, Rules
from .step import Observer, Step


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
        self.awake: dict[Station, tuple[int, list[Part]]] = {}  # each one's channel, and sends
        self.feedback: dict[Station, tuple[Feedback | None, Round]] = {}

    def decide(self, round: int) -> None:
        """The clock's task calls this once every device has chosen its action for the round."""
        rules, awake = self.rules, self.awake
        self.awake, self.feedback = {}, {}
        air = {channel: rules.open_round(round, {}) for channel, _ in awake.values()}
        for station, (channel, sends) in awake.items():
            for _, payload in sends:
                air[channel].sent[station.node] = payload
        for station, (channel, sends) in awake.items():
            feedback = None
            try:
                if not sends:
                    feedback = rules.listen(station.node, air[channel]).feedback
                elif rules.is_answered(payload := sends[0][1]):
                    feedback = rules.answer(station.node, payload, air[channel]).feedback
            except RuleError as error:
                station.blame(error)
            self.feedback[station] = feedback, air[channel]


class LiteralStation(Station):
    """A device's side: one action a round, and after each a wait for the medium."""

    clock: LiteralMedium

    async def window(
        self,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
        channel: int,
    ) -> Heard:
        """A window is nothing but its single rounds."""
        start = self.round
        payloads = by_offset(sends)
        messages: list[Part] = []
        answers: list[Part] = []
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
            sent: list[Part] = [(1, payloads[offset])] if offset in payloads else []
            heard = await self._be_awake(sent, channel)
            messages += [((offset,), payload) for _, payload in heard._parts]
            answers += [((offset,), answer) for _, answer in heard._answers]
            collisions += [offset for _ in heard.collisions]
        if self.round < start + length or not length:
            await self._sleep_until(start + length)
        return Heard(messages, tuple(collisions), answers)

    async def _sleep_until(self, round: int) -> None:
        crash = self.clock.rules.faults.crashes.get(self.node, round)
        self.round = min(round, crash)
        if crash < round:
            await self.die("crash")
        await self.wait_for_clock()

    async def _be_awake(self, sends: list[Part], channel: int) -> Heard:
        """Transmit for one round or, with nothing to send, listen."""
        medium, round = self.clock, self.round
        if medium.now < round:  # the device starts late
            await self.wait_for_clock()
        if cause := medium.rules.faults.cause_of_death(self.node, round, self.energy + 1):
            await self.die(cause)
        medium.awake[self] = channel, sends
        self.round += 1
        self.energy += 1
        self.transmitted += len(sends)
        await self.wait_for_clock()
        if medium.halt is not None:  # perhaps the rule failed
            await self.wait_for_clock()
        feedback, air = medium.feedback[self]
        if sends:
            heard = Heard(answers=[] if feedback is None else [(1, feedback)])
        else:
            parts = [(1, feedback.payload)] if isinstance(feedback, Message) else []
            heard = Heard(parts, int(feedback is COLLISION))
        if observer := medium.observers.get(self.node):
            around = (medium.rules, self.node, ([] if feedback is None else [air]).copy)
            action = (sends, 0 if sends else None, False, channel)
            observer(Step(round, 1, self.phase, heard, *action, around))
        return heard
