"""The hubs' ways to the root. Once all know the hubs' order, nothing on them has to collide."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...devices import Mask
from ..errors import expect
from ..local.links import plan_handover
from ..local.solo import plan_solo
from .spanning_tree import SpanningTree


class Hubs(NamedTuple):
    """The hubs, known to all, in the order in which they take turns."""

    order: tuple[int, ...]
    members: frozenset[int]

    @classmethod
    def of(cls, ids: Iterable[int]) -> "Hubs":
        members = frozenset(ids)
        return cls(tuple(sorted(members)), members)

    def rank(self, hub: int) -> int:
        return bisect_left(self.order, hub)


class Backbone:
    """A device speaks in the turn of the first hub in its subtree, which its parent knows too."""

    __slots__ = ("_children", "_first", "hubs", "tree")

    def __init__(
        self, tree: SpanningTree, hubs: Hubs, first: int | None, children: Mapping[int, int]
    ) -> None:
        self.tree = tree
        self.hubs = hubs
        self._first = first
        self._children = sorted((first, child) for child, first in children.items())

    async def collect(self, send: Any) -> tuple[Any, ...]:
        """The root gets the payloads of all hubs, and its own. None sends nothing."""
        device, parent, rank = self.tree.device, self.tree.place.parent, self.hubs.rank
        turn = plan_handover(self.tree.budget.take() / device.n, device.max_loss)
        cast = self.tree.cast_up(len(self.hubs.order) * turn.rounds)
        payloads = () if send is None else (send,)
        if self._children:
            await cast.meet_children()
            start = device.round
            for first, child in self._children:
                await device.sleep_until(start + rank(first) * turn.rounds)
                payloads += expect(await turn.take(device, child), "the hubs below it")
        if self._first is not None and parent is not None:
            await cast.meet_parents()
            await device.sleep(rank(self._first) * turn.rounds)
            await turn.give(device, parent, payloads)
        await cast.finish()
        return payloads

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
