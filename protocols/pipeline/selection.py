"""The selection of `lean`: what a hub asks of its components, and its record of their replies."""

from collections.abc import Mapping
from functools import lru_cache
from operator import gt
from typing import NamedTuple

from ..maths.codec import record
from ..maths.components import Component, Shape, Vertex
from ..maths.skeleton import Finding, Winner
from .method import name_winners
from .problem import Contest, Problem, count_keys, keys_of, weight_of


@record
class Wish(NamedTuple):
    """What the hub still wants from one of its groups of components."""

    group: tuple[int, ...]
    bars: tuple[int, ...]
    counting: bool


@record
class Entry(NamedTuple):
    """A component's reply. Its `weight` is 0 where there is no total."""

    group: tuple[int, ...]
    component: Component
    merits: tuple[int, ...]
    weight: int

    def is_wanted(self, wishes: tuple[Wish, ...]) -> bool:
        for group, bars, counting in wishes:
            if group == self.group:
                return counting or any(map(gt, self.merits, bars))
        return False


def make_entry(problem: Problem, group: tuple[int, ...], component: Component, q: int) -> Entry:
    shape = component.shape()
    weight = weight_of(problem.total, shape, q) if problem.total and len(group) == 2 else 0
    return Entry(group, component, merits_of(_contests(problem, len(group)), shape, q), weight)


@lru_cache
def _contests(problem: Problem, hubs: int) -> tuple[Contest, ...]:
    return tuple(c for c in problem.contests if c.hubs == hubs and not c.redundant)


@lru_cache(maxsize=4096)
def merits_of(contests: tuple[Contest, ...], shape: Shape, q: int) -> tuple[int, ...]:
    """The keys of all contests on one scale: more is better, and 0 abstains."""
    return tuple(
        0 if key is None else 1 + (q - key if contest.smallest else key)
        for contest in contests
        for key in keys_of(contest, shape, q)
    )


class Standings:
    """The best components so far, in every contest at once."""

    def __init__(self, contests: tuple[Contest, ...], q: int) -> None:
        self._contests = [c for c in contests for _ in range(count_keys(c, q))]
        self._leaders: list[list[tuple[int, int]]] = [[] for _ in self._contests]
        self._bars = [0] * len(self._contests)

    def bars(self) -> tuple[int, ...]:
        """The merit to beat in each contest. These only rise."""
        return tuple(self._bars)

    def take(self, entry: Entry) -> None:
        for place, merit in enumerate(entry.merits):
            if merit > self._bars[place]:
                leaders, winners = self._leaders[place], self._contests[place].winners
                leaders.append((merit, entry.component.name))
                leaders.sort(key=lambda leader: -leader[0])
                del leaders[winners:]
                if len(leaders) == winners:
                    self._bars[place] = leaders[-1][0]

    def winners(self, entrants: Mapping[int, Component]) -> tuple[Winner, ...]:
        return name_winners(
            (entrants[name], contest.name)
            for contest, leaders in zip(self._contests, self._leaders, strict=True)
            for _, name in leaders
        )


class Selection:
    """One hub's record of all its groups. A total is counted until it reaches `enough`.

    An exact total may stop sooner, at the degree of any device that the hub hears of.
    """

    def __init__(
        self, problem: Problem, groups: list[tuple[int, ...]], q: int, enough: int
    ) -> None:
        self._standings = {group: Standings(_contests(problem, len(group)), q) for group in groups}
        self._enough = enough
        self._entrants: dict[int, Component] = {}  # by name
        self.kept: list[Vertex] = []
        self._is_exact = problem.total is not None and problem.total.epsilon is None
        self.totals: dict[tuple[int, ...], int] = {
            group: 0 for group in groups if problem.total and len(group) == 2
        }

    def wishes(self) -> tuple[Wish, ...]:
        return tuple(
            Wish(group, standings.bars(), self.totals.get(group, self._enough) < self._enough)
            for group, standings in self._standings.items()
        )

    def take(self, reply: Entry | Component | tuple[Vertex, ...]) -> None:
        """An entry, the component that an entry only outlined, or one that is kept whole."""
        if isinstance(reply, Entry):
            self._standings[reply.group].take(reply)
            if reply.weight:
                self.totals[reply.group] += reply.weight
            if reply.component.vertices:
                self.take(reply.component)
        elif isinstance(reply, Component):
            self._entrants[reply.name] = reply
            if self._is_exact:
                degrees = (len(vertex.neighbours) for vertex in reply.vertices)
                self._enough = min(self._enough, *degrees)
        else:
            self.kept += reply

    def findings(self) -> tuple[Finding, ...]:
        return tuple(
            Finding(group, standings.winners(self._entrants), self.totals.get(group))
            for group, standings in self._standings.items()
        )
