"""The variant with the paper's partition and reductions, and constants that make the saving real.

docs/lean.md argues each step.
"""

from collections.abc import Hashable
from itertools import chain

from ...devices import Device
from ..local.apx_sr import estimate_sum, plan_sum
from ..local.poll import Outcome, plan_poll
from ..maths.components import Component, Vertex
from ..maths.skeleton import Finding, Skeleton, join
from ..tree.backbone import Backbone
from .gather import gather_graph, hand_over
from .groundwork import Groundwork
from .hub_turns import Answerer, Asker, consult, take_turns
from .low_components import learn_component
from .method import (
    Method,
    Pairs,
    Partition,
    Publication,
    conclude,
    group_to_answer,
    groups_of_hub,
    log_finding,
    log_role,
    log_skeleton,
    orient_all,
    own_pairs,
)
from .problem import Problem
from .selection import Entry, Selection, make_entry


class Lean(Method):
    _backbone: Backbone

    def __init__(self, device: Device, problem: Problem, failure: float) -> None:
        super().__init__(device, problem)
        self._ground = Groundwork(device, failure)
        self._pairs: Pairs = ()
        self._selection: Selection | None = None  # on a hub
        self._uncounted: Entry | None = None  # where a total stopped before it came to this one

    @property
    def _is_hub(self) -> bool:
        return self._ground.census is None

    @property
    def _enough(self) -> int:
        """More than any low device's degree, and so than any cut that leaves one alone."""
        return self._ground.plan.threshold + 1

    async def partition(self) -> Partition | None:
        ground = self._ground
        await ground.lay()
        if ground.partition is None or ground.backbone is None:
            return None
        self._backbone = ground.backbone
        with self.device.phase("degrees"):
            return log_role(self.device, ground.partition)

    async def gather(self, mark: Hashable) -> Publication:
        return await gather_graph(self._ground, self.problem, mark)

    async def learn_component(self, me: Vertex) -> Component | None:
        return await learn_component(self._ground, me, self._backbone.hubs.members)

    async def learn_pairs(self, component: Component | None) -> tuple[tuple[int, ...], Pairs]:
        """Each hub polls for partners that it does not know yet."""
        device = self.device
        partners: list[int] = []
        part: Asker | Answerer | None = None
        if self._is_hub:
            part = Asker(partners.append, lambda: frozenset(partners))
        elif component is not None and component.contacts[0] == device.id:
            first, second = component.hubs
            part = Answerer(first, second, lambda known: second not in known)
        _, pairs = await consult(
            self._backbone, part, lambda: own_pairs(device, partners), orient_all
        )
        return tuple(partners), pairs

    async def select(self, pairs: Pairs, component: Component | None) -> tuple[Finding, ...]:
        """Each hub runs all its contests, and counts all its totals, in one poll."""
        device, self._pairs = self.device, pairs
        part: Asker | Answerer | None = None
        if component is None:
            groups = groups_of_hub(device, pairs)
            self._selection = Selection(self.problem, groups, self.q, self._enough)
            part = Asker(self._selection.take, self._selection.wishes)
        elif group := group_to_answer(device, pairs, component):
            entry = make_entry(self.problem, group, component, self.q)
            part = Answerer(group[0], entry, entry.is_wanted)
        outcome, _ = await consult(self._backbone, part, lambda: None, len)
        if isinstance(part, Answerer) and outcome is Outcome.UNWANTED and part.reply.weight:
            self._uncounted = part.reply
        return self._findings()

    async def publish(
        self, me: Vertex, findings: tuple[Finding, ...], component: Component | None
    ) -> Publication:
        """Hubs take the components that are kept whole, and send all that they have to the root."""
        backbone = self._backbone
        heard: list[tuple[Vertex, ...]] = []
        part: Asker | Answerer | None = None
        if component is None:
            part = Asker(heard.append)
            heard.append((me,))
        elif not component.hubs:
            heard.append(component.vertices)
        elif component.is_kept:
            part = hand_over(component, me)
        _, published = await consult(
            backbone, part, lambda: Skeleton(tuple(chain(*heard)), findings), self._conclude_early
        )
        if isinstance(published, Publication):
            return published
        with self.device.phase("totals"):
            await self._finish_totals()
            piece = Skeleton(tuple(chain(*heard)), self._findings()) if heard else None
            pieces = await backbone.collect(piece)
            mine = conclude(self.device, self.problem, pieces) if backbone.tree.is_root else None
            final: Publication = await backbone.tree.announce(mine)
        return final

    def _findings(self) -> tuple[Finding, ...]:
        findings = self._selection.findings() if self._selection else ()
        for finding in findings:
            log_finding(self.device, finding)
        return findings

    def _conclude_early(self, pieces: list[Skeleton]) -> Publication | None:
        """None if the answer needs the rest of a total that stopped."""
        total, enough = self.problem.total, self._enough
        totals = (finding.total or 0 for piece in pieces for finding in piece.findings)
        if total is None or total.epsilon is None or max(totals, default=0) < enough:
            return conclude(self.device, self.problem, pieces)
        if not total.is_capacity:
            return None
        skeleton = join(pieces)
        if (answer := self.problem.answer(skeleton)) >= enough:
            return None
        log_skeleton(self.device, skeleton)
        return Publication(answer)

    async def _finish_totals(self) -> None:
        """Count for as long as an estimate would take, and then estimate the rest."""
        device, selection, entry = self.device, self._selection, self._uncounted
        assert self.problem.total is not None and self.problem.total.epsilon is not None
        budget, epsilon = self._ground.budget, self.problem.total.epsilon
        failure = budget.take() / device.n
        estimator = plan_sum(device, self.q, epsilon, failure)
        part: Asker | Answerer | None = None
        if selection is not None:
            part = Asker(selection.take)
        elif entry is not None:
            part = Answerer(entry.group[0], entry)
        poll = plan_poll(device, 1, estimator.rounds, budget.take())
        waits = await take_turns(self._backbone, poll, part) is Outcome.WAITING
        start = device.round
        for place, pair in enumerate(self._pairs if waits else ()):
            if selection is not None and selection.totals.get(pair, 0) >= self._enough:
                await device.sleep_until(start + place * estimator.rounds)
                device.log.info("estimating", counted=selection.totals[pair])
                selection.totals[pair] += await estimate_sum(device, estimator, 0, True) or 0
            elif entry is not None and entry.group == pair:
                await device.sleep_until(start + place * estimator.rounds)
                await estimate_sum(device, estimator, entry.weight, False)
        await device.sleep_until(start + len(self._pairs) * estimator.rounds)
