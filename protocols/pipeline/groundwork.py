"""What `lean` and `gather` both start with: a census, a labeling, and the list of hubs."""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

from ...devices import Device
from ..errors import ProtocolError
from ..local.census import agree_on_links, plan_census, take_census
from ..local.decay import detects, rivals
from ..local.links import Links
from ..maths.components import Component, Vertex
from ..maths.constants import Budget
from ..tree.backbone import Backbone, most_hubs
from ..tree.epochs import RANKS, hubs_pace, plan_epochs
from ..tree.hub_list import HubList
from ..tree.lean_labeling import Member
from ..tree.spanning_tree import SpanningTree
from .connectors import is_spare, name_connectors
from .low_components import Components
from .method import Partition, log_label

# About half of the shares that a usual run takes. A step that listens long for each further digit
# of certainty takes several.
_SHARES = 40
_CENSUS_SHARES = 12
_LABELING_SHARES = 20


@lru_cache
def thresholds(max_degree: int) -> tuple[int, ...]:
    """The degree bounds to try for low devices.

    Measured: a census of all is cheaper below Δ = 32, and than a retry within a factor 4 of Δ.
    """
    retries = [(1 << bits) - 1 for bits in range(5, max_degree.bit_length() - 2)]
    return (15, *retries) if max_degree >= 32 else ()


class Neighbourhood(NamedTuple):
    """What a device has from a census."""

    threshold: int
    is_hub: bool
    me: Vertex  # a hub knows no neighbours
    links: Links
    rank: int  # a random one
    least_rank: int  # of its low neighbours

    @property
    def degree(self) -> int | None:
        return None if self.is_hub else len(self.me.neighbours)


class NoHubs(NamedTuple):
    """All devices are low. They have a `tree` only if they first tried to have hubs."""

    near: Neighbourhood
    budget: Budget
    tree: SpanningTree | None


class WithHubs(NamedTuple):
    """All have the list of hubs, and a tree."""

    near: Neighbourhood
    backbone: Backbone
    partition: Partition
    partners: tuple[int, ...]  # on a hub: some of its partners in G_H
    components: Components | None  # None if the threshold has changed since they started
    all_finished: bool  # whether all know that every component is

    async def learn_component(self) -> Component | None:
        """A low device gets its component, and a hub None. Most have had theirs for a while."""
        tree, components = self.backbone.tree, self.components
        if components is None:
            components = _new_components(tree.device, tree.budget, self.near)
            await components.start(self.near.rank, self.near.least_rank)
        if not self.all_finished:
            await components.finish(tree)
        return components.component


class _Labeled(NamedTuple):
    tree: SpanningTree
    hub_list: HubList
    partners: tuple[int, ...] = ()
    components: Components | None = None
    all_finished: bool = False


async def lay_groundwork(device: Device, mark: Hashable, failure: float) -> NoHubs | WithHubs:
    """Double the threshold until the hubs are few enough to list, or else leave no hubs."""
    budget, tree = Budget(failure, _SHARES), None
    for threshold in thresholds(device.max_degree):
        with device.phase("degrees"):
            near = await _meet_neighbours(device, mark, budget, threshold)
        if tree is None:
            with device.phase("components"):
                components = _new_components(device, budget, near)
                await components.start(near.rank, near.least_rank)
            with device.phase("labeling"):
                labeled = await _label(device, budget, near, components)
        else:
            with device.phase("degrees"):
                labeled = await _list_hubs_again(tree, near)
        tree, backbone = labeled.tree, labeled.hub_list.backbone()
        with device.phase("degrees"):
            if backbone is None:
                device.log.info("retry", threshold=threshold)
            elif not backbone.hubs.order:
                return NoHubs(near, budget, tree)
            else:
                linked = await backbone.link_hubs()
                neighbours = linked if near.is_hub else near.me.neighbours
                partition = Partition(backbone.hubs, near.is_hub, neighbours)
                return WithHubs(near, backbone, partition, *labeled[2:])
    with device.phase("neighbours"):
        near = await _meet_neighbours(device, mark, budget, device.max_degree)
    if tree is not None:
        tree.degree = near.degree
    return NoHubs(near, budget, tree)


async def _meet_neighbours(
    device: Device, mark: Hashable, budget: Budget, threshold: int
) -> Neighbourhood:
    failure, in_parts = budget.take(_CENSUS_SHARES), device.max_bytes is not None
    plan = plan_census(device.n, device.max_degree, threshold, failure, device.max_loss, in_parts)
    census = await take_census(device, plan)
    links = await agree_on_links(device, plan, census)
    if census is None:
        return Neighbourhood(plan.threshold, True, Vertex(device.id, (), mark), links, 0, 0)
    # Its seeds are random numbers that neighbours know already.
    least = min((census.seeds[other] % RANKS for other in links.by_neighbour), default=RANKS)
    me = Vertex(device.id, census.neighbours, mark)
    return Neighbourhood(plan.threshold, False, me, links, census.seed % RANKS, least)


def _new_components(device: Device, budget: Budget, near: Neighbourhood) -> Components:
    me = None if near.is_hub else near.me
    return Components(device, me, near.links, near.threshold, budget.take())


async def _label(
    device: Device, budget: Budget, near: Neighbourhood, components: Components
) -> _Labeled:
    """The hubs and the components' clusters, finished or not, merge into one.

    Each epoch lists the hubs before its check, so that one question covers the clusters, the
    list and the components.
    """
    is_needed, partners = await name_connectors(device, components)
    sits_out = await is_spare(device, components, is_needed)
    pace, failure = hubs_pace(device.n, device.max_degree), budget.take(_LABELING_SHARES)
    schedule = plan_epochs(
        device.n, rivals(device), failure, device.max_loss, pace, detects(device)
    )
    start = None if near.is_hub else components.member.place
    member = Member(device, schedule, near.degree, start, is_hub=near.is_hub)
    for epoch in schedule.epochs:
        await member.merge(epoch, sits_out=sits_out and epoch is schedule.epochs[0])
        tree = SpanningTree(device, budget, member.labeling, epoch.cap, near.degree)
        hub_list = HubList(tree, near.is_hub, most_hubs(device))
        await hub_list.draw_up()
        objected = await member.check(epoch, hub_list.is_missing or not components.is_finished)
        if objected is not None:
            log_label(device, member.labeling)
            if objected:
                await hub_list.complete()
            return _Labeled(tree, hub_list, partners, components, not objected)
    raise ProtocolError("its cluster and the next did not merge in time")


async def _list_hubs_again(tree: SpanningTree, near: Neighbourhood) -> _Labeled:
    tree.degree = near.degree
    hub_list = HubList(tree, near.is_hub, most_hubs(tree.device))
    await hub_list.draw_up()
    await hub_list.complete()
    return _Labeled(tree, hub_list)
