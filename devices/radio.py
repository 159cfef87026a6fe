"""The one seam between a device and whatever answers it: the medium, a script or a replay."""

from abc import ABC, abstractmethod
from typing import Any

from .action import Action
from .feedback import Feedback, Heard
from .payloads import Exchange

OUTSIDE_PHASES = "main"


class Radio(ABC):
    """A device's clock and its antenna. Arguments arrive already checked.

    Only `window` must be written. The device counts its own rounds from `start`.
    """

    __slots__ = ("energy", "phase", "round", "start")

    def __init__(self) -> None:
        self.round = self.start = self.energy = 0
        self.phase = OUTSIDE_PHASES

    @abstractmethod
    async def window(self, action: Action) -> Heard: ...

    async def transmit(self, payload: Any, channel: int) -> Feedback | None:
        heard = await self.window(Action(1, ((1, payload),), channel=channel))
        return heard.at(0) if heard._answers else None

    async def listen(self, channel: int) -> Feedback:
        return (await self.window(Action(1, listen=None, channel=channel))).at(0)

    async def exchange(self, sent: Exchange, channel: int) -> dict[int, Any]:
        """A transmission whose answer holds all that was sent to the device."""
        answer: Any = await self.transmit(sent, channel)
        return dict(answer.payload)

    async def sleep(self, rounds: int) -> None:
        await self.window(Action(rounds))

    @property
    def battery(self) -> float | None:
        return None

    def record(self, name: str, value: float) -> None:  # noqa: B027
        """Keep a number for the study."""

    def switch_phase(self, name: str) -> None:
        self.phase = name
