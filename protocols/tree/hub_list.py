"""The root lists the hubs, unless they are too many.

Their IDs travel up by handshakes: children offer, and parents thank those that they heard. That
promises nothing. So the root announces its list, a hub that is missing objects, and what is
missing travels again, with twice the handshakes. Under a limit an offer holds as many IDs as fit.
"""

from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

from ...devices import Device
from ..errors import ProtocolError
from ..local.all_sr import Signed, by_sender
from ..local.decay import Decay, detects, plan_decay, rivals
from ..local.parts import Load, count_parts, ids_in, pack, room, unpack
from ..maths.constants import ceil_sqrt, sweep_success, tries
from .backbone import Backbone, Hubs
from .layers import is_leaf
from .spanning_tree import SpanningTree

# These set only how often the first pass suffices.
FIRST_HANDSHAKES = 8
_FIRST_SENDERS = 31
_MISS = 0.05
_THANKS_MISS = 0.03
_HUBS_GUESS = 1 / 2  # times √n

_NO_HUBS = Hubs.of(())


class Offer(NamedTuple):
    parent: int | None
    ids: Load | None  # None: there are too many hubs


class Pass(NamedTuple):
    handshakes: int
    offer: Decay
    thanks: Decay

    @property
    def rounds(self) -> int:
        return self.handshakes * (self.offer.rounds + self.thanks.rounds)


@lru_cache
def plan_passes(
    n: int,
    max_degree: int,
    max_rivals: int,
    depth: int,
    limit: int,
    failure: float,
    loss: float,
    detects: bool = False,
    parts: int = 1,
) -> tuple[Pass, ...]:
    """In the last pass every parent hears all its children, or else more than `limit` senders.

    The list is guessed to have so many `parts`.
    """
    senders = min(limit + 1, max(1, max_degree))
    thanks = plan_decay(min(senders, max_rivals), _THANKS_MISS, loss, detects)
    sure = plan_decay(max_rivals, failure / 2 / (n * senders), loss, detects)
    sweeps = tries(sweep_success(max_rivals, loss) / senders, failure / 2 / (n * senders))
    passes: list[Pass] = []
    # A larger hub has more hubs below it. A handshake that is not needed costs no energy.
    handshakes = max(FIRST_HANDSHAKES, 2 * (max_degree // 128).bit_length()) + 2 * (parts - 1)
    while not passes or passes[-1].offer is not sure:
        around = min(max_rivals, _FIRST_SENDERS * 4 ** len(passes))
        offer = plan_decay(around, _MISS / max(1, depth) / 2 ** len(passes), loss, detects)
        is_last = bool(passes) and handshakes * sure.sweeps >= sweeps
        passes.append(Pass(handshakes, sure if is_last else offer, thanks))
        handshakes = max(1, 2 * handshakes)
    return tuple(passes)


class HubList:
    """One device's part. `hubs` is the root's list so far, or None if they are more than `limit`.

    With h hubs, Õ(min(h, limit)) energy, and as many rounds for each layer.
    """

    __slots__ = ("_below", "_done", "_is_hub", "_limit", "_passes", "_too_many", "_tree", "hubs")

    def __init__(self, tree: SpanningTree, is_hub: bool, limit: int) -> None:
        device, failure = tree.device, tree.budget.take()
        self._tree = tree
        self._is_hub = is_hub
        self._limit = limit
        # Under a limit the last pass is only sure to bring the root one more hub, so it repeats.
        repeats = 0 if device.max_bytes is None else limit
        sizes = device.n, device.max_degree, rivals(device), tree.depth, limit
        channel = device.max_loss, detects(device), _guess_parts(device)
        self._passes = plan_passes(*sizes, failure / (1 + repeats), *channel), repeats
        self._done = 0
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
        tree, plan = self._tree, self._next_pass()
        self._done += 1
        assert self.hubs is not None
        cast = tree.cast_up(plan.rounds)
        if cast.has_children and not is_leaf(tree.place.label, tree.degree):
            await cast.meet_children()
            await self._hear_children(tree.device, plan)
        if (self._too_many or not self._ids <= self.hubs.members) and cast.has_parent:
            await cast.meet_parents()
            await self._tell_parent(tree.device, plan, sorted(self._ids - self.hubs.members))
        await cast.finish()
        ids = tuple(self._ids) if tree.is_root and not self._too_many else None
        is_guess = self._done == 1 and tree.device.max_bytes is not None
        ids = await (self._announce_some(ids) if is_guess else tree.publish(ids))
        self.hubs = None if ids is None else Hubs.of(ids)

    async def complete(self) -> None:
        """Further passes, for as long as any hub is missing."""
        while self.hubs is not None and await self._tree.anybody(self.is_missing):
            self._tree.device.log.info("retry", capacity=self._next_pass().handshakes // 2)
            await self.draw_up()

    def backbone(self) -> Backbone | None:
        if self.hubs is None:
            return None
        firsts = {child: min(ids) for child, ids in self._below.items()}
        return Backbone(self._tree, self.hubs, min(self._ids, default=None), firsts)

    def _next_pass(self) -> Pass:
        passes, repeats = self._passes
        if self._done >= len(passes) + repeats:
            raise ProtocolError("a hub did not reach the root's list")
        return passes[min(self._done, len(passes) - 1)]

    async def _announce_some(self, ids: tuple[int, ...] | None) -> tuple[int, ...] | None:
        """As many as fit a number of parts that all know, since there may be several roots yet."""
        device = self._tree.device
        found: list[Any] = []
        most = ids_in(device, room(device))
        for first in range(0, _guess_parts(device) * most, most):
            part = pack(device, ids and ids[first : first + most])
            found += unpack(await self._tree.announce(part))
        return None if None in found else tuple(chain(*found))

    async def _tell_parent(self, device: Device, plan: Pass, news: list[int]) -> None:
        most = ids_in(device, room(device, ids=2, other=2))
        for _ in range(plan.handshakes):
            ids = None if self._too_many else pack(device, tuple(news[:most]))
            await plan.offer.send(device, Signed(device.id, Offer(self._tree.place.parent, ids)))
            thanks = await plan.thanks.hear(device, self._tree.degree)
            if thanks and device.id in unpack(thanks)[0]:
                del news[:most]
                if self._too_many or not news:
                    return

    async def _hear_children(self, device: Device, plan: Pass) -> None:
        overheard = tuple(self._ids)  # a set would take 200 bytes on each device that waits
        for _ in range(plan.handshakes):
            heard = await plan.offer.listen(device, self._tree.degree, until_message=False)
            if not (offers := by_sender(heard)):
                return
            children = tuple(child for child, offer in offers.items() if offer.parent == device.id)
            for sender, (parent, load) in offers.items():
                ids = () if load is None else unpack(load)[0]
                overheard = tuple({*overheard, *ids})
                self._too_many |= load is None or len(overheard) > self._limit
                if ids and parent == device.id:
                    self._below[sender] = self._below.get(sender, frozenset()).union(ids)
            if children:
                thanked = children[: ids_in(device, room(device))]
                await plan.thanks.send(device, pack(device, thanked))
            else:
                await device.sleep(plan.thanks.rounds)
            if self._too_many:
                return


def _guess_parts(device: Device) -> int:
    """Of the list. With no limit it has one."""
    return count_parts(int(_HUBS_GUESS * ceil_sqrt(device.n)), ids_in(device, room(device)))
