"""The variant that follows the paper's lemmas, with the primitives that they name."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, TypeVar

from ...devices import Device
from ..errors import ProtocolError
from ..local.all_sr import all_sr
from ..local.apx_sr import apx_sr
from ..local.decay import plan_decay, rivals
from ..maths.components import Component, Vertex, assemble
from ..maths.genus import max_hubs, max_type_3
from ..maths.skeleton import Finding, Skeleton
from ..tree.backbone import Hubs
from ..tree.convergecast import convergecast, convergecast_few, convergecast_rounds
from ..tree.divergecast import divergecast, divergecast_rounds
from ..tree.good_labeling import good_labeling, label_by_plan, plan_labeling
from ..tree.layers import Labeling
from ..tree.topology import learn_neighbours
from .method import (
    Method,
    Pairs,
    Partition,
    Publication,
    conclude,
    conclude_from_graph,
    log_label,
    log_role,
    orient_all,
    own_pairs,
)
from .paper_turns import Turns
from .problem import Problem

Digest = TypeVar("Digest")

# So many steps can fail, and each gets the same share. The labeling is 1. The degrees are 3: the
# estimate, neighbours and hubs' neighbours. The components and G_H are 3 each: a labeling or the
# partners, and casts up and down. The list of hubs and the publication are 2 casts each, and the
# selection has the contests and the estimate.
STEPS = 16


class Paper(Method):
    tree: Labeling
    hubs: Hubs

    def __init__(self, device: Device, problem: Problem, failure: float, genus: int) -> None:
        super().__init__(device, problem)
        self.share = failure / STEPS
        self.genus = genus

    async def partition(self) -> Partition | None:
        device = self.device
        with device.phase("labeling"):
            self.tree = await good_labeling(device, failure_probability=self.share)
            log_label(device, self.tree)
        if device.max_degree < self.q:
            return None
        with device.phase("degrees"):
            return log_role(device, await self._learn_degrees())

    async def _learn_degrees(self) -> Partition:
        """Lemma 4.6, and the list of hubs from Lemma 4.8."""
        device, share, q = self.device, self.share, self.q
        with_itself = await apx_sr(device, 1, epsilon=1 / 2, failure_probability=share)
        may_be_low = with_itself is not None and with_itself - 1 <= 2 * q
        heard = await all_sr(
            device,
            device.id,
            receive=may_be_low,
            max_senders=min(device.max_degree, 4 * q + 1),
            failure_probability=share,
        )
        is_hub = not may_be_low or len(heard) - 1 >= q
        bound = max_hubs(device.n, self.genus)
        announcement = device.id if is_hub else None
        hubs_heard = await all_sr(
            device,
            announcement,
            max_senders=min(device.max_degree, bound),
            failure_probability=share,
        )
        neighbours = tuple(
            other for other in (hubs_heard if is_hub else heard) if other != device.id
        )
        self.hubs = await self._broadcast(announcement, bound, Hubs.of)
        if is_hub and device.id not in self.hubs.members:
            raise ProtocolError("is a hub, but did not reach the root's list")
        return Partition(self.hubs, is_hub, neighbours)

    async def gather(self, mark: Hashable) -> Publication:
        """Observation 2.1. Its three steps share what the stages would have had."""
        device, tree, share = self.device, self.tree, self.share * STEPS / 4
        with device.phase("neighbours"):
            me = Vertex(device.id, await learn_neighbours(device, share), mark)
            device.log.info("neighbours", degree=len(me.neighbours))
        with device.phase("convergecast"):
            vertices = await convergecast(device, tree, me, failure_probability=share)
        with device.phase("publication"):
            mine = conclude_from_graph(self.problem, vertices) if tree.label == 0 else None
            del vertices  # on a deep tree, all the subtrees together are quadratic in size
            published: Publication = await divergecast(
                device, tree, mine, failure_probability=share
            )
        return published

    async def learn_component(self, me: Vertex) -> Component | None:
        device, share, q, hubs = self.device, self.share, self.q, self.hubs.members
        plan = plan_labeling(device.n, rivals(device, q), share, device.max_loss)
        if device.id in hubs or hubs.issuperset(me.neighbours):
            casts = convergecast_rounds(device, q, share) + divergecast_rounds(device, q, share)
            await device.sleep(plan.rounds + casts)
            return None if device.id in hubs else assemble((me,), hubs, device.n)
        tree = await label_by_plan(device, plan)
        vertices = await convergecast(device, tree, me, max_degree=q, failure_probability=share)
        whole = assemble(vertices, hubs, device.n) if tree.label == 0 else None
        component: Component = await divergecast(
            device, tree, whole, max_degree=q, failure_probability=share
        )
        return component

    async def learn_pairs(self, component: Component | None) -> tuple[tuple[int, ...], Pairs]:
        partners = await self._learn_partners(self.hubs, component)
        mine = own_pairs(self.device, partners)
        return partners, await self._broadcast(mine or None, len(self.hubs.order), orient_all)

    async def _learn_partners(self, hubs: Hubs, component: Component | None) -> tuple[int, ...]:
        """In hub v's iteration, each component between v and some u calls u."""
        device, start = self.device, self.device.round
        decay = plan_decay(rivals(device), self.share / len(hubs.order) ** 2, device.max_loss)
        partners = []
        if device.id in hubs.members:
            for hub in hubs.order:
                if hub == device.id:
                    await device.sleep(decay.rounds)
                elif await decay.hear(device):
                    partners.append(hub)
        elif component is not None:
            for hub, contact in zip(component.hubs, component.contacts[::-1], strict=True):
                if contact == device.id:
                    await device.sleep_until(start + hubs.rank(hub) * decay.rounds)
                    await decay.send(device, True)
        await device.sleep_until(start + len(hubs.order) * decay.rounds)
        return tuple(partners)

    async def select(self, pairs: Pairs, component: Component | None) -> tuple[Finding, ...]:
        turns = Turns(self.device, self.problem, self.share, self.genus)
        return await turns.take(self.hubs, pairs, component)

    async def publish(
        self, me: Vertex, findings: tuple[Finding, ...], component: Component | None
    ) -> Publication:
        piece = None
        if component is None:
            piece = Skeleton((me,), findings)
        elif component.is_kept and component.name == me.id:
            piece = Skeleton(component.vertices)
        sources = len(self.hubs.order)
        sources += max_type_3(self.device.n, sources, self.genus) + self.problem.marks
        return await self._broadcast(piece, sources, partial(conclude, self.device, self.problem))

    async def _broadcast(
        self, send: Any, sources: int, digest: Callable[[tuple[Any, ...]], Digest]
    ) -> Digest:
        device, tree = self.device, self.tree
        payloads = await convergecast_few(device, tree, send, sources, self.share)
        mine = digest(payloads) if tree.label == 0 else None
        digested: Digest = await divergecast(device, tree, mine, failure_probability=self.share)
        return digested
