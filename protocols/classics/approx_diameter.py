"""The diameter within a factor of 2 by one search, or of 3/2 by searches from a sample."""

from math import ceil, log, sqrt
from typing import Literal, TypeAlias

from ...devices import Device
from ..errors import expect
from ..local.decay import plan_decay, rivals
from ..maths.constants import Budget, failure_or_default
from ..models import MESSAGES
from ..tree.lean_labeling import label_network
from ..tree.spanning_tree import SpanningTree
from .bfs import Method as Search
from .bfs import bfs

Method: TypeAlias = Literal["leader", "sampling"]


async def approx_diameter(
    device: Device,
    *,
    method: Method = "leader",
    search: Search = "auto",
    failure_probability: float | None = None,
) -> int:
    """All devices of a connected network get the same device's eccentricity e, so e ≤ D.

    "leader" searches from a leader, and D ≤ 2e. "sampling" takes O(√(n log n)) searches on
    average, and ⌊2D/3⌋ ≤ e. `search` is their method of `bfs`. The rest takes polylog n energy
    a search.
    """
    MESSAGES.require(device, "approx_diameter")
    if method not in ("leader", "sampling"):
        raise ValueError(f"method must be 'leader' or 'sampling', not {method!r}")
    third = failure_or_default(failure_probability, device.n) / 3
    with device.phase("labeling"):
        place, depth = await label_network(device, third)
    if method == "sampling":
        steps = depth.bit_length() + 8 * ceil(1 + device.n * _sampling_rate(device.n))
        tree = SpanningTree(device, Budget(2 * third, steps), place, depth, None)
        return await _by_sampling(tree, search)
    tree = SpanningTree(device, Budget(third, depth.bit_length() + 1), place, depth, None)
    return await _greatest(tree, await _distance(device, tree.is_root, depth, search, third), depth)


async def _by_sampling(tree: SpanningTree, search: Search) -> int:
    """After Roditty and Vassilevska Williams. Let r be the greatest distance from the sample.

    If r ≤ D/3, some member is that near to an end of a longest path. Otherwise take a device w at
    distance r. Either w is far from the path's ends, or a device less than r from w is. So any
    sample gives the bound, and a random one leaves few devices less than r from w.
    """
    device = tree.device
    most = min(device.n - 1, 2 * tree.depth)
    distances: list[int] = []

    async def search_from(is_source: bool) -> None:
        distances.append(await _distance(device, is_source, most, search, tree.budget.take()))

    async def search_from_each(is_waiting: bool) -> None:
        while (source := await _pick(tree, is_waiting)) is not None:
            await search_from(source == device.id)
            is_waiting &= source != device.id

    is_sampled = tree.is_root or device.rng.random() < _sampling_rate(device.n)
    await search_from_each(is_sampled)
    radius = await _greatest(tree, min(distances), most)
    if radius:
        await search_from(await _pick(tree, min(distances) == radius) == device.id)
        await search_from_each(0 < distances[-1] < radius)
    return await _greatest(tree, max(distances), most)


def _sampling_rate(n: int) -> float:
    """It balances the sample against the about ln(n)/rate devices around w."""
    return sqrt(log(n) / n)


async def _distance(
    device: Device, is_source: bool, most: int, search: Search, failure: float
) -> int:
    with device.phase("search"):
        found = await bfs(
            device, is_source, method=search, max_distance=most, failure_probability=failure
        )
        return expect(found, "the layer before it")


async def _greatest(tree: SpanningTree, own: int, most: int) -> int:
    """All get the greatest of their numbers, which are 0 to `most`, by bisection."""
    least = 0
    with tree.device.phase("maximum"):
        while least < most:
            middle = (least + most + 1) // 2
            if await tree.anybody(own >= middle):
                least = middle
            else:
                most = middle - 1
    return least


async def _pick(tree: SpanningTree, is_candidate: bool) -> int | None:
    """All get the same candidate's ID, or None if there is no candidate."""
    device = tree.device
    decay = plan_decay(rivals(device), tree.budget.take() / device.n, device.max_loss)
    picked = device.id if is_candidate else None
    with device.phase("next source"):
        cast = tree.cast_up(decay.rounds)
        if picked is None and cast.has_children:
            await cast.meet_children()
            picked = await decay.hear(device)
        if picked is not None and cast.has_parent:
            await cast.meet_parents()
            await decay.send(device, picked)
        await cast.finish()
        announced: int | None = await tree.announce(picked)
    return announced
