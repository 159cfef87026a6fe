"""The baseline: the root learns the whole graph, by every trick of `lean`'s that serves that.

Each component is handed whole to one of its hubs, which hears them in frames. A hub spends about e
awake rounds on each, so O(Δ) in all.
"""

from collections.abc import Iterable
from itertools import chain

from ...devices import Device
from ..errors import ProtocolError, expect
from ..local.decay import rivals
from ..maths.components import Component, Vertex
from ..tree.backbone import Backbone
from ..tree.epochs import network_pace, plan_epochs
from ..tree.layers import pass_down
from ..tree.lean_labeling import Member
from .groundwork import Groundwork
from .hub_turns import Answerer, Asker, consult
from .low_components import collect_cluster
from .method import Publication, conclude_from_graph, log_label
from .problem import Problem


async def gather(ground: Groundwork, problem: Problem) -> Publication:
    await ground.lay()
    return await gather_graph(ground, problem)


async def gather_graph(ground: Groundwork, problem: Problem) -> Publication:
    """The root gets the whole graph, and all get its answer."""
    if not ground.is_hub:
        with ground.device.phase("degrees" if ground.backbone else "convergecast"):
            ground.device.log.info("neighbours", degree=len(ground.me.neighbours))
    if ground.backbone is not None:
        return await _gather_at_hubs(ground, problem, ground.backbone)
    if ground.has_tree:
        return await _gather_along_tree(ground, problem)
    return await _gather_while_merging(ground, problem)


async def _gather_while_merging(ground: Groundwork, problem: Problem) -> Publication:
    """With no hubs the network is one component, and the labeling needs no check of its own."""
    device, me = ground.device, ground.me
    pace, failure = network_pace(device.n), ground.budget.take_rest()
    plan = plan_epochs(device.n, rivals(device), failure, device.max_loss, pace)
    member = Member(device, plan, len(me.neighbours))
    for epoch in plan.epochs:
        with device.phase("labeling"):
            await member.merge(epoch)
        place = member.labeling
        with device.phase("convergecast"):
            whole, _ = await collect_cluster(device, ground.links, place, epoch.cap, me)
        with device.phase("publication"):
            published = whole and conclude_from_graph(problem, whole.vertices)
            published = await pass_down(
                device, place.label, epoch.cap, epoch.verdict, published, len(me.neighbours)
            )
        if isinstance(published, Publication):
            with device.phase("labeling"):
                log_label(device, place)
            return published
    raise ProtocolError("its cluster and the next did not merge in time")


async def _gather_along_tree(ground: Groundwork, problem: Problem) -> Publication:
    device, tree = ground.device, ground.tree
    with device.phase("convergecast"):
        whole, _ = await collect_cluster(device, ground.links, tree.place, tree.depth, ground.me)
    with device.phase("publication"):
        mine = None
        if tree.is_root:
            mine = conclude_from_graph(problem, expect(whole, "all of the network").vertices)
        published: Publication = await tree.announce(mine)
    return published


async def _gather_at_hubs(ground: Groundwork, problem: Problem, backbone: Backbone) -> Publication:
    device, hubs = ground.device, backbone.hubs.members
    assert ground.partition is not None
    with device.phase("components"):
        component = await ground.learn_component()
    me = ground.me._replace(neighbours=ground.partition.neighbours)
    heard: list[tuple[Vertex, ...]] = [(me,)] if component is None else []
    with device.phase("convergecast"):
        _, published = await consult(
            backbone,
            Asker(heard.append) if component is None else hand_over(device, component),
            lambda: tuple(chain(*heard)),
            lambda lists: conclude_from_graph(problem, _completed(chain(*lists), hubs)),
            more_rounds=4 * device.max_degree,
        )
    assert isinstance(published, Publication)
    return published


def hand_over(device: Device, component: Component) -> Answerer | None:
    """One member gives the whole component to one of its hubs."""
    hub = component.main_hub
    if component.contact(hub) != device.id:
        return None
    vertices = component.vertices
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
