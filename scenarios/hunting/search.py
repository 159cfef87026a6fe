"""Run cases until one fails, and keep count of what was tried."""

from collections.abc import Callable, Iterator
from random import Random

import networkx as nx

from ..common.errors import InputError, LateInputError
from ..common.text import counted
from ..topologies.loading import load_graph
from .candidates import Shelf, all_graphs, covered, in_turn, parts_of
from .cases import Case
from .result import HuntResult
from .smaller import moved
from .trials import BROKEN, Finding, Refused, Trials

# An audit starts an interpreter, and so takes as long as hundreds of small runs.
_AUDITED_FIRST, _AUDITED_EVERY = 60, 200


def explore(
    shelves: list[Shelf],
    runs: int,
    rng: Random,
    attempt: Callable[[str], Finding | None],
    pass_over: Callable[[Refused], None] = lambda refusal: None,
) -> Iterator[Finding]:
    """A graph that is refused uses up no run."""
    for shelf in in_turn(shelves, runs):
        while shelf.sources:
            source = shelf.sources.popleft()
            try:
                found = attempt(source.draw(rng))
            except Refused as refusal:
                pass_over(refusal)
                continue
            shelf.sources.append(source)
            source.has_run = True
            yield from filter(None, [found])
            break


class Search:
    """On all graphs, or else on the `given` one and then on its parts."""

    def __init__(
        self, trials: Trials, root: Case, given: "nx.Graph[str] | None", result: HuntResult
    ) -> None:
        self._trials, self._root, self._given, self._result = trials, root, given, result
        self._done = self._runs = 0

    def first(self, up_to: int, runs: int) -> Finding | None:
        given, result = self._given, self._result
        shelves = all_graphs(up_to) if given is None else parts_of(given, up_to)
        on_given = 0 if given is None else (runs + 1) // 2 if shelves else runs
        self._done, self._runs = 0, runs
        for _ in range(on_given):
            try:
                found = self._attempt(self._root)
            except Refused as refusal:
                raise InputError(str(refusal)) from None
            result.on_given = (result.on_given or 0) + 1
            if found is not None:
                return found
        findings = explore(shelves, runs - on_given, self._trials.rng, self._on, self._pass_over)
        try:
            found = next(findings, None)
        finally:
            result.all_up_to = covered(shelves)
        if not self._done:
            raise InputError(f"no graph of up to {up_to} nodes can be run: {result.refusal}")
        return found

    def _on(self, spec: str) -> Finding | None:
        if self._given is None:
            return self._attempt(self._root.changed(graph=spec))
        return self._attempt(moved(self._root, spec, load_graph(spec), is_part=True))

    def _attempt(self, case: Case) -> Finding | None:
        trials, result, done = self._trials, self._result, self._done
        n = len(case.graph)
        trials.show(
            f"run {done + 1:,} of {self._runs:,}, on {counted(n, 'node')}", done, self._runs
        )
        audit = case.options.audit and (done < _AUDITED_FIRST or done % _AUDITED_EVERY == 0)
        found = trials.attempt(case.changed(seed=next(trials.seeds), audit=audit))
        if found is not None and found.kind == BROKEN:
            if self._given is not None and n < len(self._given):
                raise Refused(found.message)  # a check may know the graph that it was written for
            repeat = f"To repeat it: {trials.origin.command(found.case)}"
            raise LateInputError("\n".join(filter(None, [found.message, found.traceback, repeat])))
        self._done += 1
        result.runs += 1
        result.audited += audit
        result.largest = max(result.largest, n)
        return found

    def _pass_over(self, refusal: Refused) -> None:
        first, *rest = str(refusal).splitlines()
        self._result.passed_over += 1
        self._result.refusal = f"{first} ({rest[-1]})" if rest else first
