"""The census: a device learns all its neighbours if they are few, and knows when it has.

It is all-SR in which each message names its sender's schedule. Whoever knows the schedules of all
its neighbours knows where each of them sends alone. It tells them, and so they have links.
"""

from functools import lru_cache
from math import ceil, log, log2
from random import Random
from typing import NamedTuple

from ...devices import Device, Mask
from ..errors import ProtocolError
from ..maths.codec import SMALL, number_bytes
from ..maths.coins import flip_mask
from ..maths.constants import (
    all_sr_rounds,
    delivery,
    is_implausibly_few,
    lone_sender_chance,
    mean_to_reach,
    messages_to_be_sure,
    rounds_to_be_sure,
    tries,
)
from .all_sr import Signed, by_sender
from .links import Link, Links
from .parts import Load, count_parts, join, pack, room, split, unpack

_COUNT_BYTES = 3  # of the number of a table's parts


class CensusPlan(NamedTuple):
    threshold: int
    stops: tuple[int, ...]  # after these rounds, a device asks itself whether to go on listening
    doubt: float  # the chance that one device is misled in one way
    haste: float  # the chance that one device gives up needlessly; 0 if it never may
    frame: int  # the rounds in which the links lie
    link_tries: int

    def is_sure(self, senders: int, messages: int, rounds: int, loss: float) -> bool:
        return (
            senders > 0
            and rounds >= rounds_to_be_sure(self.threshold, senders, self.doubt, loss)
            and messages >= messages_to_be_sure(senders, self.doubt, loss)
        )

    def is_crowded(self, senders: int, messages: int, rounds: int, loss: float) -> bool:
        """Many neighbours show as many senders, or as collisions and so as few messages."""
        if not self.haste:
            return False
        mean = rounds * lone_sender_chance(self.threshold, 1, loss)
        return senders > self.threshold or is_implausibly_few(messages, mean, self.haste)


@lru_cache
def plan_census(
    n: int, max_degree: int, threshold: int, failure: float, loss: float, in_parts: bool = False
) -> CensusPlan:
    """A device may be misled by the rounds or by the messages, or be unsure when time is up.

    Each of these gets 0.3 of `failure`. The rest is for a link that fails in some frame, because
    its rounds are too few, or its tries. A run has O(log n) frames for each link. If it sends
    `in_parts`, the graph may also cross a link three times, at worst with one ID to a part.
    """
    doubt = 0.3 * failure / n
    threshold = max(1, min(threshold, max_degree))
    rounds = all_sr_rounds(threshold, doubt, loss)
    slowest = lone_sender_chance(threshold, 1, loss)
    stops, haste = [], 0.0
    if threshold < max_degree:
        haste = min(1e-5, 1 / n)  # to give up costs energy, but spoils no answer
        stops.append(ceil(-log(haste) / slowest))
        for senders in range(1, threshold + 1):
            mean = mean_to_reach(messages_to_be_sure(senders, doubt, loss), haste)
            rate = senders * lone_sender_chance(threshold, senders, loss)
            least = rounds_to_be_sure(threshold, senders, doubt, loss)
            rounds = max(rounds, least, ceil(mean / rate))
    stop = float(rounds_to_be_sure(threshold, 3, doubt, loss))
    while stop < rounds:
        stops.append(ceil(stop))
        stop *= 1.2
    stops = sorted({rounds, *(stop for stop in stops if stop < rounds)})
    # Without loss, a link that works once works in every frame.
    frames = 32 + 2 * log2(n / failure) + in_parts * 3 * n * (threshold + 2)
    broken = 0.05 * failure / n / (frames if loss else 1)
    frame = all_sr_rounds(threshold, broken, loss)
    link_tries = tries(delivery(loss), broken / threshold)
    return CensusPlan(threshold, tuple(stops), doubt, haste, frame, link_tries)


class Census(NamedTuple):
    """What a device with few neighbours has learned: the seeds of their schedules, and its own."""

    seed: int
    schedule: int  # its own
    seeds: dict[int, int]  # by neighbour

    @property
    def neighbours(self) -> tuple[int, ...]:
        return tuple(sorted(self.seeds))


# In a dense network all work out the same few schedules.
@lru_cache(maxsize=1024)
def schedule_of(id: int, seed: int, plan: CensusPlan) -> int:
    """A bit for each round in which this device sends."""
    rounds = max(plan.stops[-1], plan.frame)
    return flip_mask(Random(id << 32 | seed), rounds, 1 / (plan.threshold + 1))


async def take_census(device: Device, plan: CensusPlan) -> Census | None:
    """All take part. Those with more neighbours than the plan's threshold (τ) get None.

    So may others, rarely, unless τ is Δ. O(τ log n) rounds and energy.
    """
    rounds, loss, seed = plan.stops[-1], device.max_loss, device.rng.getrandbits(32)
    schedule = schedule_of(device.id, seed, plan)
    greeting = Signed(device.id, seed)
    seeds: dict[int, int] = {}
    start = messages = 0
    sure = False
    for stop in plan.stops:
        mine = _between(schedule, start, stop)
        heard = await device.window(stop - start, transmit=[(mine, greeting)], listen=True)
        seeds |= by_sender(heard)
        messages += heard.count()
        start = stop
        if plan.is_crowded(len(seeds), messages, stop, loss):
            break
        if sure := plan.is_sure(len(seeds), messages, stop, loss):
            break
    await device.window(rounds - start, transmit=[(_between(schedule, start, rounds), greeting)])
    return Census(seed, schedule, seeds) if sure or not plan.haste else None


async def agree_on_links(device: Device, plan: CensusPlan, census: Census | None) -> Links:
    """Those with a census get a link with each neighbour that has one too. The others sleep.

    Each sends a table of the rounds in which it will listen, a part in each frame. A neighbour
    finds its own among them, since it alone sends in those.
    """
    size = room(device, ids=1, other=2 + _COUNT_BYTES)
    frames = count_parts(_longest_table(plan), size)
    end = device.round + frames * plan.frame
    if census is None:
        await device.sleep_until(end)
        return Links(device, plan.frame, {})
    tables = _Tables(device, plan, census)
    parts = split(pack(device, Mask(sum(tables.chances.values()))), size)
    for number in range(frames):
        mine = Signed(device.id, (len(parts), parts[number])) if number < len(parts) else None
        if mine or tables.awaited:
            await tables.swap(mine)
    await device.sleep_until(end)
    return Links(device, plan.frame, tables.links)


def _longest_table(plan: CensusPlan) -> int:
    """In bytes. A table lists the gaps between its rounds, and only a few of those can be long."""
    rounds, most = plan.threshold * plan.link_tries, number_bytes(plan.frame.bit_length())
    return most + rounds + (most - 1) * min(rounds, plan.frame // SMALL)


class _Tables:
    """What a device has heard of its neighbours' tables. The `awaited` may have a further part."""

    __slots__ = ("_device", "_frame", "_parts", "_schedule", "awaited", "chances", "links")

    def __init__(self, device: Device, plan: CensusPlan, census: Census) -> None:
        self._device = device
        self._frame = plan.frame
        self._schedule = census.schedule
        self.chances = _chances(plan, census)
        self.awaited = list(self.chances)
        self._parts: dict[int, list[Load]] = {}
        self.links: dict[int, Link] = {}

    async def swap(self, mine: Signed | None) -> None:
        """One frame. A device sends on all its schedule, until it knows which rounds are of use."""
        device, schedule, start = self._device, self._schedule if mine else 0, 0
        chances = {other: self.chances[other] for other in self.awaited}
        self.awaited = []
        while chances:
            # A window ends before anybody's second chance, so no round goes to one who was heard.
            firsts = later = 0
            for mask in chances.values():
                firsts |= mask & -mask
                later |= mask & mask - 1
            stop = (later & -later).bit_length() - 1 if later else firsts.bit_length()
            heard = await device.window(
                stop - start,
                transmit=[(_between(schedule, start, stop), mine)],
                listen=_between(firsts, start, stop),
            )
            found = by_sender(heard)
            for other, (count, part) in found.items():
                self._take(other, count, part)
            left = ((other, mask >> stop << stop) for other, mask in chances.items())
            chances = {other: mask for other, mask in left if mask and other not in found}
            start = stop
        if not self.awaited:
            schedule &= sum({1 << round for link in self.links.values() for round in link.speak})
        rest = _between(schedule, start, self._frame)
        await device.window(self._frame - start, transmit=[(rest, mine)])

    def _take(self, other: int, count: int, part: Load) -> None:
        parts = self._parts.setdefault(other, [])
        parts.append(part)
        if len(parts) < count:
            self.awaited.append(other)
            return
        speak = self._schedule & unpack(join(self._parts.pop(other)))[0]
        if not speak or other not in self.chances:
            raise ProtocolError("it and a neighbour did not hear each other in the census")
        self.links[other] = Link(_rounds(speak), _rounds(self.chances[other]))


def _chances(plan: CensusPlan, census: Census) -> dict[int, int]:
    """For each neighbour, the first few rounds of a frame in which it sends alone."""
    schedules = {other: schedule_of(other, seed, plan) for other, seed in census.seeds.items()}
    once, twice = census.schedule, 0
    for schedule in schedules.values():
        twice |= once & schedule
        once |= schedule
    alone, chances = ~twice & (1 << plan.frame) - 1, {}
    for other, schedule in schedules.items():
        clear = later = schedule & alone
        for _ in range(plan.link_tries):
            later &= later - 1
        chances[other] = clear ^ later
    return chances


def _between(rounds: int, start: int, stop: int) -> Mask:
    return Mask((rounds & (1 << stop) - 1) >> start)


def _rounds(mask: int) -> tuple[int, ...]:
    found = []
    while mask:
        found.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return tuple(found)
