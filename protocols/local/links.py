"""Links: rounds that two neighbours have agreed on, in which each reaches the other alone.

Nothing collides on a link, and nobody listens for long. So a long message goes out once. Under loss
it goes out until its listener says thanks.
"""

from collections.abc import Awaitable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from ...devices import Device, Mask, Message
from ..maths.constants import delivery, tries

# A sender that hears no thanks only repeats itself for nothing.
_THANKS_MISS = 0.001


class Link(NamedTuple):
    """One end's rounds in each frame, in order: one each way, or more under loss."""

    speak: tuple[int, ...]
    listen: tuple[int, ...]


class Parcel(NamedTuple):
    """A payload for each neighbour that listens to the sender in this round."""

    sender: int
    contents: tuple[tuple[int, Any], ...]


class Links:
    """A device's links, by neighbour. To send and to hear each take a frame of `rounds`."""

    __slots__ = ("_device", "by_neighbour", "rounds")

    def __init__(self, device: Device, rounds: int, by_neighbour: Mapping[int, Link]) -> None:
        self._device = device
        self.rounds = rounds
        self.by_neighbour = by_neighbour

    async def send(self, payloads: Mapping[int, Any]) -> None:
        """Give each of these neighbours its payload."""
        device, links = self._device, self.by_neighbour
        listeners: dict[int, list[int]] = {}
        for other in payloads:
            for round in links[other].speak:
                listeners.setdefault(round, []).append(other)
        if device.max_loss:
            return await self._send_until_thanked(dict(payloads), listeners)
        parcels = [
            (Mask(1 << round), Parcel(device.id, tuple((each, payloads[each]) for each in others)))
            for round, others in listeners.items()
        ]
        await device.window(self.rounds, transmit=parcels)

    async def hear(self, neighbours: list[int]) -> dict[int, Any]:
        """The payloads of those of these neighbours that send this device one."""
        device, links = self._device, self.by_neighbour
        if device.max_loss:
            return await self._hear_and_thank(neighbours)
        listen = sum(1 << round for other in neighbours for round in links[other].listen)
        heard = await device.window(self.rounds, listen=Mask(listen))
        return {
            sender: payload
            for sender, contents in heard.distinct(_sender).values()
            for listener, payload in contents
            if listener == device.id
        }

    async def _send_until_thanked(
        self, waiting: dict[int, Any], listeners: dict[int, list[int]]
    ) -> None:
        device, start = self._device, self._device.round
        thanking = {
            round: other
            for other in waiting
            for round in self.by_neighbour[other].listen
            if round > min(self.by_neighbour[other].speak, default=self.rounds)
        }
        for round in sorted({*listeners, *thanking}):
            if others := [other for other in listeners.get(round, ()) if other in waiting]:
                await device.sleep_until(start + round)
                contents = tuple((other, waiting[other]) for other in others)
                await device.transmit(Parcel(device.id, contents))
            elif thanking.get(round) in waiting:
                await device.sleep_until(start + round)
                if await device.listen() == Message(device.id):
                    del waiting[thanking[round]]
        await device.sleep_until(start + self.rounds)

    async def _hear_and_thank(self, neighbours: list[int]) -> dict[int, Any]:
        """Thanks are the sender's ID."""
        device, start, links = self._device, self._device.round, self.by_neighbour
        speakers = {round: other for other in neighbours for round in links[other].listen}
        thanked = {round: other for other in neighbours for round in links[other].speak}
        found: dict[int, Any] = {}
        owed: dict[int, int] = {}  # the thanks still due, to each that was heard
        for round in sorted({*speakers, *thanked}):
            if round in speakers and speakers[round] not in owed:
                await device.sleep_until(start + round)
                heard = await device.listen()
                if isinstance(heard, Message) and isinstance(heard.payload, Parcel):
                    for listener, payload in heard.payload.contents:
                        if listener == device.id:
                            found[speakers[round]] = payload
                            owed[speakers[round]] = _thanks(device.max_loss)
            elif round in thanked and owed.get(thanked[round]):
                await device.sleep_until(start + round)
                await device.transmit(thanked[round])
                owed[thanked[round]] -= 1
        await device.sleep_until(start + self.rounds)
        return found


class Handover(NamedTuple):
    """A link for one message, between two neighbours that have the air to themselves."""

    rounds: int
    link: Link  # the sender's end

    def give(self, device: Device, listener: int, payload: Any) -> Awaitable[None]:
        return Links(device, self.rounds, {listener: self.link}).send({listener: payload})

    async def take(self, device: Device, sender: int) -> Any:
        """The payload, or None."""
        links = Links(device, self.rounds, {sender: Link(self.link.listen, self.link.speak)})
        return (await links.hear([sender])).get(sender)


@lru_cache(maxsize=256)
def plan_handover(failure: float, loss: float) -> Handover:
    """One round on a perfect channel. Under loss, each try is followed by a round for thanks."""
    rounds = 2 * tries(delivery(loss), failure) if loss else 1
    return Handover(rounds, Link(tuple(range(0, rounds, 2)), tuple(range(1, rounds, 2))))


def _sender(parcel: Parcel) -> int:
    return parcel.sender


@lru_cache
def _thanks(loss: float) -> int:
    return tries(delivery(loss), _THANKS_MISS)
