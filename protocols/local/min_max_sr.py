"""min-SR and max-SR: a binary search for the best key, one SR at a time."""

from typing import Any, NamedTuple

from ...devices import Device
from ..maths.constants import failure_or_default
from ..models import MESSAGES
from .decay import Decay, plan_decay, rivals


class Keyed(NamedTuple):
    key: int
    payload: Any


class Search(NamedTuple):
    """The schedule of one search, the same on all devices."""

    decay: Decay
    max_key: int
    smallest: bool
    exclusive: bool

    @property
    def bits(self) -> int:
        return _bits(self.max_key)

    @property
    def rounds(self) -> int:
        slots = 1 + 2 * self.bits if self.exclusive else (2 << self.bits) - 2
        return slots * self.decay.rounds

    async def run(self, device: Device, mine: Keyed | None, receive: bool) -> Keyed | None:
        if mine is not None and not 0 <= mine.key <= self.max_key:
            raise ValueError(f"key {mine.key} is outside 0 to max_key={self.max_key}")
        end = device.round + self.rounds
        best = None
        if not self.exclusive:
            best = await self._by_prefixes(device, mine, receive)
        elif mine is not None:
            await self._compete(device, mine)
        elif receive:
            best = await self._judge(device)
        await device.sleep_until(end)
        return best

    def _rank(self, mine: Keyed) -> int:
        """Lower is better."""
        return mine.key if self.smallest else self.max_key - mine.key

    async def _by_prefixes(self, device: Device, mine: Keyed | None, receive: bool) -> Keyed | None:
        """Each prefix of a rank has a slot; a receiver tries the two that extend its best."""
        decay, start = self.decay, device.round
        best: Keyed | None = None
        prefix = 0
        for known in range(1, self.bits + 1):
            own = None if mine is None else self._rank(mine) >> self.bits - known
            wanted = {2 * prefix, 2 * prefix + 1} if receive else set()
            best = None
            for slot in sorted(wanted if own is None else wanted | {own}):
                await device.sleep_until(start + slot * decay.rounds)
                if slot == own:
                    await decay.send(device, mine)
                if slot in wanted and best is None:
                    best = mine if slot == own else await decay.hear(device)
                    prefix = slot
            receive = best is not None
            start += decay.rounds << known
        return best

    async def _judge(self, device: Device) -> Keyed | None:
        """Ask for the better value of each bit, and say whether anybody had it."""
        best: Keyed | None = await self.decay.hear(device)
        if best is not None:
            for _ in range(self.bits):
                better = await self.decay.hear(device)
                best = better or best
                await self.decay.send(device, better is not None)
        return best

    async def _compete(self, device: Device, mine: Keyed) -> None:
        decay, rank = self.decay, self._rank(mine)
        await decay.send(device, mine)
        for bit in reversed(range(self.bits)):
            better = not rank >> bit & 1
            await (decay.send(device, mine) if better else device.sleep(decay.rounds))
            if await decay.hear(device) is not better:
                return


def _bits(max_key: int) -> int:
    return max(1, max_key.bit_length())


def plan_search(
    device: Device, max_key: int, smallest: bool, exclusive: bool, failure: float
) -> Search:
    if max_key < 0:
        raise ValueError(f"max_key must be 0 or more, not {max_key}")
    listens = device.n * (_bits(max_key) + 1)  # those that have a sender to miss
    decay = plan_decay(rivals(device), failure / listens, device.max_loss)
    return Search(decay, max_key, smallest, exclusive)


async def min_sr(
    device: Device,
    key: int | None = None,
    payload: Any = None,
    *,
    max_key: int,
    receive: bool = True,
    exclusive: bool = False,
    failure_probability: float | None = None,
) -> Keyed | None:
    """min-SR: a receiver gets the smallest key among itself and its neighbours, with its payload.

    A device is a sender unless `key` is None; keys are 0 to `max_key` (K). Returns None where
    there is no sender. O(K log Δ log n) rounds and O(log K log Δ log n) energy (Lemma A.4).

    `exclusive` is the lemma's special case, whose rounds are as few as its energy: senders do
    not receive, and each has at most one receiver next to it.
    """
    MESSAGES.require(device, "min_sr")
    failure = failure_or_default(failure_probability, device.n)
    search = plan_search(device, max_key, True, exclusive, failure)
    return await search.run(device, None if key is None else Keyed(key, payload), receive)


async def max_sr(
    device: Device,
    key: int | None = None,
    payload: Any = None,
    *,
    max_key: int,
    receive: bool = True,
    exclusive: bool = False,
    failure_probability: float | None = None,
) -> Keyed | None:
    """max-SR: as `min_sr`, for the largest key."""
    MESSAGES.require(device, "max_sr")
    failure = failure_or_default(failure_probability, device.n)
    search = plan_search(device, max_key, False, exclusive, failure)
    return await search.run(device, None if key is None else Keyed(key, payload), receive)
