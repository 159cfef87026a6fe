"""One device's connection to the fast medium: an air to post to, and a receiver.

A transmission is posted at once, even ahead of the clock, so sleeping and transmitting need not
suspend a task. Whoever is to get feedback suspends until all others have decided those rounds.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from ...devices.feedback import NOTHING_HEARD, Heard, Part
from ...devices.patterns import Pattern
from ..clock.clock import Clock
from ..clock.station import Station
from ..models.rules import RuleError
from .air import Air, Receiver

# A device waits for the clock after this many actions that need no answer. That bounds the
# transmissions in flight, and keeps an endless sender interruptible.
RUN_AHEAD = 64


class Port(Station):
    __slots__ = ("air", "credit", "is_answered", "receiver")

    def __init__(
        self, node: Hashable, clock: Clock, start: int, air: Air, receiver: Receiver
    ) -> None:
        super().__init__(node, clock, start)
        self.air = air
        self.receiver = receiver
        self.credit = RUN_AHEAD
        self.is_answered: Callable[[Any], bool] | None = None  # if any sender gets feedback

    async def window(
        self,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
        channel: int,
    ) -> Heard:
        start, air = self.round, self.air
        self.round = end = start + length
        for pattern, payload in sends:
            air.post((start, end, pattern, payload, self.node, channel))
            sent = pattern.bit_count() if isinstance(pattern, int) else len(pattern)
            self.energy += sent
            self.transmitted += sent
        if listen == 0 and not (self.is_answered and sends and self.is_answered(sends[0][1])):
            self.credit -= 1
            if not self.credit:
                await self.wait_for_clock()
            return NOTHING_HEARD
        air.deaf_before = start
        due = self.clock.due
        if end in due:
            due[end].append(self.gate)
        else:
            self.clock.book(self.gate, end)
        await self.pause
        try:
            heard, listened = air.serve(
                self.receiver, start, length, sends, listen, until_message, channel
            )
        except RuleError as error:
            await self.stop_run(error)
        self.energy += listened
        return heard

    async def sleep(self, rounds: int) -> None:
        self.round += rounds
        self.credit -= 1
        if not self.credit:
            await self.wait_for_clock()

    async def wait_for_clock(self) -> None:
        self.credit = RUN_AHEAD
        self.air.forget(self.round)
        await super().wait_for_clock()

    def close(self) -> None:
        super().close()
        self.air.forget()
