"""The variant with the paper's partition and reductions, and constants that make the saving real.

docs/lean.md argues each step.
"""

from collections.abc import Callable, Hashable
from functools import partial

from ...devices import Device
from ..local.apx_sr import estimate_sum, plan_sum
from ..local.parts import pack
from ..local.poll import Outcome, fits_an_answer, plan_poll
from ..maths.components import Component, Vertex
from ..maths.skeleton import Finding, Skeleton, join
from ..tree.backbone import Backbone
from .gather import gather, hand_over, is_long
from .groundwork import NoHubs, WithHubs, lay_groundwork
from .hub_turns import Answerer, Asker, consult, take_turns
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
    __slots__ = ("_failure", "_ground", "_mark", "_pairs", "_selection", "_uncounted")
    _ground: NoHubs | WithHubs  # from `partition` on

    def __init__(self, device: Device, problem: Problem, mark: Hashable, failure: float) -> None:
        super().__init__(device, problem)
        self._mark = mark
        self._failure = failure
        self._pairs: Pairs = ()
        self._selection: Selection | None = None  # on a hub
        self._uncounted: Entry | None = None  # where a total stopped before it came to this one

    @property
    def _with_hubs(self) -> WithHubs:
        assert isinstance(self._ground, WithHubs)
        return self._ground

    @property
    def _backbone(self) -> Backbone:
        return self._with_hubs.backbone

    @property
    def _enough(self) -> int:
        """More than any low device's degree, and so than any cut that leaves one alone."""
        return self._ground.near.threshold + 1

    async def partition(self) -> Partition | None:
        self._ground = await lay_groundwork(self.device, self._mark, self._failure)
        if isinstance(self._ground, NoHubs):
            return None
        with self.device.phase("degrees"):
            return log_role(self.device, self._ground.partition)

    async def gather(self, mark: Hashable) -> Publication:
        return await gather(self.device, self._ground, self.problem)

    async def learn_component(self, me: Vertex) -> Component | None:
        return await self._with_hubs.learn_component()

    async def learn_pairs(self, component: Component | None) -> tuple[tuple[int, ...], Pairs]:
        """Each hub polls for partners that it does not know yet."""
        device = self.device
        partners = list(self._with_hubs.partners)
        part: Asker | Answerer | None = None
        if self._ground.near.is_hub:
            part = Asker(partners.append, (lambda: frozenset(partners),))
        elif component is not None and component.contacts[:1] == (device.id,):
            first, second = component.hubs
            part = Answerer(first, second, lambda known: second not in known)
        _, pairs = await consult(
            self._backbone, part, lambda: own_pairs(device, partners), orient_all
        )
        return tuple(partners), pairs

    async def select(self, pairs: Pairs, component: Component | None) -> tuple[Finding, ...]:
        """Each hub runs all its contests, and counts all its totals, in one poll.

        That poll also brings it the components that are kept whole.
        """
        device, self._pairs = self.device, pairs
        part: Asker | Answerer | None = None
        if component is None:
            groups = groups_of_hub(device, pairs)
            self._selection = Selection(self.problem, groups, self.q, self._enough)
            part = Asker(self._selection.take, (self._selection.wishes, None))
        elif component.is_kept:
            part = hand_over(device, component)
        elif group := group_to_answer(device, pairs, component):
            entry = make_entry(self.problem, group, component, self.q)
            part = Answerer(group[0], entry, entry.is_wanted)
            if is_long(component) or not fits_an_answer(device, pack(device, entry)):
                outline = entry._replace(component=component.outline())
                part = part._replace(reply=outline, rest=component)
        outcome, _ = await consult(self._backbone, part, lambda: None, len)
        if (
            isinstance(part, Answerer)
            and outcome is Outcome.UNWANTED
            and part.wanted
            and part.reply.weight
        ):
            self._uncounted = part.reply
        return self._findings()

    async def publish(
        self, me: Vertex, findings: tuple[Finding, ...], component: Component | None
    ) -> Publication:
        """Hubs send all that they have to the root."""
        published = await self._ask_root(me, findings, self._conclude_early)
        if published is not None:
            return published
        with self.device.phase("totals"):
            await self._finish_totals()
            conclusion = partial(conclude, self.device, self.problem)
            final = await self._ask_root(me, self._findings(), conclusion)
        assert final is not None
        return final

    async def _ask_root(
        self,
        me: Vertex,
        findings: tuple[Finding, ...],
        conclusion: Callable[[tuple[Skeleton, ...]], Publication | None],
    ) -> Publication | None:
        selection = self._selection
        piece = None if selection is None else Skeleton((me, *selection.kept), findings)
        published: Publication | None = (await self._backbone.ask_root(piece, conclusion))[0]
        return published

    def _findings(self) -> tuple[Finding, ...]:
        findings = self._selection.findings() if self._selection else ()
        for finding in findings:
            log_finding(self.device, finding)
        return findings

    def _conclude_early(self, pieces: tuple[Skeleton, ...]) -> Publication | None:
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
        budget, epsilon = self._backbone.tree.budget, self.problem.total.epsilon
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
