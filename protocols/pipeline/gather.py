"""The baseline: the root learns the whole graph, by every trick of `lean`'s that serves that.

Low devices gather their subtrees or their components, and each hub hears those next to it in
frames. A hub spends about e awake rounds on each, so O(Δ) in all.
"""

from collections.abc import Hashable, Iterable
from itertools import chain

from ..errors import ProtocolError
from ..local.decay import rivals
from ..maths.components import Component, Vertex
from ..tree.epochs import network_pace, plan_epochs
from ..tree.layers import pass_down
from ..tree.lean_labeling import Member
from .groundwork import Groundwork
from .hub_turns import Answerer, Asker, consult
from .low_components import collect_subtree, is_closed, learn_component
from .method import Publication, conclude_from_graph, log_label
from .problem import Problem

# Components are fewer than subtrees, but need a labeling of their own. On `hubs` that pays from
# about this Δ on.
COMPONENTS_FROM = 512


async def gather(ground: Groundwork, problem: Problem, mark: Hashable) -> Publication:
    await ground.lay()
    return await gather_graph(ground, problem, mark)


async def gather_graph(ground: Groundwork, problem: Problem, mark: Hashable) -> Publication:
    """The root gets the whole graph, and all get its answer."""
    device, backbone = ground.device, ground.backbone
    hubs = frozenset() if backbone is None else backbone.hubs.members
    known = ground.partition or ground.census
    assert known is not None
    me = Vertex(device.id, known.neighbours, mark)
    if me.id not in hubs:
        with device.phase("convergecast"):
            device.log.info("neighbours", degree=len(me.neighbours))
    if ground.has_tree:
        return await _gather_along_tree(ground, problem, me, hubs)
    return await _gather_while_merging(ground, problem, me)


async def _gather_while_merging(ground: Groundwork, problem: Problem, me: Vertex) -> Publication:
    """With no hubs the network is one component, and the labeling needs no check of its own."""
    device, nobody = ground.device, frozenset[int]()
    pace, failure = network_pace(device.n, has_hubs=False), ground.budget.take_rest()
    plan = plan_epochs(device.n, rivals(device), failure, device.max_loss, pace)
    member = Member(device, plan, len(me.neighbours), is_hub=False)
    for epoch in plan.epochs:
        with device.phase("labeling"):
            await member.merge(epoch)
        place = member.labeling
        with device.phase("convergecast"):
            vertices = await collect_subtree(ground, place, epoch.cap, me, nobody)
        published: Publication | None = None
        if place.label == 0 and is_closed(vertices, nobody):
            published = conclude_from_graph(problem, vertices)
        del vertices  # on a deep tree, all the subtrees together are quadratic in size
        with device.phase("publication"):
            published = await pass_down(device, place.label, epoch.cap, epoch.verdict, published)
        if isinstance(published, Publication):
            with device.phase("labeling"):
                log_label(device, place)
            return published
    raise ProtocolError("its cluster and the next did not merge in time")


async def _gather_along_tree(
    ground: Groundwork, problem: Problem, me: Vertex, hubs: frozenset[int]
) -> Publication:
    device, tree, backbone = ground.device, ground.tree, ground.backbone
    with device.phase("convergecast"):
        if hubs and device.max_degree >= COMPONENTS_FROM:
            component = await learn_component(ground, me, hubs)
            part, held = component and hand_over(component, me), ()
        else:
            vertices = await collect_subtree(ground, tree.place, tree.depth, me, hubs)
            parent = tree.place.parent
            part = Answerer(parent, vertices) if parent in hubs else None
            held = vertices if tree.is_root else ()
            del vertices  # on a deep tree, all the subtrees together are quadratic in size
    with device.phase("publication"):
        if backbone is None:
            published: Publication = await tree.announce(
                held and conclude_from_graph(problem, held)
            )
        else:
            heard = [(me,) if me.id in hubs else held]
            _, digest = await consult(
                backbone,
                Asker(heard.append) if me.id in hubs else part,
                lambda: tuple(chain(*heard)),
                lambda lists: conclude_from_graph(problem, _completed(chain(*lists), hubs)),
                more_rounds=4 * device.max_degree,
            )
            published = digest
    return published


def hand_over(component: Component, me: Vertex) -> Answerer | None:
    """One member gives the whole component to one of its hubs, picked evenly."""
    if not component.hubs:
        return None
    hub = component.hubs[component.name % len(component.hubs)]
    return Answerer(hub, component.vertices) if component.contact(hub) == me.id else None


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
