"""The one seam between a device and whatever answers it: the medium, a script or a replay."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from .feedback import Feedback, Heard, Part
from .patterns import Pattern
from .payloads import Exchange

OUTSIDE_PHASES = "main"


class Radio(ABC):
    """A device's clock and its antenna. Arguments arrive already checked."""

    __slots__ = ("phase", "round")

    def __init__(self) -> None:
        self.round = 0
        self.phase = OUTSIDE_PHASES

    @abstractmethod
    async def window(
        self,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
        channel: int,
    ) -> Heard:
        """Spend `length` rounds. A `listen` of None means every round without a transmission."""

    async def transmit(self, payload: Any, channel: int) -> Feedback | None:
        heard = await self.window(1, ((1, payload),), 0, False, channel)
        return heard.at(0) if heard._answers else None

    async def listen(self, channel: int) -> Feedback:
        return (await self.window(1, (), None, False, channel)).at(0)

    async def exchange(self, sent: Exchange, channel: int) -> dict[int, Any]:
        """A transmission whose answer holds all that was sent to the device."""
        answer: Any = await self.transmit(sent, channel)
        return dict(answer.payload)

    async def sleep(self, rounds: int) -> None:
        await self.window(rounds, (), 0, False, 0)

    def switch_phase(self, name: str) -> None:
        self.phase = name


class Wrapper(Radio):
    """A radio that passes its windows on to another, and adds something of its own."""

    __slots__ = ("inner",)

    def __init__(self, inner: Radio) -> None:
        self.inner = inner
        self.round = inner.round
        self.phase = inner.phase

    def switch_phase(self, name: str) -> None:
        self.phase = name
        self.inner.switch_phase(name)
