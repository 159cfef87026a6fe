"""The selection of `paper`: each C(u) has a turn, in the hubs' order, and then each C(u, v)."""

from collections.abc import Iterator
from typing import Any

from ...devices import Device
from ..errors import expect
from ..local.all_sr import AllSR
from ..local.apx_sr import estimate_sum, plan_sum
from ..local.min_max_sr import Keyed, Search, plan_search
from ..local.solo import plan_solo
from ..maths.components import Component
from ..maths.constants import ceil_sqrt
from ..maths.estimator import Estimator
from ..maths.genus import max_min_degree
from ..maths.skeleton import Finding
from ..tree.backbone import Hubs
from .method import Pairs, group_to_answer, groups_of_hub, log_finding, name_winners
from .problem import Contest, Problem, count_keys, keys_of, weight_of


class Turns:
    """The contests get one `share` of the failure probability, and the estimates another."""

    def __init__(self, device: Device, problem: Problem, share: float, genus: int) -> None:
        self.device = device
        self.problem = problem
        self.share = share
        self.genus = genus
        self.q = ceil_sqrt(device.n)
        # A device takes part in at most so many searches as a contact, and a hub for it. Under
        # loss, the contact may also miss who won.
        searches = sum(count_keys(each, self.q) * each.winners for each in problem.contests)
        self._failure = share / ((3 if device.max_loss else 2) * max(1, searches))
        self._notice = plan_solo(self._failure / device.n, device.max_loss)

    async def take(
        self, hubs: Hubs, pairs: Pairs, component: Component | None
    ) -> tuple[Finding, ...]:
        device = self.device
        single, double = self._turn_rounds(1), self._turn_rounds(2)
        first_single = device.round
        first_double = first_single + len(hubs.order) * single

        def start_of(group: tuple[int, ...]) -> int:
            if len(group) == 1:
                return first_single + hubs.rank(group[0]) * single
            return first_double + pairs.index(group) * double

        findings = []
        if component is None:
            for group in groups_of_hub(device, pairs):
                await device.sleep_until(start_of(group))
                findings.append(await self._lead_turn(group))
                log_finding(device, findings[-1])
        elif mine := group_to_answer(device, pairs, component):
            await device.sleep_until(start_of(mine))
            await self._represent(component)
        await device.sleep_until(first_double + len(pairs) * double)
        return tuple(findings)

    def _turn_rounds(self, hubs: int) -> int:
        rounds = sum(
            count_keys(contest, self.q) * contest.winners * (search.rounds + self._notice.rounds)
            for contest, search in self._contests(hubs)
        )
        return rounds + (self._estimator().rounds if hubs == 2 and self.problem.total else 0)

    async def _lead_turn(self, hubs: tuple[int, ...]) -> Finding:
        device, total = self.device, None
        wins = []
        for contest, search in self._contests(len(hubs)):
            for _ in range(count_keys(contest, self.q)):
                for place in range(contest.winners):
                    best = await search.run(device, None, True)
                    if best is not None:
                        wins.append((best.payload, contest.name))
                    if best is not None and self._is_announced(contest, place):
                        await self._notice.send(device, best.payload.name)
                    else:
                        await device.sleep(self._notice.rounds)
        if len(hubs) == 2 and self.problem.total:
            total = await estimate_sum(device, self._estimator(), 0, True)
            if total is not None and self.problem.total.epsilon is None:
                total = min(total, self._max_weight())
        return Finding(hubs, name_winners(wins), total)

    async def _represent(self, component: Component) -> None:
        device, shape = self.device, component.shape()
        won: set[str | None] = set()
        for contest, search in self._contests(shape.hubs):
            for key in keys_of(contest, shape, self.q):
                if contest.excluding in won:
                    key = None
                for place in range(contest.winners):
                    if key is None:
                        await device.sleep(search.rounds + self._notice.rounds)
                        continue
                    await search.run(device, Keyed(key, component), False)
                    if not self._is_announced(contest, place):
                        await device.sleep(self._notice.rounds)
                    elif await self._hear_winner() == component.name:
                        won.add(contest.name)
                        key = None
        if shape.hubs == 2 and self.problem.total:
            weight = min(weight_of(self.problem.total, shape, self.q), self._max_weight())
            await estimate_sum(device, self._estimator(), weight, False)

    async def _hear_winner(self) -> Any:
        return expect(await self._notice.hear(self.device), "who won the contest")

    def _is_announced(self, contest: Contest, place: int) -> bool:
        """Only a winner that must sit out a later contest needs to be told."""
        return place + 1 < contest.winners or any(
            later.excluding == contest.name for later in self.problem.contests
        )

    def _contests(self, hubs: int) -> Iterator[tuple[Contest, Search]]:
        for contest in self.problem.contests:
            if contest.hubs == hubs:
                search = plan_search(self.device, self.q, contest.smallest, True, self._failure)
                yield contest, search

    def _max_weight(self) -> int:
        assert self.problem.total is not None
        # Where there is a component to sum, its vertices' degrees are below q, and bound λ₀ too.
        return self.q if self.problem.total.epsilon else min(self.q, max_min_degree(self.genus))

    def _estimator(self) -> Estimator | AllSR:
        """Without an ε, sums up to λ₀ must come out exactly."""
        assert self.problem.total is not None
        weight = self._max_weight()
        epsilon = self.problem.total.epsilon or 1 / (2 * weight + 1)
        return plan_sum(self.device, weight, epsilon, self.share / self.device.n)
