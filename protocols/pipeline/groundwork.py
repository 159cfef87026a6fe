"""What `lean` and `gather` both start with: a census, a labeling, and the list of hubs."""

from collections.abc import Hashable
from functools import lru_cache

from ...devices import Device
from ..errors import ProtocolError
from ..local.census import CensusPlan, agree_on_links, plan_census, take_census
from ..local.decay import rivals
from ..local.links import Links
from ..maths.components import Component, Vertex
from ..maths.constants import Budget, ceil_sqrt
from ..tree.backbone import Backbone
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


class Groundwork:
    """One device's knowledge. `partition` and `backbone` are None where no device is a hub."""

    # So many attributes, set at different times, would take a dict of 800 bytes on each device.
    __slots__ = (
        "_all_finished",
        "_components",
        "_mark",
        "_ranks",
        "backbone",
        "budget",
        "device",
        "has_tree",
        "is_hub",
        "links",
        "me",
        "partition",
        "partners",
        "plan",
        "tree",
    )
    plan: CensusPlan
    is_hub: bool
    me: Vertex  # a hub knows no neighbours
    links: Links
    tree: SpanningTree

    def __init__(self, device: Device, mark: Hashable, failure: float) -> None:
        self.device = device
        self.budget = Budget(failure, _SHARES)
        self.has_tree = bool(thresholds(device.max_degree))
        self.backbone: Backbone | None = None
        self.partition: Partition | None = None
        self.partners: tuple[int, ...] = ()  # on a hub: some of its partners in G_H
        self._mark = mark
        self._ranks = 0, 0
        self._components: Components | None = None
        self._all_finished = False  # whether all know that every component is

    async def lay(self) -> None:
        """Double the threshold until the hubs are few enough to list, or else leave no hubs.

        Where Δ is too small for any threshold, there is only the census, and no `tree`.
        """
        device, ladder = self.device, thresholds(self.device.max_degree)
        for threshold in ladder:
            with device.phase("degrees"):
                await self._take_census(threshold)
            if threshold == ladder[0]:
                with device.phase("components"):
                    components = self._new_components()
                    await components.start(*self._ranks)
                with device.phase("labeling"):
                    hub_list = await self._label(components)
            else:
                with device.phase("degrees"):
                    hub_list = self._new_hub_list()
                    await hub_list.draw_up()
                    await hub_list.complete()
            with device.phase("degrees"):
                if backbone := hub_list.backbone():
                    return await self._learn_partition(backbone)
                device.log.info("retry", threshold=threshold)
        with device.phase("neighbours"):
            await self._take_census(device.max_degree)
        if self.has_tree:
            self.tree.degree = self._degree

    async def learn_component(self) -> Component | None:
        """A low device gets its component, and a hub None. Most have had theirs for a while."""
        components = self._components
        if components is None:
            components = self._new_components()
            await components.start(*self._ranks)
        if not self._all_finished:
            await components.finish(self.tree)
        return components.component

    @property
    def _degree(self) -> int | None:
        return None if self.is_hub else len(self.me.neighbours)

    async def _take_census(self, threshold: int) -> None:
        device, failure = self.device, self.budget.take(_CENSUS_SHARES)
        self.plan = plan_census(device.n, device.max_degree, threshold, failure, device.max_loss)
        census = await take_census(device, self.plan)
        self.links = await agree_on_links(device, self.plan, census)
        self.is_hub = census is None
        if census is not None:  # its seeds are random numbers that neighbours know already
            ranks = (census.seeds[other] % RANKS for other in self.links.by_neighbour)
            self._ranks = census.seed % RANKS, min(ranks, default=RANKS)
        self.me = Vertex(device.id, () if census is None else census.neighbours, self._mark)
        self._components, self._all_finished, self.partners = None, False, ()

    def _new_components(self) -> Components:
        me, threshold = None if self.is_hub else self.me, self.plan.threshold
        self._components = Components(self.device, me, self.links, threshold, self.budget.take())
        return self._components

    async def _label(self, components: Components) -> HubList:
        """The hubs and the components' clusters, finished or not, merge into one.

        Each epoch lists the hubs before its check, so that one question covers the clusters, the
        list and the components.
        """
        device, n, degree = self.device, self.device.n, self._degree
        is_needed, self.partners = await name_connectors(device, components)
        sits_out = await is_spare(device, components, is_needed)
        pace, failure = hubs_pace(n, device.max_degree), self.budget.take(_LABELING_SHARES)
        plan = plan_epochs(n, rivals(device), failure, device.max_loss, pace)
        start = None if self.is_hub else components.member.place
        member = Member(device, plan, degree, start, is_hub=self.is_hub)
        for epoch in plan.epochs:
            await member.merge(epoch, sits_out=sits_out and epoch is plan.epochs[0])
            self.tree = SpanningTree(device, self.budget, member.labeling, epoch.cap, degree)
            hub_list = self._new_hub_list()
            await hub_list.draw_up()
            objected = await member.check(epoch, hub_list.is_missing or not components.is_finished)
            if objected is not None:
                log_label(device, member.labeling)
                self._all_finished = not objected
                if objected:
                    await hub_list.complete()
                return hub_list
        raise ProtocolError("its cluster and the next did not merge in time")

    def _new_hub_list(self) -> HubList:
        self.tree.degree = self._degree
        return HubList(self.tree, self.is_hub, 4 * ceil_sqrt(self.device.n))

    async def _learn_partition(self, backbone: Backbone) -> None:
        if backbone.hubs.order:
            self.backbone = backbone
            linked = await backbone.link_hubs()
            neighbours = linked if self.is_hub else self.me.neighbours
            self.partition = Partition(backbone.hubs, self.is_hub, neighbours)
