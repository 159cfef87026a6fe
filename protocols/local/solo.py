"""A message from a sender that has the air to itself, repeated as often as loss demands."""

from collections.abc import Awaitable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ...devices import Device, Heard, Mask
from ..maths.constants import delivery, tries


class Solo(NamedTuple):
    """One round on a perfect channel."""

    rounds: int

    def send(self, device: Device, *payloads: Any) -> Awaitable[Heard]:
        """One after the other."""
        rounds = self.rounds
        if len(payloads) == 1:
            return device.window(rounds, transmit=[(Mask((1 << rounds) - 1), payloads[0])])
        turns = (range(at, at + rounds) for at in range(0, len(payloads) * rounds, rounds))
        return device.window(len(payloads) * rounds, transmit=zip(turns, payloads, strict=True))

    async def hear(self, device: Device) -> Any:
        """The payload, or None."""
        first = (await device.window(self.rounds, listen=True, until_message=True)).first
        return None if first is None else first.payload

    async def hear_all(self, device: Device, count: int) -> Sequence[Any] | None:
        """So many payloads in a row, or None if one is missing."""
        if self.rounds == 1:
            heard = await device.window(count, listen=True)
            found = [message.payload for message in heard.messages.values()]
        else:
            found = [each for _ in range(count) if (each := await self.hear(device)) is not None]
        return found if len(found) == count else None


@lru_cache(maxsize=256)
def plan_solo(failure: float, loss: float) -> Solo:
    """One listener misses the message with at most this chance."""
    return Solo(tries(delivery(loss), failure))
