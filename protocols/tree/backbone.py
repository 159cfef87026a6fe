"""The hubs' ways to the root. Once all know the hubs' order, nothing on them has to collide."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from ...devices import Device, Mask
from ..errors import expect
from ..local.links import Handover, plan_handover
from ..local.parts import count_parts, join, pack, room, split
from ..local.solo import plan_solo
from ..maths.constants import all_sr_rounds, ceil_sqrt
from .ascent import Ascent, Extent
from .layers import Cast
from .spanning_tree import SpanningTree


class Hubs(NamedTuple):
    """The hubs, known to all, in the order in which they take turns."""

    order: tuple[int, ...]
    members: frozenset[int]

    @classmethod
    def of(cls, ids: Iterable[int]) -> "Hubs":
        return _hubs_of(tuple(ids))

    def rank(self, hub: int) -> int:
        return bisect_left(self.order, hub)


@lru_cache(maxsize=64)  # all devices hear the same list, and can share one copy
def _hubs_of(ids: tuple[int, ...]) -> Hubs:
    members = frozenset(ids)
    return Hubs(tuple(sorted(members)), members)


def most_hubs(device: Device) -> int:
    """O(√n), and Õ(Δ): a hub listens through all turns, and that must cost less than a census."""
    nominal, loss = 1 / (device.n + 1) ** 2, device.max_loss
    census = all_sr_rounds(max(1, device.max_degree), nominal, loss)
    return min(4 * ceil_sqrt(device.n), census // (2 * plan_solo(nominal, loss).rounds))


class _Turns(NamedTuple):
    """A wire with a turn for each hub. A device and its parent use that of its subtree's first."""

    device: Device
    turn: Handover
    rounds: int
    own: int  # the rank of its own turn
    children: Mapping[int, int]  # those of theirs, in order

    async def send(self, listeners: Collection[int], payload: Any) -> None:
        for parent in listeners:
            await self.give({parent: self.own}, {parent: payload})

    async def hear(self, neighbours: Collection[int]) -> dict[int, Any]:
        return await self.take(self.children)

    async def give(self, ranks: Mapping[int, int], payloads: Mapping[int, Any]) -> None:
        device, start = self.device, self.device.round
        for other, rank in ranks.items():
            await device.sleep_until(start + rank * self.turn.rounds)
            await self.turn.give(device, other, [payloads[other]])

    async def take(self, ranks: Mapping[int, int]) -> dict[int, Any]:
        device, start, heard = self.device, self.device.round, {}
        for other, rank in ranks.items():
            await device.sleep_until(start + rank * self.turn.rounds)
            (heard[other],) = expect(await self.turn.take(device, other), "the way of the hubs")
        return heard


class Backbone:
    """The part of the tree that has hubs below it. `children` has the first hub below each."""

    __slots__ = ("_children", "_first", "hubs", "tree")

    def __init__(
        self, tree: SpanningTree, hubs: Hubs, first: int | None, children: Mapping[int, int]
    ) -> None:
        self.tree = tree
        self.hubs = hubs
        self._first = first
        self._children = sorted((first, child) for child, first in children.items())

    async def ask_root(
        self, send: Any, digest: Callable[[tuple[Any, ...]], Any], is_ready: bool = True
    ) -> tuple[Any, ...]:
        """All get ``(digest(payloads),)`` from the root, or () if a hub is not ready.

        The payloads are what the hubs `send`, of any length. None sends nothing.
        """
        ascent = await self._tally(send, is_ready)
        call, found = await self.tree.publish(ascent and ascent.verdict(digest))
        if call is not None:
            await self._carry(ascent, call)
            _, found = await self.tree.publish(ascent and ascent.verdict(digest))
        boxed: tuple[Any, ...] = found
        return boxed

    async def link_hubs(self) -> tuple[int, ...]:
        """Each hub says its ID in its turn, and so learns the hubs next to it."""
        device, count = self.tree.device, len(self.hubs.order)
        repeats = plan_solo(self.tree.budget.take() / count**2, device.max_loss).rounds
        if device.id not in self.hubs.members:
            await device.sleep(count * repeats)
            return ()
        mine = Mask((1 << repeats) - 1 << self.hubs.rank(device.id) * repeats)
        heard = await device.window(count * repeats, transmit=[(mine, device.id)], listen=True)
        return tuple(heard.distinct(int))

    async def _tally(self, send: Any, is_ready: bool) -> Ascent | None:
        """None on the devices that have no hub below them, which are most."""
        tree, device = self.tree, self.tree.device
        turn = self._plan_turn()
        if self._first is None and not tree.is_root:
            await device.sleep(tree.depth * len(self.hubs.order) * turn.rounds)
            return None
        turns, own = self._turns(turn), pack(device) if send is None else pack(device, send)
        ascent = Ascent(device, turns, tree.place, own)
        await ascent.tally(tree.depth, turns.children, int(not is_ready))
        return ascent

    def _plan_turn(self) -> Handover:
        device = self.tree.device
        return plan_handover(self.tree.budget.take() / device.n, device.max_loss)

    def _turns(self, turn: Handover) -> _Turns:
        device, rank = self.tree.device, self.hubs.rank
        children = {child: rank(first) for first, child in self._children}
        own = 0 if self._first is None else rank(self._first)
        return _Turns(device, turn, len(self.hubs.order) * turn.rounds, own, children)

    async def _carry(self, ascent: Ascent | None, whole: Extent) -> None:
        """The loads go up a layer at a time. In a layer's slot each subtree has a stretch alone.

        Layers cannot overlap, since the tree does not keep distant layers out of earshot.
        """
        tree, device, size = self.tree, self.tree.device, room(self.tree.device)
        turns, slot = self._turns(self._plan_turn()), _stretch(whole, size)
        step = plan_handover(tree.budget.take() / (device.n * slot), device.max_loss)
        if ascent is None:
            return await device.sleep(whole.deepest * (turns.rounds + slot * step.rounds))
        own, starts = await self._share_out(ascent, whole.deepest, turns, size)
        label, parent, loads = tree.place.label, tree.place.parent, [ascent.own]
        cast = Cast(device, device.round, label, whole.deepest, slot * step.rounds, down=False)
        if starts:
            await cast.meet_children()
            first = device.round
            for child, extent in ascent.branches.items():
                await device.sleep_until(first + starts[child] * step.rounds)
                parts = await step.take(device, child, count_parts(extent.length, size))
                loads += expect(parts, "the hubs below it")
        if parent is None:
            ascent.load = join(loads)
        else:
            await cast.meet_parents()
            await device.sleep(own * step.rounds)
            await step.give(device, parent, split(join(loads), size))
        del loads
        await cast.finish()

    async def _share_out(
        self, ascent: Ascent, depth: int, turns: _Turns, size: int
    ) -> tuple[int, dict[int, int]]:
        """Where its own stretch starts, and those of its children, which lie within it."""
        device, (label, parent, _) = self.tree.device, self.tree.place
        cast = Cast(device, device.round, label, depth, turns.rounds, down=True)
        own, starts = 0, {}
        if parent is not None:
            await cast.meet_parents()
            own = (await turns.take({parent: turns.own}))[parent]
        start = own
        for child, extent in ascent.branches.items():
            starts[child], start = start, start + _stretch(extent, size)
        if starts:
            await cast.meet_children()
            await turns.give(turns.children, starts)
        await cast.finish()
        return own, starts


def _stretch(extent: Extent, size: int) -> int:
    """At least the parts of a subtree's loads, and at least the sum of its branches' stretches."""
    return extent.length // size + extent.members
