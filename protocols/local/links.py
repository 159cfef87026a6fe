"""Links: rounds that two neighbours have agreed on, in which each reaches the other alone.

Nothing collides on a link, and nobody listens for long. So each part of a load goes out once.
Under loss it goes out until its listener says thanks.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ...devices import Device, Mask, Message
from ..maths.constants import delivery, tries
from .solo import Solo

# A sender that hears no thanks only repeats itself for nothing.
_THANKS_MISS = 0.001


class Link(NamedTuple):
    """One end's rounds in each frame, in order: one each way, or more under loss."""

    speak: tuple[int, ...]
    listen: tuple[int, ...]


class Links:
    """A device's links, by neighbour. To send and to hear each take a frame of `rounds`.

    The round says who sends. A payload travels in a tuple, and thanks are a bare ID.
    """

    __slots__ = ("_device", "by_neighbour", "rounds")

    def __init__(self, device: Device, rounds: int, by_neighbour: Mapping[int, Link]) -> None:
        self._device = device
        self.rounds = rounds
        self.by_neighbour = by_neighbour

    async def send(self, listeners: Collection[int], payload: Any) -> None:
        """Give these neighbours the payload. Others that listen to this device may get it too."""
        device, links = self._device, self.by_neighbour
        if device.max_loss:
            return await self._send_until_thanked(set(listeners), (payload,))
        rounds = 0
        for other in listeners:
            rounds |= 1 << links[other].speak[0]
        await device.window(self.rounds, transmit=[(Mask(rounds), (payload,))])

    async def hear(self, neighbours: Collection[int]) -> dict[int, Any]:
        """The payloads of those of these neighbours that are heard."""
        device, links = self._device, self.by_neighbour
        if device.max_loss:
            return await self._hear_and_thank(neighbours)
        speakers = {links[other].listen[0]: other for other in neighbours}
        heard = await device.window(self.rounds, listen=Mask(sum(1 << at for at in speakers)))
        if len(speakers) == 1:  # as most are, and then the round need not be looked up
            return {other: first.payload[0] for other in neighbours if (first := heard.first)}
        return {speakers[at]: message.payload[0] for at, message in heard.messages.items()}

    async def _send_until_thanked(self, waiting: set[int], parcel: tuple[Any]) -> None:
        device, start, links = self._device, self._device.round, self.by_neighbour
        listeners: dict[int, set[int]] = {}
        for other in waiting:
            for round in links[other].speak:
                listeners.setdefault(round, set()).add(other)
        thanking = {
            round: other
            for other in waiting
            for round in links[other].listen
            if round > links[other].speak[0]
        }
        for round in sorted({*listeners, *thanking}):
            if not waiting.isdisjoint(listeners.get(round, ())):
                await device.sleep_until(start + round)
                await device.transmit(parcel)
            elif thanking.get(round) in waiting:
                await device.sleep_until(start + round)
                # The neighbour may be thanking another device, which listens in this round too.
                if await device.listen() == Message(device.id):
                    waiting.remove(thanking[round])
        await device.sleep_until(start + self.rounds)

    async def _hear_and_thank(self, neighbours: Collection[int]) -> dict[int, Any]:
        device, start, links = self._device, self._device.round, self.by_neighbour
        speakers = {round: other for other in neighbours for round in links[other].listen}
        thanked = {round: other for other in neighbours for round in links[other].speak}
        found: dict[int, Any] = {}
        owed: dict[int, int] = {}  # the thanks still due, to each that was heard
        for round in sorted({*speakers, *thanked}):
            if round in speakers and speakers[round] not in owed:
                await device.sleep_until(start + round)
                heard = await device.listen()
                if isinstance(heard, Message) and isinstance(heard.payload, tuple):
                    found[speakers[round]] = heard.payload[0]
                    owed[speakers[round]] = _thanks(device.max_loss)
            elif round in thanked and owed.get(thanked[round]):
                await device.sleep_until(start + round)
                await device.transmit(thanked[round])
                owed[thanked[round]] -= 1
        await device.sleep_until(start + self.rounds)
        return found


class Handover(NamedTuple):
    """A link between two neighbours that have the air to themselves. Each part takes `rounds`."""

    rounds: int
    link: Link  # the sender's end

    async def give(self, device: Device, listener: int, parts: Sequence[Any]) -> None:
        if not device.max_loss:
            await Solo(1).send(device, *parts)
            return
        links = Links(device, self.rounds, {listener: self.link})
        for part in parts:
            await links.send([listener], part)

    async def take(self, device: Device, sender: int, count: int = 1) -> Sequence[Any] | None:
        """So many parts, or None if one is missing."""
        if not device.max_loss:
            return await Solo(1).hear_all(device, count)
        links = Links(device, self.rounds, {sender: Link(self.link.listen, self.link.speak)})
        parts = [part for _ in range(count) for part in (await links.hear([sender])).values()]
        return parts if len(parts) == count else None


@lru_cache(maxsize=256)
def plan_handover(failure: float, loss: float) -> Handover:
    """One round on a perfect channel. Under loss, each try is followed by a round for thanks."""
    rounds = 2 * tries(delivery(loss), failure) if loss else 1
    return Handover(rounds, Link(tuple(range(0, rounds, 2)), tuple(range(1, rounds, 2))))


@lru_cache
def _thanks(loss: float) -> int:
    return tries(delivery(loss), _THANKS_MISS)
