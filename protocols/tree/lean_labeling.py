"""Good labeling by merging clusters, until a check finds that only one is left."""

from functools import lru_cache
from hashlib import shake_128
from random import Random
from typing import NamedTuple

from ...devices import Device, Mask
from ..errors import ProtocolError
from ..local.decay import Decay, detects, rivals
from ..maths.constants import failure_or_default
from ..models import MESSAGES
from .epochs import RANKS, SWEEPS_PER_PROBE, Epoch, Schedule, network_pace, plan_epochs
from .layers import Cast, Labeling, highest_grade, is_leaf, pass_down


class Place(NamedTuple):
    """A `Labeling`, with the root's seed: the whole cluster flips the same coins.

    The seed is odd if the root is a hub.
    """

    label: int
    parent: int | None
    root: int
    seed: int


async def lean_labeling(device: Device, *, failure_probability: float | None = None) -> Labeling:
    """As `good_labeling`, for a connected network, in a fraction of the energy.

    Its rounds follow the depth of the tree, and are O(n log Δ log² n) at worst.
    """
    MESSAGES.require(device, "lean_labeling")
    return (await label_network(device, failure_or_default(failure_probability, device.n)))[0]


async def elect_leader(device: Device, *, failure_probability: float | None = None) -> int:
    """All devices of a connected network get the same device's ID: the root of a labeling."""
    return (await lean_labeling(device, failure_probability=failure_probability)).root


async def label_network(
    device: Device, failure: float, degree: int | None = None
) -> tuple[Labeling, int]:
    """The labeling, and a bound on its labels that is the same on all devices.

    `degree` is the device's own, if it knows that.
    """
    pace = network_pace(device.n)
    plan = plan_epochs(device.n, rivals(device), failure, device.max_loss, pace, detects(device))
    member = Member(device, plan, degree)
    for epoch in plan.epochs:
        await member.merge(epoch)
        if await member.check(epoch) is not None:
            return member.labeling, epoch.cap
    raise ProtocolError("its cluster and the next did not merge in time")


class Member:
    """One device, as its cluster merges with others. It starts alone, or in a given `place`."""

    __slots__ = ("_degree", "_device", "_is_hub", "_plan", "_start", "place")

    def __init__(
        self,
        device: Device,
        plan: Schedule,
        degree: int | None,
        place: Place | None = None,
        *,
        is_hub: bool = False,
    ) -> None:
        self._device = device
        self._plan = plan
        self._degree = degree
        self._is_hub = is_hub
        self._start = device.round
        self.place = place or self._found_cluster()

    @property
    def labeling(self) -> Labeling:
        return Labeling(*self.place[:3])

    async def sprout(self, rank: int, least: int) -> None:
        """A head start, for devices that know the `least` of their neighbours' random ranks.

        Each offers a place in the slot of its own rank, after it has taken one from a lower rank.
        """
        device, plan = self._device, self._plan
        start, slot = device.round, plan.sprout.rounds
        if least < rank:
            await device.sleep(least * slot)
            offer = await plan.sprout.hear(device, self._degree)
            self.place = _within(plan.pace.depth, offer) or self.place
        if not is_leaf(self.place.label, self._degree):
            await device.sleep_until(start + rank * slot)
            await plan.sprout.send(device, self._offer(self.place))
        await device.sleep_until(start + RANKS * slot)

    async def merge(self, epoch: Epoch, *, sits_out: bool = False) -> None:
        """Clusters with heads offer places. The others take one, and bring their members along.

        A cluster that `sits_out` sleeps until the roll call, which ends the epoch.
        """
        device, degree, down = self._device, self._degree, epoch.down
        first, offer = device.round, self._offer(self.place)
        coins = 0 if sits_out else self._coins()
        for iteration in epoch.iterations[-1:] if sits_out else epoch.iterations:
            number, start, depth, meet, up, up_at_hubs = iteration
            start += first
            if device.round < start:
                await device.sleep_until(start)
            if coins >> number & 1:
                await meet.send(device, offer)
                continue
            old = self.place
            may_have_children = old.label < depth and not is_leaf(old.label, degree)
            new = _within(epoch.cap, await meet.hear(device, degree))
            cast = Cast(device, start + meet.rounds, old.label, depth, up.rounds, down=False)
            if new is None and may_have_children:
                await cast.meet_children()
                mine = up_at_hubs if self._is_hub else up
                new = _within(epoch.cap, await mine.hear(device, degree))
            if new is not None and cast.has_parent:
                await cast.meet_parents()
                await up.send(device, self._offer(new))
            # On the way down everybody speaks, moved or not, so no child listens for long.
            cast = Cast(device, cast.end, old.label, depth, down.rounds, down=True)
            if new is None and cast.has_parent:
                await cast.meet_parents()
                new = _within(epoch.cap, await down.hear(device, degree)) or self._found_cluster()
            if new is not None and new != old:
                self.place, offer = new, self._offer(new)
                coins = self._coins()
            if may_have_children:
                await cast.meet_children()
                await down.send(device, offer)
        await device.sleep_until(first + epoch.merge_rounds)

    async def check(self, epoch: Epoch, objects: bool = False) -> bool | None:
        """None if there are several clusters, and otherwise whether any device `objects`.

        One question settles both, since it is the silence after it that costs. Only a plan with
        hubs has room for objections.
        """
        device, label, degree = self._device, self.place.label, self._degree
        several = 1 + self._plan.pace.has_hubs
        grade = several if await self._probe(epoch) else int(objects)
        grade = await highest_grade(device, label, epoch.cap, epoch.report, grade, degree, several)
        grade = await pass_down(device, label, epoch.cap, epoch.verdict, grade, degree)
        return None if grade == several else bool(grade)

    async def _probe(self, epoch: Epoch) -> bool:
        """A cluster's members all listen in the same sweeps, so whoever is heard is a stranger."""
        device, probe = self._device, epoch.probe
        quiet = _listening_sweeps(probe, self.place.root, self.place.seed, device.round)
        levels = probe.listening(self._degree)
        heard = await device.window(
            probe.rounds,
            transmit=[(Mask(probe.draw(device.rng) & ~quiet), True)],
            listen=quiet if levels is True else Mask(quiet & levels),
            until_message=True,
        )
        return bool(heard or heard.collisions)

    def _coins(self) -> int:
        """A bit for each iteration, which is set for heads."""
        plan, (_, _, root, seed) = self._plan, self.place
        coins = _shared_bits(root, seed, self._start, plan.iterations) | plan.roll_call
        return coins | plan.steady if seed & 1 else coins & ~plan.steady

    def _found_cluster(self) -> Place:
        return Place(0, None, self._device.id, self._device.rng.getrandbits(31) << 1 | self._is_hub)

    def _offer(self, place: Place) -> Place:
        # Half the time of Place(...), which is made in nearly every iteration.
        return tuple.__new__(Place, (place.label + 1, self._device.id, place.root, place.seed))


def _within(cap: int, offer: Place | None) -> Place | None:
    return offer if offer is not None and offer.label <= cap else None


@lru_cache(maxsize=256)
def _shared_bits(root: int, seed: int, round: int, count: int) -> int:
    return int.from_bytes(shake_128(b"%d %d %d" % (root, seed, round)).digest(count // 8 + 1))


@lru_cache(maxsize=256)
def _listening_sweeps(probe: Decay, root: int, seed: int, round: int) -> Mask:
    rng = Random(f"{root} {seed} {round}")
    firsts = 0
    for sweep in range(0, probe.sweeps, SWEEPS_PER_PROBE):
        firsts |= 1 << (sweep + rng.randrange(SWEEPS_PER_PROBE)) * probe.levels
    return Mask(probe.whole_sweeps(firsts))
