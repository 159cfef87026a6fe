"""The model, written to be read. The fast medium is tested against this one.

In each round every device transmits, listens or sleeps. The medium collects these actions, and
answers each awake device by `models/rules.py`. It skips only the rounds in which all sleep.
"""

from collections.abc import Iterable, Iterator

from ..devices.action import Action
from ..devices.feedback import Feedback, Heard, Part, by_offset
from ..devices.patterns import to_offsets
from .clock.clock import Clock
from .clock.station import Station
from .models.model import Round
from .models.rules import RuleError, Rules


class LiteralMedium:
    def __init__(self, rules: Rules, stations: Iterable["LiteralStation"], clock: Clock) -> None:
        clock.decide = self.decide
        for station in stations:
            station.medium = self
        self.rules = rules
        self.awake: dict[Station, Action] = {}
        self.feedback: dict[Station, tuple[Feedback | None, Round]] = {}

    def decide(self, round: int) -> None:
        """The clock's task calls this once every device has chosen its action for the round."""
        rules, awake = self.rules, self.awake
        self.awake, self.feedback = {}, {}
        air = {action.channel: rules.open_round(round, {}) for action in awake.values()}
        for station, action in awake.items():
            for _, payload in action.sends:
                air[action.channel].sent[station.node] = payload
        for station, action in awake.items():
            feedback, its_air = None, air[action.channel]
            try:
                if not action.sends:
                    feedback = rules.listen(station.node, its_air).feedback
                elif rules.is_answered(payload := action.sends[0][1]):
                    feedback = rules.answer(station.node, payload, its_air).feedback
            except RuleError as error:
                station.blame(error)
            self.feedback[station] = feedback, its_air


class LiteralStation(Station):
    """A device's side: one action a round, and after each a wait for the medium."""

    medium: LiteralMedium

    async def window(self, action: Action) -> Heard:
        """A window is nothing but its single rounds."""
        start, length, listen = self.round, action.length, action.listen
        payloads = by_offset(action.sends)
        messages: list[Part] = []
        answers: list[Part] = []
        collisions = []

        def awake() -> Iterator[int]:
            offsets = range(length) if listen is None else sorted({*to_offsets(listen), *payloads})
            for offset in offsets:
                if action.until_message and messages:
                    yield from sorted(later for later in payloads if later >= offset)
                    return
                yield offset

        for offset in awake():
            await self._sleep_until(start + offset)
            sends: list[Part] = [(1, payloads[offset])] if offset in payloads else []
            single = Action(1, sends, 0 if sends else None, channel=action.channel)
            heard = await self._be_awake(single)
            messages += [((offset,), payload) for _, payload in heard._parts]
            answers += [((offset,), answer) for _, answer in heard._answers]
            collisions += [offset for _ in heard.collisions]
        await self._sleep_until(start + length)
        if not length:
            await self.wait_for_clock()
        return Heard(messages, tuple(collisions), answers)

    async def _sleep_until(self, round: int) -> None:
        while self.round < round:
            self.round += await self.survive(Action(round - self.round))
            if self.round == round:
                await self.wait_for_clock()

    async def _be_awake(self, action: Action) -> Heard:
        """Transmit for one round or, with nothing to send, listen."""
        medium = self.medium
        if self.clock.now < self.round:  # the device starts late
            await self.wait_for_clock()
        await self.survive(action)
        medium.awake[self] = action
        self.round += 1
        self.energy += 1
        self.transmitted += len(action.sends)
        await self.wait_for_clock()
        if self.clock.halt is not None:  # perhaps the rule failed
            await self.wait_for_clock()
        feedback, air = medium.feedback[self]
        heard = self.report_round(action, feedback, None if feedback is None else air)
        if self.meter is not None:
            self.meter.window(self.node, action, heard)
        return heard
