"""Breadth-first search in which a device sleeps until a warning says that the front is near.

A reconstruction, after the outlines of Chang, Dani, Hayes and Pettie, and of Dani and Hayes.
Warnings travel along clusters, at one or more scales. How far they must travel is a guess, so
the distances are checked, and a wrong guess is doubled. No message holds more than a few numbers.
"""

from math import ceil, log, sqrt
from typing import NamedTuple

from ...devices import Device
from ..errors import expect
from ..local.beep import Beep, plan_beep
from ..local.min_max_sr import min_sr
from ..maths.constants import Budget
from ..models import MESSAGES
from ..tree.lean_labeling import label_network
from ..tree.spanning_tree import SpanningTree

# These set the cost, and never the answer. They come from a central count on paths.
_SPREAD = 1 / 4  # the mean head start of a cluster's founder, in periods
_RATIO = 6  # of one scale's period to the next finer one's
_LEAST_PERIOD = 60  # below this, a finer scale costs more than it saves


async def search_by_clusters(
    device: Device, is_source: bool, max_distance: int, failure: float
) -> int | None:
    """The distance from the nearest source in a connected network, or None past `max_distance`."""
    MESSAGES.require(device, "bfs by clusters")
    with device.phase("labeling"):
        place, depth = await label_network(device, failure / 4)
    tree = SpanningTree(device, Budget(failure / 2, 3), place, depth, None)
    slots = min(max_distance, 2 * depth, device.n - 1)
    beep = plan_beep(device, None, failure / 4 / device.n, "bfs by clusters")
    periods, hops = plan_periods(slots), guess_hops(slots)
    while True:
        scales: list[_Scale] = []
        with device.phase("clustering"):
            for period in periods:
                scales.append(await _cluster(_Search(device, beep, hops), scales, period, slots))
        with device.phase("search"):
            search = _Search(device, beep, hops)
            distance = await search.run(scales, 0 if is_source else slots + 1, slots)
        with device.phase("check"):
            if not scales or await _all_are_right(tree, distance, slots):
                break
        hops *= 2
        device.log.info("retry", hops=hops)
        # With a hop for each slot, warnings cost more than to listen throughout.
        periods = [period for period in periods if period > hops]
    if distance > slots:
        return None
    device.log.info("reached", distance=distance)
    return distance


def plan_periods(slots: int) -> list[int]:
    """Finest first. The coarsest one's warnings cost about as much as the time spent warned."""
    scales, finest = 1, 2 * sqrt(slots)
    while finest / sqrt(_RATIO) >= _LEAST_PERIOD:
        scales, finest = scales + 1, finest / sqrt(_RATIO)
    return [max(1, round(finest)) * _RATIO**scale for scale in range(scales)]


def guess_hops(slots: int) -> int:
    """How many clusters a warning crosses. A longer way has longer runs of small clusters."""
    return max(8, slots.bit_length() - 4)


class _Scale(NamedTuple):
    """A clustering, with a warning at the start of each `period` of slots.

    A device's `level` is the slot in which it joined its cluster, from 0 to `depth`. Neighbours'
    levels differ by at most 1, and within a cluster they fall towards its founder.
    """

    period: int
    depth: int
    level: int

    @property
    def hop(self) -> int:
        """The slots of one cast to the founders and one back."""
        return 2 * self.depth + 3


async def _cluster(search: "_Search", finer: list[_Scale], period: int, slots: int) -> _Scale:
    """After Miller, Peng and Xu: a search that each device starts, after a random head start."""
    device, mean = search.device, period * _SPREAD
    # Long enough that few devices draw a longer head start, against the clusters on a longest path.
    depth = max(1, ceil(mean * log(4 * mean * device.n / max(1, slots))))
    start = max(0, depth - int(device.rng.expovariate(1 / mean)))
    return _Scale(period, depth, await search.run(finer, start, depth))


async def _all_are_right(tree: SpanningTree, distance: int, slots: int) -> bool:
    """A distance is never too small. If any is too large, one is 2 or more above a neighbour's."""
    share = tree.budget.take()
    least = await min_sr(tree.device, distance, max_key=slots + 1, failure_probability=share)
    return not await tree.anybody(expect(least, "its neighbours").key < distance - 1)


class _Search:
    """One device's part in one search. It beeps in the slot after the first beep that it hears."""

    __slots__ = ("_beep", "_hops", "_turn", "device")

    def __init__(self, device: Device, beep: Beep, hops: int) -> None:
        self.device = device
        self._beep = beep
        self._hops = hops
        self._turn = 0

    async def run(self, scales: list[_Scale], latest: int, slots: int) -> int:
        """The slot of the device's beep, which is `latest` if it hears none before."""
        self._turn = latest
        end = self.device.round + self._rounds(scales, slots)
        await self._advance(scales, 0, slots)
        await self.device.sleep_until(end)
        return self._turn

    def _rounds(self, scales: list[_Scale], slots: int) -> int:
        if not scales:
            return slots * self._beep.rounds
        *finer, scale = scales
        warning = self._hops * scale.hop * self._beep.rounds
        return ceil(slots / scale.period) * (warning + self._rounds(finer, scale.period))

    async def _advance(self, scales: list[_Scale], first: int, end: int) -> None:
        """Take part in these slots, but only in the periods in which each scale warns."""
        if not scales:
            return await self._listen(first, end)
        *finer, scale = scales
        start, length = self.device.round, self._rounds(scales, scale.period)
        for number, slot in enumerate(range(first, end, scale.period)):
            if slot > self._turn + 2 * scale.depth:  # the front has left its cluster
                return None
            is_front = slot <= self._turn < slot + scale.period
            if await self._warn(scale, start + number * length, is_front):
                await self._advance(finer, slot, min(end, slot + scale.period))

    async def _listen(self, first: int, end: int) -> None:
        device, beep, start = self.device, self._beep, self.device.round
        for slot in range(first, min(end, self._turn - 1)):
            if await beep.hear(device):
                self._turn = slot + 1
                break
        if first <= self._turn < end:
            await device.sleep_until(start + (self._turn - first) * beep.rounds)
            await beep.send(device)

    async def _warn(self, scale: _Scale, start: int, is_front: bool) -> bool:
        """Whether the warning reaches this device, which then passes it on to all neighbours.

        In a hop the levels have their turns from the highest to 0, and back. A warned device beeps
        three times: to its own level, to the one below, and to the one above.
        """
        device, beep = self.device, self._beep
        inwards, outwards = scale.depth - scale.level, scale.depth + 2 + scale.level
        end = self._hops * scale.hop
        warned = 0 if is_front else None  # from this slot on
        for hop in range(0, 0 if is_front else end, scale.hop):
            for slot in (hop + inwards, hop + outwards - 1):
                if warned is None:
                    await device.sleep_until(start + slot * beep.rounds)
                    warned = slot + 1 if await beep.hear(device) else None
        if warned is None:
            return False
        turns = (inwards, inwards + 1, outwards)
        for slot in sorted(warned + (turn - warned) % scale.hop for turn in turns):
            if slot < end:
                await device.sleep_until(start + slot * beep.rounds)
                await beep.send(device)
        await device.sleep_until(start + end * beep.rounds)
        return True
