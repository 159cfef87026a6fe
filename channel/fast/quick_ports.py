"""Ports that take single rounds in about a third of the time of windows.

The first two serve the paper's two models on one perfect channel, where no listener needs to know
who sent what.
"""

from collections.abc import Sequence
from typing import Any

from ...devices.feedback import COLLISION, SILENCE, Feedback, Message
from ..models.rules import RuleError
from .air import Inbox
from .port import RUN_AHEAD, Port
from .shared_air import SharedAir, Tap

# With more neighbours than this, looking at their clocks costs more than waiting.
MAX_WATCHED = 12


class _Behind:
    round = -1


ALWAYS_WAIT = (_Behind(),)


class QuickPort(Port):
    __slots__ = ("several", "watched")
    air: Inbox
    several: Feedback  # what a collision sounds like
    watched: Sequence[Port | _Behind]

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
        # If every neighbour is past this round already, there is nothing to wait for. That saves
        # a fifth of the time. A task that the program made itself always waits, to be found out.
        waits = True
        for other in self.watched:
            if other.round <= now:
                break
        else:
            self.credit -= 1
            waits = self.credit <= 0 or self.clock.resumed is not self.gate
        if waits:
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
        self.credit -= 1
        clock, shared = self.clock, self.shared
        busy = shared.busy.get(now) if shared.is_large and self.credit > 0 else None
        # No further sender can undo a collision, so there is nothing to wait for.
        if busy is None or len(busy.sent) == 1 or clock.resumed is not self.gate:
            self.credit = RUN_AHEAD
            clock.book(self.gate, now + 1)
            await self.pause
            busy = shared.busy.get(now)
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
