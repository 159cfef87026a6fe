"""One device's connection to the fast medium.

A transmission is posted at once, even ahead of the clock, so sleeping and transmitting need not
suspend a device. Whoever is to get feedback waits until all others have decided those rounds, and
then works it out from what its air holds.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ...devices.action import Action, in_pieces
from ...devices.feedback import NOTHING_HEARD, SILENCE, Feedback, Heard, Message
from ..clock.station import Station
from ..models.model import Round
from ..models.rules import RuleError
from ..step import Step
from .air import Air, Burst, Receiver
from .receivers import by_rule

# A device waits for the clock after this many actions that need no answer. That bounds the
# transmissions in flight, and keeps an endless sender interruptible.
RUN_AHEAD = 64
_NEVER = 1 << 200

# These take half the time of a call of the class.
_new: Callable[..., Message] = tuple.__new__
_blank = object.__new__


class Port(Station):
    __slots__ = (
        *("air", "counts", "credit", "deaf_before", "due", "inbox", "is_attended", "looks_always"),
        *("neighbours", "receiver"),
    )

    neighbours: Sequence[Any]

    def connect(self, air: Air, receiver: Receiver | None, looks_always: bool) -> None:
        """With no `receiver`, the rules are asked about each busy round."""
        model = self.rules.model
        self.air, self.receiver, self.due = air, receiver, self.clock.due
        self.inbox: list[Burst] = []
        self.deaf_before, self.credit = self.round, RUN_AHEAD
        self.counts = receiver is not None and self.observer is None
        # A silent round, or a transmission, needs no further thought unless these say so.
        self.looks_always = looks_always or self.observer is not None
        is_watched = self.observer is not None or self.meter is not None
        self.is_attended = is_watched or model.informs_senders or model.exchanges

    async def listen(self, channel: int) -> Feedback:
        now = self.round
        if now >= self.safe_until:
            await self.survive(Action(1, listen=None))
        self.deaf_before = now
        self.round = end = now + 1
        try:
            self.due[end].append(self.gate)
        except KeyError:
            self.clock.book(self.gate, end)
        await self.pause
        self.energy += 1
        if self.inbox or self.looks_always:
            try:
                return self._hear(now, channel)
            except RuleError as error:
                await self.stop_run(error)
        return SILENCE

    def _hear(self, now: int, channel: int) -> Feedback:
        rules = self.rules
        if self.counts:
            arriving = self.air.arriving(self, now, channel)
            if not arriving:
                return SILENCE
            is_lone = len(arriving) == 1
            feedback = _new(Message, (arriving[0].payload,)) if is_lone else rules.several
            if rules.is_lossy and isinstance(feedback, Message):
                sender = arriving[0].sender if is_lone else None
                feedback = SILENCE if rules.loses(sender, self.node, now) else feedback
        else:
            round = self.air.round(self, now, channel)
            feedback = rules.listen(self.node, round).feedback
            if self.observer is not None:
                self.report_round(Action(1, (), None, False, channel), feedback, round)
        if self.meter is not None and isinstance(feedback, Message):
            self.meter.heard(self.node, now, 1, feedback.payload)
        return feedback

    async def transmit(self, payload: Any, channel: int) -> Feedback | None:
        now = self.round
        if now >= self.safe_until:
            await self.survive(Action(1, ((1, payload),)))
        self.round = now + 1
        self.energy += 1
        self.transmitted += 1
        (self.air.held.get(now) or self.air.hold(now)).extend((self, payload, channel))
        if self.is_attended:
            if self.rules.is_answered(payload):
                return await self._answered(now, payload, channel)
            self._report_sent(payload, channel, None, None)
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()
        return None

    async def _answered(self, now: int, payload: Any, channel: int) -> Feedback:
        self.deaf_before = now
        self.clock.book(self.gate, self.round)
        await self.pause
        round = self.air.round(self, now, channel)
        try:
            feedback = self.rules.answer(self.node, payload, round).feedback
        except RuleError as error:
            await self.stop_run(error)
        self._report_sent(payload, channel, feedback, round)
        return feedback

    def _report_sent(
        self, payload: Any, channel: int, answer: Feedback | None, round: Round | None
    ) -> None:
        if self.meter is not None:
            self.meter.sent(self.node, self.round - 1, 1, payload, answer)
        if self.observer is not None:
            self.report_round(Action(1, ((1, payload),), channel=channel), answer, round)

    async def sleep(self, rounds: int) -> None:
        end = self.round + rounds
        while end > self.safe_until and self.round < end:
            self.round += await self.survive(Action(end - self.round))
        self.round = end
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()

    async def window(self, action: Action) -> Heard:
        start, air, sends = self.round, self.air, action.sends
        end = start + action.length
        if end > self.safe_until and await self.survive(action) < action.length:
            return await in_pieces(action, self.survive, self.window)
        action.start, self.round = start, end
        for pattern, payload in sends:
            burst = _blank(Burst)
            burst.start, burst.end, burst.pattern = start, end, pattern
            burst.payload, burst.sender, burst.channel = payload, self.node, action.channel
            air.post(self, burst)
            sent = pattern.bit_count() if isinstance(pattern, int) else len(pattern)
            self.energy += sent
            self.transmitted += sent
        heard = NOTHING_HEARD
        rounds: Callable[[], Iterable[Round]] = list
        if action.listen != 0 or (self.is_attended and self.rules.answers(action)):
            self.deaf_before = start
            if end in self.due:
                self.due[end].append(self.gate)
            else:
                self.clock.book(self.gate, end)
            await self.pause
            if self.observer is not None:
                rounds = air.recall(self, action)
            if self.receiver is not None:
                heard, listened = air.serve(self, self.receiver, action)
            else:
                busy = air.rounds(self, action)
                try:
                    heard, listened = by_rule(self.rules, self.node, busy, action)
                except RuleError as error:
                    await self.stop_run(error)
            self.energy += listened
        else:
            self.credit -= 1
            if not self.credit:
                await self.wait_for_clock()
        if self.is_attended:
            if self.meter is not None:
                self.meter.window(self.node, action, heard)
            if self.observer is not None and action.is_awake:
                self.observer(Step.of(action, self.phase, heard, (self.rules, self.node, rounds)))
        return heard

    async def survive(self, action: Action) -> int:
        """A window is also cut where a jammer comes or goes, so that its rounds are all alike."""
        safe, rules = await super().survive(action), self.rules
        if self.node in rules.jammed and (
            change := rules.next_change_of_jammers(self.node, self.round)
        ):
            self.safe_until = min(self.safe_until, change)
            return min(safe, change - self.round) if action.is_awake else safe
        return safe

    async def wait_for_clock(self) -> None:
        self.credit, self.deaf_before = RUN_AHEAD, self.round
        if self.inbox:
            self.inbox = [burst for burst in self.inbox if burst.end > self.round]
        await super().wait_for_clock()

    def close(self) -> None:
        super().close()
        self.deaf_before, self.inbox = _NEVER, []

    def unplug(self) -> None:
        super().unplug()
        self.neighbours = ()
        del self.air
