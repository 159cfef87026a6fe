"""From a failure to the smallest graph that shows the same fault."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

import networkx as nx

from ..common.text import counted
from ..topologies.written import write_out
from .candidates import ATLAS_UP_TO, all_graphs
from .cases import Case, cost, size
from .search import explore
from .smaller import moved, named_nodes, outline, plainer, smaller, without_gaps
from .trials import NOT_LOCAL, Finding, Refused, Trials


class _Tired(Exception):
    """The runs are used up."""


class Shrinker:
    """Gives a smaller graph up to `seeds` seeds to fail.

    With a `root` case it may go to any graph. Without, it keeps to parts of the one that failed.
    """

    def __init__(self, trials: Trials, found: Finding, seeds: int, root: Case | None) -> None:
        self._trials, self._best, self._seeds, self._root = trials, found, seeds, root
        self._left = 50 * seeds + 400 * cost(found.graph)
        self.is_cut_short = False

    def improvements(self) -> Iterator[Finding]:
        try:
            while found := next(self._smaller(), None):
                self._best = found
                yield found
        except _Tired:
            self.is_cut_short = True
        self._left = 10 * max(self._seeds, cost(self._best.graph))
        with suppress(_Tired):
            best = self._best
            others = plainer(best.graph, best.case.options.graph, may_rename=self._root is not None)
            yield from islice(self._among(others, self._seeds), 1)

    def _smaller(self) -> Iterator[Finding]:
        """The cheap ways first."""
        best, is_free = self._best, self._root is not None
        named = named_nodes(best.case)
        for tries in sorted({1, max(1, self._seeds // 20), self._seeds}):
            graphs = smaller(best.graph, best.node, may_merge=is_free)
            yield from self._among(
                (without_gaps(g, named) if is_free else g for g in graphs), tries
            )
        if self._root is not None:
            yield from self._elsewhere(self._root)

    def _among(self, graphs: Iterable["nx.Graph[str]"], tries: int) -> Iterator[Finding]:
        """The old seed comes first: it gives each device that is left its ID and coins again."""
        best, seen = self._best, set()
        for graph in graphs:
            case = moved(best.case, write_out(graph), graph, is_part=self._root is None)
            shape = outline(graph)
            fresh = islice(self._trials.seeds, (tries - 1) // (10 if shape in seen else 1))
            with suppress(Refused):
                for seed in chain([best.case.options.seed], fresh):
                    yield from filter(None, [self._attempt(case.changed(seed=seed))])
                seen.add(shape)

    def _elsewhere(self, root: Case) -> Iterator[Finding]:
        """A smaller graph may fail that no step leads to."""
        n, edges = size(self._best.graph)
        shelves = all_graphs(n, edges - 1) if n <= ATLAS_UP_TO else all_graphs(n - 1)
        runs = self._seeds * min(10, sum(len(shelf.sources) for shelf in shelves))

        def attempt(spec: str) -> Finding | None:
            case = root.changed(graph=spec, seed=next(self._trials.seeds))
            return self._attempt(case) if size(case.graph) < (n, edges) else None

        return explore(shelves, runs, self._trials.rng, attempt)

    def _attempt(self, case: Case) -> Finding | None:
        self._left -= cost(case.graph)
        if self._left < 0:
            raise _Tired
        kind = self._best.kind
        self._trials.show(f"shrinking, at {counted(len(self._best.graph), 'node')}")
        found = self._trials.attempt(case.changed(audit=kind == NOT_LOCAL))
        return found if found is not None and found.kind == kind else None
