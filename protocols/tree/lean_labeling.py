"""Good labeling by merging clusters, until a check finds that only one is left."""

from functools import lru_cache
from random import Random
from typing import NamedTuple

from ...devices import Device, Mask
from ..errors import ProtocolError
from ..local.decay import Decay, rivals
from ..maths.constants import failure_or_default
from ..models import MESSAGES
from .epochs import SWEEPS_PER_PROBE, Check, Epoch, Plan, network_pace, plan_epochs
from .layers import Cast, Labeling, highest_grade, pass_down


class Place(NamedTuple):
    """A `Labeling`, with the root's random bits: the whole cluster flips the same coins."""

    label: int
    parent: int | None
    root: int
    coins: int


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
    device: Device, failure: float, degree: int | None = None, *, has_hubs: bool = False
) -> tuple[Labeling, int]:
    """The labeling, and a bound on its labels that is the same on all devices.

    `degree` is the device's own, if it knows that. With `has_hubs`, those that do not are hubs.
    """
    pace = network_pace(device.n, has_hubs)
    plan = plan_epochs(device.n, rivals(device), failure, device.max_loss, pace)
    member = Member(device, plan, degree, is_hub=has_hubs and degree is None)
    for epoch in plan.epochs:
        await member.merge(epoch)
        if await member.is_in_only_cluster(epoch):
            return member.labeling, epoch.cap
    raise ProtocolError("its cluster and the next did not merge in time")


class Member:
    """One device, as its cluster merges with others."""

    __slots__ = ("_degree", "_device", "_is_hub", "_place", "_plan")

    def __init__(self, device: Device, plan: Plan, degree: int | None, is_hub: bool) -> None:
        self._device = device
        self._plan = plan
        self._degree = degree
        self._is_hub = is_hub
        self._place = self._found_cluster()

    @property
    def labeling(self) -> Labeling:
        return Labeling(*self._place[:3])

    async def merge(self, epoch: Epoch) -> None:
        """Clusters with heads offer places. The others take one, and bring their members along."""
        device, degree, meet, down = self._device, self._degree, self._plan.meet, epoch.down
        end, offer = device.round, self._offer(self._place)
        for iteration in epoch.iterations:
            start, end, old = end, end + iteration.rounds, self._place
            if device.round < start:
                await device.sleep_until(start)
            if old.coins >> iteration.number & 1:
                await meet.send(device, offer)
                continue
            depth, up = iteration.depth, iteration.up
            new = _within(epoch.cap, await meet.hear(device, degree))
            cast = Cast(device, start + meet.rounds, old.label, depth, up.rounds, down=False)
            if new is None and cast.has_children:
                await cast.meet_children()
                mine = iteration.up_at_hubs if self._is_hub else up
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
                self._place, offer = new, self._offer(new)
            if cast.has_children:
                await cast.meet_children()
                await down.send(device, offer)
        await device.sleep_until(end)

    async def is_in_only_cluster(self, epoch: Epoch) -> bool:
        """Whoever has learned of a second cluster stops listening for one, but still speaks."""
        device, label, degree = self._device, self._place.label, self._degree
        several = False
        for check in epoch.checks:
            several |= await self._probe(epoch, check, listen=not several)
            news = await highest_grade(device, label, epoch.cap, check.up, several, degree)
            several |= bool(await pass_down(device, label, epoch.cap, epoch.verdict, news, degree))
        return not several

    def _found_cluster(self) -> Place:
        """Heads offer places. A hub starts with heads, and the others with two tails to join it."""
        device, plan = self._device, self._plan
        coins = device.rng.getrandbits(plan.iterations + 64)
        coins = coins | plan.steady if self._is_hub else coins & ~(plan.steady & 0b11)
        return Place(0, None, device.id, coins)

    def _offer(self, place: Place) -> Place:
        return Place(place.label + 1, self._device.id, place.root, place.coins)

    async def _probe(self, epoch: Epoch, check: Check, *, listen: bool) -> bool:
        """A cluster's members all listen in the same sweeps, so whoever is heard is a stranger."""
        device, probe = self._device, check.probe
        seed = self._place.coins >> self._plan.iterations
        quiet = _listening_sweeps(probe, seed, epoch.iterations[0].number)
        levels = probe.listening(self._degree)
        heard = await device.window(
            probe.rounds,
            transmit=[(Mask(probe.draw(device.rng) & ~quiet), True)],
            listen=listen and (quiet if levels is True else Mask(quiet & levels)),
            until_message=True,
        )
        return bool(heard)


def _within(cap: int, offer: Place | None) -> Place | None:
    return offer if offer is not None and offer.label <= cap else None


@lru_cache(maxsize=256)
def _listening_sweeps(probe: Decay, seed: int, number: int) -> Mask:
    rng = Random((seed << 16 | number) << 32 | probe.sweeps)
    firsts = 0
    for sweep in range(0, probe.sweeps, SWEEPS_PER_PROBE):
        firsts |= 1 << (sweep + rng.randrange(SWEEPS_PER_PROBE)) * probe.levels
    return Mask(probe.whole_sweeps(firsts))
