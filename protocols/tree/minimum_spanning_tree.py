"""The minimum spanning tree in the sleeping model, after Augustine, Moses and Pandurangan.

The tree grows from fragments, which are rooted trees. At first each device is one.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from ...devices import Device
from ..errors import ProtocolError, expect
from ..local.all_sr import AllSR, plan_all_sr
from ..maths.constants import failure_or_default, labeling_iterations
from ..models import EXCHANGES

Weight: TypeAlias = Callable[[int, int], Any]
_TALKS_A_PHASE = 9


class _Offer(NamedTuple):
    """What a device tells its neighbours before fragments merge."""

    root: int
    depth: int
    is_heads: bool
    choice: int | None  # the neighbour at the other end of its fragment's lightest link


async def minimum_spanning_tree(
    device: Device, weight: Weight | None = None, *, failure_probability: float | None = None
) -> int | None:
    """Every device gets its parent's ID in the minimum spanning tree, and the root gets None.

    ``weight(a, b)`` is that of the link between the IDs a < b. Ties, and all links if there is no
    `weight`, are ordered by (a, b). O(log n) energy and O(n log n) rounds, in the model `local`.
    The parts of a network that is not connected each get a tree, and leave in different rounds.
    """
    EXCHANGES.require(device, "minimum_spanning_tree")
    failure = failure_or_default(failure_probability, device.n)
    return (await grow_tree(device, weight, failure)).parent


async def grow_tree(device: Device, weight: Weight | None, failure: float) -> "Fragment":
    """In a phase each fragment finds its lightest link to another, and flips a coin.

    Tails joins heads over that link, so each fragment goes with chance 1/4.
    """
    phases = labeling_iterations(device.n, 1 / 4, failure / 2) + 1
    talk = plan_all_sr(device, None, failure / 2 / (device.n * _TALKS_A_PHASE * phases))
    fragment = Fragment(device, talk)
    for _ in range(phases):
        roots = await talk.run(device, fragment.root, True)
        fragment.neighbours = tuple(sorted(roots))
        ends = (sorted((device.id, other)) for other in roots if roots[other] != fragment.root)
        links = [(weight(a, b) if weight else 0, a, b) for a, b in ends]
        lightest = await fragment.up(tuple(links), lambda links: (min(links),) if links else ())
        lightest, is_heads = await fragment.down((lightest, device.rng.random() < 0.5))
        if not lightest:
            device.log.info(
                "label", label=fragment.depth, parent=fragment.parent, root=fragment.root
            )
            return fragment
        _, a, b = lightest[0]
        await fragment.merge(is_heads, {a: b, b: a}.get(device.id))
    raise ProtocolError("its fragment and the next did not merge in time")


class Fragment:
    """One device's place in its fragment. A cast has a slot for each of n layers."""

    __slots__ = ("_device", "_talk", "children", "depth", "neighbours", "parent", "root")

    def __init__(self, device: Device, talk: AllSR) -> None:
        self._device = device
        self._talk = talk
        self.root = device.id
        self.depth = 0
        self.parent: int | None = None
        self.children: set[int] = set()
        self.neighbours: tuple[int, ...] = ()

    async def up(
        self, own: tuple[Any, ...], reduce: Callable[[list[Any]], tuple[Any, ...]]
    ) -> tuple[Any, ...]:
        """The root gets all members' items, which each reduces on the way. The others get ()."""
        start, below = self._device.round, self._device.n - 1 - self.depth
        items = list(own)
        if self.children:
            heard = await self._meet(start, below)
            for child in sorted(self.children):
                items += expect(heard.get(child), "its child")
            del heard
        if self.parent is not None:
            await self._meet(start, below + 1, reduce(items))
            items = []
        await self._sleep_until(start, self._device.n)
        return reduce(items)

    async def down(self, news: tuple[Any, ...]) -> tuple[Any, ...]:
        """All members get the root's `news`."""
        start = self._device.round
        if self.parent is not None:
            news = expect((await self._meet(start, self.depth - 1)).get(self.parent), "its parent")
        if self.children:
            await self._meet(start, self.depth, news)
        await self._sleep_until(start, self._device.n)
        return news

    async def merge(self, is_heads: bool, choice: int | None) -> None:
        """A fragment that joins another turns round, to hang from the member that has the link."""
        device, n = self._device, self._device.n
        offers = await self._talk.run(device, _Offer(self.root, self.depth, is_heads, choice), True)
        start = device.round
        if is_heads:
            chosen_by = (other for other, offer in offers.items() if offer.choice == device.id)
            self.children.update(other for other in chosen_by if not offers[other].is_heads)
        elif choice in offers and offers[choice].is_heads:
            await self._rehang(start, {choice: offers[choice][:2]})
        else:
            await self._rehang(start, {})
        await self._sleep_until(start, 2 * n)

    async def _rehang(self, start: int, above: dict[int, Any]) -> None:
        """`above` comes to hold the new parent, with its root and depth, if the fragment moves."""
        n, depth, old = self._device.n, self.depth, self.parent
        if not above and self.children:
            heard = await self._meet(start, n - 1 - depth)
            above = {child: heard[child] for child in self.children & heard.keys()}
        is_on_the_way = bool(above)
        if not above and old is not None:
            heard = await self._meet(start, n + depth - 1)
            above = {old: heard[old]} if old in heard else {}
        if not above:
            return
        self.parent, (self.root, self.depth) = above.popitem()
        self.depth += 1
        self.children.discard(self.parent)
        if is_on_the_way and old is not None:
            await self._meet(start, n - depth, (self.root, self.depth))
        if self.children:
            await self._meet(start, n + depth, (self.root, self.depth))
        if is_on_the_way and old is not None:
            self.children.add(old)

    async def _meet(self, start: int, slot: int, send: Any = None) -> dict[int, Any]:
        await self._sleep_until(start, slot)
        return await self._talk.run(self._device, send, send is None)

    async def _sleep_until(self, start: int, slot: int) -> None:
        await self._device.sleep_until(start + slot * self._talk.rounds)
