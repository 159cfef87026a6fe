"""The baseline: the root learns the whole graph, by every trick of `lean`'s that serves that.

Each component is handed whole to one of its hubs, which hears them in frames. A hub spends about e
awake rounds on each, so O(Δ) in all.
"""

from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from itertools import chain
from typing import Any

from ...devices import Device
from ..errors import ProtocolError, expect
from ..local.decay import detects, rivals
from ..maths.components import Component, Vertex
from ..tree.ascent import Ascent
from ..tree.epochs import network_pace, plan_epochs
from ..tree.lean_labeling import Member
from ..tree.spanning_tree import SpanningTree
from .groundwork import NoHubs, WithHubs
from .hub_turns import Answerer, Asker, consult
from .low_components import tally_cluster
from .method import Publication, conclude_from_graph, log_label
from .problem import Problem

_MERGING_SHARES = 40


async def gather(device: Device, ground: NoHubs | WithHubs, problem: Problem) -> Publication:
    """The root gets the whole graph, and all get its answer."""
    near = ground.near
    if not near.is_hub:
        with device.phase("degrees" if isinstance(ground, WithHubs) else "convergecast"):
            device.log.info("neighbours", degree=len(near.me.neighbours))
    if isinstance(ground, WithHubs):
        return await _gather_at_hubs(device, ground, problem)
    if ground.tree is None:
        return await _gather_while_merging(device, ground, problem)
    return expect(await _gather_cluster(ground, problem, ground.tree), "all of the network")


async def gather_whole(
    device: Device, problem: Problem, ascent: Ascent, publish: Callable[[Any], Awaitable[Any]]
) -> Publication | None:
    """After a tally of vertices: the root's answer, or None if they are not the whole network."""
    digest = partial(conclude_from_graph, problem)
    with device.phase("publication"):
        call, found = await publish(ascent.verdict(digest))
    if call is not None:
        with device.phase("convergecast"):
            await ascent.stream(call)
        with device.phase("publication"):
            _, found = await publish(ascent.verdict(digest))
    return found[0] if found else None


async def _gather_while_merging(device: Device, ground: NoHubs, problem: Problem) -> Publication:
    """With no hubs the network is one component, and the labeling needs no check of its own."""
    n, degree, failure = device.n, ground.near.degree, ground.budget.take(_MERGING_SHARES)
    pace = network_pace(n, sprouts=True)
    schedule = plan_epochs(n, rivals(device), failure, device.max_loss, pace, detects(device))
    member = Member(device, schedule, degree)
    with device.phase("labeling"):
        await member.sprout(ground.near.rank, ground.near.least_rank)
    for epoch in schedule.epochs:
        with device.phase("labeling"):
            await member.merge(epoch)
        tree = SpanningTree(device, ground.budget, member.labeling, epoch.cap, degree)
        if published := await _gather_cluster(ground, problem, tree):
            with device.phase("labeling"):
                log_label(device, tree.place)
            return published
    raise ProtocolError("its cluster and the next did not merge in time")


async def _gather_cluster(
    ground: NoHubs, problem: Problem, tree: SpanningTree
) -> Publication | None:
    device, near = tree.device, ground.near
    with device.phase("convergecast"):
        ascent = await tally_cluster(device, near.links, tree.place, tree.depth, near.me)
    return await gather_whole(device, problem, ascent, tree.publish)


async def _gather_at_hubs(device: Device, ground: WithHubs, problem: Problem) -> Publication:
    hubs = ground.backbone.hubs.members
    with device.phase("components"):
        component = await ground.learn_component()
    me = ground.near.me._replace(neighbours=ground.partition.neighbours)
    heard: list[tuple[Vertex, ...]] = [(me,)] if component is None else []
    with device.phase("convergecast"):
        _, published = await consult(
            ground.backbone,
            Asker(heard.append) if component is None else hand_over(device, component),
            lambda: tuple(chain(*heard)),
            lambda lists: conclude_from_graph(problem, _completed(chain(*lists), hubs)),
            more_rounds=4 * device.max_degree,
        )
    assert isinstance(published, Publication)
    return published


def hand_over(device: Device, component: Component) -> Answerer | None:
    """One member gives the whole component to one of its hubs."""
    vertices = component.vertices
    if not vertices or component.contact(hub := component.main_hub) != device.id:
        return None
    return Answerer(hub, (), rest=vertices) if is_long(component) else Answerer(hub, vertices)


def is_long(component: Component) -> bool:
    """Whether it is worth one more awake round of the hub's to send it only once."""
    return component.size > 8


def _completed(vertices: Iterable[Vertex], hubs: frozenset[int]) -> tuple[Vertex, ...]:
    """The hubs, with the low neighbours that they did not know of, and then the others."""
    around: dict[int, list[int]] = {hub: [] for hub in hubs}
    high, low = [], []
    for vertex in vertices:
        if vertex.id in hubs:
            high.append(vertex)
            continue
        low.append(vertex)
        for hub in hubs.intersection(vertex.neighbours):
            around[hub].append(vertex.id)
    whole = (v._replace(neighbours=tuple(sorted([*v.neighbours, *around[v.id]]))) for v in high)
    return (*whole, *low)
