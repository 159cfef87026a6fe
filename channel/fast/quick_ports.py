"""Ports that take single rounds in about a third of the time of windows.

The first two serve the paper's two models on one perfect channel, where no listener needs to know
who sent what.
"""

from typing import Any

from ...devices.feedback import COLLISION, SILENCE, Feedback, Message
from ..models.rules import RuleError
from .air import Inbox
from .port import RUN_AHEAD, Port
from .shared_air import SharedAir, Tap

# With more neighbours than this, looking at their clocks costs more than waiting.
MAX_WATCHED = 12


class QuickPort(Port):
    __slots__ = ("several",)
    air: Inbox
    several: Feedback  # what a collision sounds like

    async def transmit(self, payload: Any, channel: int) -> None:
        now = self.round
        self.round = now + 1
        self.energy += 1
        self.transmitted += 1
        message = tuple.__new__(Message, (payload,))
        for other in self.air.neighbours:
            if other.deaf_before <= now:
                singles = other.singles
                singles[now] = COLLISION if now in singles else message
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()

    async def listen(self, channel: int) -> Feedback:
        air = self.air
        air.deaf_before = now = self.round
        self.round = end = now + 1
        self.credit = RUN_AHEAD
        try:
            self.clock.due[end].append(self.gate)
        except KeyError:
            self.clock.book(self.gate, end)
        await self.pause
        self.energy += 1
        if air.bursts:
            return air.serve(self.receiver, now, 1, (), None, False, 0)[0].at(0)
        singles = air.singles
        if not singles:
            return SILENCE
        if len(singles) > air.singles_limit:
            air.drop_old_singles(now)
        feedback = air.singles.pop(now, SILENCE)
        return self.several if feedback is COLLISION else feedback


class SingleHopPort(Port):
    __slots__ = ("several", "shared")
    air: Tap
    shared: SharedAir
    several: Feedback

    async def transmit(self, payload: Any, channel: int) -> None:
        self.shared.post(self.round, payload, self.node)
        self.round += 1
        self.energy += 1
        self.transmitted += 1
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()

    async def listen(self, channel: int) -> Feedback:
        self.air.deaf_before = now = self.round
        self.round = now + 1
        self.credit = RUN_AHEAD
        self.clock.book(self.gate, now + 1)
        await self.pause
        busy = self.shared.busy.get(now)
        self.energy += 1
        if busy is None:
            return SILENCE
        return Message(*busy.sent.values()) if len(busy.sent) == 1 else self.several


class RulePort(Port):
    """Asks the rules about a single round of the shared air, with no window in between."""

    __slots__ = ()
    air: Tap

    async def listen(self, channel: int) -> Feedback:
        self.air.deaf_before = now = self.round
        self.round = now + 1
        self.clock.book(self.gate, now + 1)
        await self.pause
        self.energy += 1
        shared = self.air.channels[channel]
        round = shared.busy.get(now) or shared.rules.open_round(now, {})
        try:
            return shared.rules.listen(self.node, round).feedback
        except RuleError as error:
            await self.stop_run(error)
