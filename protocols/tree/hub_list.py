"""The root lists the hubs, unless they are too many.

Their IDs travel up by handshakes: children offer, and parents thank those that they heard. That
promises nothing. So the root announces its list, a hub that is missing objects, and what is
missing travels again, with twice the handshakes.
"""

from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

from ...devices import Device
from ..errors import ProtocolError
from ..local.all_sr import Signed, by_sender
from ..local.decay import Decay, plan_decay, rivals
from ..maths.constants import sweep_success, tries
from .backbone import Backbone, Hubs
from .spanning_tree import SpanningTree

# These set only how often the first pass suffices.
FIRST_HANDSHAKES = 8
_FIRST_SENDERS = 63
_MISS = 0.05
_THANKS_MISS = 0.03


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
    handshakes = FIRST_HANDSHAKES
    while not passes or passes[-1].offer is not sure:
        around = min(max_rivals, _FIRST_SENDERS * 4 ** len(passes))
        offer = plan_decay(around, _MISS / max(1, depth) / 2 ** len(passes), loss)
        is_last = bool(passes) and handshakes * sure.sweeps >= sweeps
        passes.append(Pass(handshakes, sure if is_last else offer, thanks))
        handshakes = max(1, 2 * handshakes)
    return tuple(passes)


async def list_hubs(tree: SpanningTree, is_hub: bool, limit: int) -> Backbone | None:
    """All get the hubs, or None if there are more than `limit`.

    With h hubs, Õ(min(h, limit)) energy, and as many rounds for each layer.
    """
    device = tree.device
    failure, loss = tree.budget.take(), device.max_loss
    branch = _Branch(tree, is_hub, limit)
    listed: Container[int] = ()
    sizes = (device.n, device.max_degree, rivals(device), tree.depth, limit)
    for each in plan_passes(*sizes, failure, loss):
        await branch.pass_up(each, listed)
        hubs = await tree.announce(
            Hubs.of(branch.ids) if tree.is_root and not branch.too_many else None
        )
        if hubs is None:
            return None
        listed = hubs.members
        if not await tree.anybody(is_hub and device.id not in listed):
            firsts = [min(ids) for ids in branch.below.values()]
            return Backbone(tree, hubs, min(branch.ids, default=None), firsts)
        device.log.info("retry", capacity=each.handshakes)
    raise ProtocolError("a hub did not reach the root's list")


class _Branch:
    """The hubs that one device knows to be in its subtree."""

    def __init__(self, tree: SpanningTree, is_hub: bool, limit: int) -> None:
        self._tree = tree
        self._limit = limit
        self.ids = {tree.device.id} if is_hub else set()
        self.below: dict[int, set[int]] = {}  # by child
        self.too_many = False

    async def pass_up(self, plan: Pass, listed: Container[int]) -> None:
        cast = self._tree.cast_up(plan.rounds)
        if cast.has_children:
            await cast.meet_children()
            await self._hear_children(self._tree.device, plan)
        news = frozenset(hub for hub in self.ids if hub not in listed)
        if (news or self.too_many) and cast.has_parent:
            await cast.meet_parents()
            offer = Offer(self._tree.place.parent, None if self.too_many else news)
            await self._tell_parent(self._tree.device, plan, offer)
        await cast.finish()

    async def _tell_parent(self, device: Device, plan: Pass, offer: Offer) -> None:
        for _ in range(plan.handshakes):
            await plan.offer.send(device, Signed(device.id, offer))
            if device.id in (await plan.thanks.hear(device, self._tree.degree) or ()):
                return

    async def _hear_children(self, device: Device, plan: Pass) -> None:
        overheard = set(self.ids)
        for _ in range(plan.handshakes):
            listen = plan.offer.listening(self._tree.degree)
            offers = by_sender(await device.window(plan.offer.rounds, listen=listen))
            if not offers:
                return
            children = tuple(child for child, offer in offers.items() if offer.parent == device.id)
            for sender, (parent, ids) in offers.items():
                overheard.update(ids or ())
                self.too_many |= ids is None or len(overheard) > self._limit
                if ids and parent == device.id:
                    self.below.setdefault(sender, set()).update(ids)
                    self.ids.update(ids)
            thanks = plan.thanks
            await (thanks.send(device, children) if children else device.sleep(thanks.rounds))
            if self.too_many:
                return
