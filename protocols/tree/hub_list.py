"""The root lists the hubs, unless they are too many.

Their IDs travel up by handshakes: children offer, and parents thank those that they heard. That
promises nothing. So the root announces its list, a hub that is missing objects, and what is
missing travels again, with twice the handshakes.
"""

from functools import lru_cache
from typing import NamedTuple

from ...devices import Device
from ..errors import ProtocolError
from ..local.all_sr import Signed, by_sender
from ..local.decay import Decay, plan_decay, rivals
from ..maths.constants import sweep_success, tries
from .backbone import Backbone, Hubs
from .layers import is_leaf
from .spanning_tree import SpanningTree

# These set only how often the first pass suffices.
FIRST_HANDSHAKES = 8
_FIRST_SENDERS = 31
_MISS = 0.05
_THANKS_MISS = 0.03

_NO_HUBS = Hubs.of(())


class Offer(NamedTuple):
    parent: int | None
    ids: frozenset[int] | None  # None: there are too many hubs


class Pass(NamedTuple):
    handshakes: int
    offer: Decay
    thanks: Decay

    @property
    def rounds(self) -> int:
        return self.handshakes * (self.offer.rounds + self.thanks.rounds)


@lru_cache
def plan_passes(
    n: int, max_degree: int, max_rivals: int, depth: int, limit: int, failure: float, loss: float
) -> tuple[Pass, ...]:
    """In the last pass every parent hears all its children, or else more than `limit` senders."""
    senders = min(limit + 1, max(1, max_degree))
    thanks = plan_decay(min(senders, max_rivals), _THANKS_MISS, loss)
    sure = plan_decay(max_rivals, failure / 2 / (n * senders), loss)
    sweeps = tries(sweep_success(max_rivals, loss) / senders, failure / 2 / (n * senders))
    passes: list[Pass] = []
    # A larger hub has more hubs below it. A handshake that is not needed costs no energy.
    handshakes = max(FIRST_HANDSHAKES, 2 * (max_degree // 128).bit_length())
    while not passes or passes[-1].offer is not sure:
        around = min(max_rivals, _FIRST_SENDERS * 4 ** len(passes))
        offer = plan_decay(around, _MISS / max(1, depth) / 2 ** len(passes), loss)
        is_last = bool(passes) and handshakes * sure.sweeps >= sweeps
        passes.append(Pass(handshakes, sure if is_last else offer, thanks))
        handshakes = max(1, 2 * handshakes)
    return tuple(passes)


class HubList:
    """One device's part. `hubs` is the root's list so far, or None if they are more than `limit`.

    With h hubs, Õ(min(h, limit)) energy, and as many rounds for each layer.
    """

    __slots__ = ("_below", "_is_hub", "_limit", "_passes", "_too_many", "_tree", "hubs")

    def __init__(self, tree: SpanningTree, is_hub: bool, limit: int) -> None:
        device, failure = tree.device, tree.budget.take()
        self._tree = tree
        self._is_hub = is_hub
        self._limit = limit
        self._passes = plan_passes(
            device.n, device.max_degree, rivals(device), tree.depth, limit, failure, device.max_loss
        )
        self._below: dict[int, frozenset[int]] = {}  # the hubs under each child
        self._too_many = False
        self.hubs: Hubs | None = _NO_HUBS

    @property
    def _ids(self) -> frozenset[int]:
        """The hubs that it knows to be in its subtree."""
        if not self._is_hub and not self._below:
            return _NO_HUBS.members
        return frozenset([self._tree.device.id] * self._is_hub).union(*self._below.values())

    @property
    def is_missing(self) -> bool:
        hubs = self.hubs
        return self._is_hub and hubs is not None and self._tree.device.id not in hubs.members

    async def draw_up(self) -> None:
        """One pass: what is not listed travels up, and the root announces its list."""
        if not self._passes:
            raise ProtocolError("a hub did not reach the root's list")
        tree, plan, self._passes = self._tree, self._passes[0], self._passes[1:]
        assert self.hubs is not None
        cast = tree.cast_up(plan.rounds)
        if cast.has_children and not is_leaf(tree.place.label, tree.degree):
            await cast.meet_children()
            await self._hear_children(tree.device, plan)
        if (self._too_many or not self._ids <= self.hubs.members) and cast.has_parent:
            await cast.meet_parents()
            news = None if self._too_many else self._ids - self.hubs.members
            offer = Offer(tree.place.parent, news)
            await self._tell_parent(tree.device, plan, offer)
        await cast.finish()
        has_list = tree.is_root and not self._too_many
        self.hubs = await tree.announce(Hubs.of(self._ids) if has_list else None)

    async def complete(self) -> None:
        """Further passes, for as long as any hub is missing."""
        while self.hubs is not None and await self._tree.anybody(self.is_missing):
            if self._passes:
                self._tree.device.log.info("retry", capacity=self._passes[0].handshakes // 2)
            await self.draw_up()

    def backbone(self) -> Backbone | None:
        if self.hubs is None:
            return None
        firsts = {child: min(ids) for child, ids in self._below.items()}
        return Backbone(self._tree, self.hubs, min(self._ids, default=None), firsts)

    async def _tell_parent(self, device: Device, plan: Pass, offer: Offer) -> None:
        for _ in range(plan.handshakes):
            await plan.offer.send(device, Signed(device.id, offer))
            if device.id in (await plan.thanks.hear(device, self._tree.degree) or ()):
                return

    async def _hear_children(self, device: Device, plan: Pass) -> None:
        overheard = tuple(self._ids)  # a set would take 200 bytes on each device that waits
        for _ in range(plan.handshakes):
            listen = plan.offer.listening(self._tree.degree)
            offers = by_sender(await device.window(plan.offer.rounds, listen=listen))
            if not offers:
                return
            children = tuple(child for child, offer in offers.items() if offer.parent == device.id)
            for sender, (parent, ids) in offers.items():
                overheard = tuple({*overheard, *(ids or ())})
                self._too_many |= ids is None or len(overheard) > self._limit
                if ids and parent == device.id:
                    self._below[sender] = ids.union(self._below.get(sender, ()))
            thanks = plan.thanks
            await (thanks.send(device, children) if children else device.sleep(thanks.rounds))
            if self._too_many:
                return
