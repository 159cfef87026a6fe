"""A hunt: search for a failure, shrink it, and measure how often it comes."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from math import isfinite
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ...channel import MistakeWarning
from ...channel.mistakes.lockstep import OUT_OF_STEP
from ..common.errors import InputError, OptionError
from ..common.text import brief
from ..common.warned import catching
from ..running.options import READING, STORING
from ..running.plan import graph_for
from ..running.runner import Request
from ..sweeps.statistics import failure_interval
from ..topologies.written import write_out
from .cases import Case, cost, defaults, size
from .endless import Watch
from .origin import Origin
from .result import HuntResult
from .search import Search
from .shrinking import Shrinker
from .trials import (
    BROKEN,
    ENDLESS,
    NOT_LOCAL,
    STUCK,
    Finding,
    Progress,
    Refused,
    Trials,
)

UP_TO, RUNS, PATIENCE = 30, 10_000, 3.0
_MOST_NODES = 10_000
_RUNS_ANEW = _MOST_SEEDS = 1000
# For the kinds of which a run is slow: the seeds for a smaller graph, and those for the rate.
_SLOW_EFFORT = {NOT_LOCAL: (2, 10), STUCK: (20, 3), ENDLESS: (20, 20)}

NO_CHECK = (
    "nothing checks the answers, so only errors and runs with no end can be found: "
    "hunt a Scenario with a check"
)
_CUT_SHORT = "the shrinking was cut short: a larger --runs gives it more time"
_KEEPS_STATE = "the program keeps something from run to run, so each run got a new copy of it"
_DOES_NOT_REPEAT = (
    "this failure did not come again with the same seed: look for a global variable that "
    "outlives a run, the global random, or the clock"
)


class Hunter:
    """Its `result` is true at any moment, and so also after an interrupt.

    The options of the `request` have the graph "" if none is given. `progress` may raise.
    """

    def __init__(
        self,
        request: Request,
        up_to: int = UP_TO,
        runs: int | None = None,
        patience: float = PATIENCE,
        progress: Progress = lambda text, done, total: None,
    ) -> None:
        _require_sensible(up_to, runs, patience)
        self._request, self._up_to = request, int(up_to)
        self._root = root = _first_case(request)
        self._given = root.graph if root.options.graph else None
        self._runs = int(runs or max(20, RUNS // cost(self._given or ())))
        self._watch = Watch(patience)
        self._trials = Trials(Origin(request), root, self._watch, progress)
        self._told: set[str] = set()
        self.best: Finding | None = None
        self.result = HuntResult()
        if self._given is not None:
            self.result = HuntResult(on_given=0, notes=[*self._given.graph["notes"]])
        if request.scenario.check is None or not root.options.check:
            self.result.notes.append(NO_CHECK)

    def hunt(self) -> HuntResult:
        result = self.result
        try:
            with self._running():
                self._find()
                if self.best is not None:
                    self._measure(self.best)
                    self._shrink_again_if_rare(self.best)
        except KeyboardInterrupt:
            result.interrupted = True
            raise
        finally:
            result.notes += self._trials.caveats
        return result

    def require_folder(self, out: Path | None, may_be_chosen: bool = False) -> None:
        """Refuse now what would keep the run that is found from being stored."""
        if out is not None:
            from ..storage.writer import require_no_run

            require_no_run(out)
        elif self._request.options.trace and not may_be_chosen:
            raise InputError("--trace writes into the run folder: give --out DIR too")

    def store(self, out: Path, **storing: Any) -> None:
        """Repeat the run that was found, into a folder."""
        assert self.best is not None
        asked = {name: getattr(self._request.options, name) for name in STORING} | storing
        nodes = {"all", *self.best.graph}
        asked["trace"] = tuple(node for node in asked["trace"] if node in nodes)
        case = _with_an_end(self.best).changed(**asked)
        with self._running():
            self._trials.attempt(case, out, is_anew=True)

    @contextmanager
    def _running(self) -> Iterator[None]:
        """A mistake is told once, though it comes in every run."""

        def tell(text: str, place: str) -> bool:
            if place in self._told:
                return False
            self._told.add(place)
            self.result.notes.append(text)
            if text.startswith(OUT_OF_STEP):  # which depends on the graph and the seed
                case = self._trials.latest.changed(audit=True)
                self.result.notes.append(f"to see them: {self._trials.origin.command(case)}")
            return True

        with catching(MistakeWarning, tell), self._watch.guarding():
            yield

    def _find(self) -> None:
        if not self._search_and_shrink(self._runs) or self._repeats():
            return
        self._trials.is_always_anew = True  # earlier runs may have left something behind
        repeats = self._search_and_shrink(min(self._runs, _RUNS_ANEW)) and self._repeats()
        self._trials.is_always_anew = repeats
        self.result.notes.append(_KEEPS_STATE if repeats else _DOES_NOT_REPEAT)

    def _search_and_shrink(self, runs: int) -> bool:
        found = Search(self._trials, self._root, self._given, self.result).first(self._up_to, runs)
        if found is None:
            return False
        self.result.first_n = len(found.graph)
        self._keep(found)
        self._shrink(found, self._effort(found.kind)[0])
        return True

    def _shrink(self, found: Finding, seeds: int) -> None:
        root = self._root if self._given is None else None
        shrinker = Shrinker(self._trials, found, seeds, root)
        for smaller in shrinker.improvements():
            self._keep(smaller)
        if shrinker.is_cut_short and _CUT_SHORT not in self.result.notes:
            self.result.notes.append(_CUT_SHORT)

    def _shrink_again_if_rare(self, best: Finding) -> None:
        """With so many seeds that a smaller graph fails on some, also at half the rate."""
        result = self.result
        enough = min(10 * result.trials // max(1, result.failures), self._runs, _MOST_SEEDS)
        is_futile = best.kind == NOT_LOCAL or _DOES_NOT_REPEAT in result.notes
        if not is_futile and enough > 1.25 * self._effort(best.kind)[0]:
            self._shrink(best, enough)
            if self.best is not None and self.best is not best:
                self._measure(self.best)

    def _repeats(self) -> bool:
        """Whether a new copy of the program fails too, as the one that a command loads."""
        assert self.best is not None
        with suppress(Refused):
            again = self._trials.attempt(self.best.case, is_anew=True)
            self._keep(self.best)  # its command changes if its file cannot be loaded alone
            return again is not None
        return False

    def _keep(self, found: Finding) -> None:
        self.best, result = found, self.result
        result.graph, result.seed = found.case.options.graph, found.case.options.seed
        result.n, result.edges = size(found.graph)
        result.message, result.traceback = found.message, found.traceback
        result.command = self._trials.origin.command(_with_an_end(found))
        result.found, result.failures, result.trials, result.interval = True, 0, 0, (0, 1)

    def _measure(self, best: Finding) -> None:
        """On fresh seeds: those that found the case would overstate its rate."""
        result, trials = self.result, self._effort(best.kind)[1]
        trials = max(min(trials, 20), trials // cost(best.graph))
        for seed in islice(self._trials.seeds, trials):
            self._trials.show("measuring how often it fails", result.trials, trials)
            with suppress(Refused):
                found = self._trials.attempt(best.case.changed(seed=seed))
                if found is None or found.kind != BROKEN:
                    failures, done = result.failures + (found is not None), result.trials + 1
                    interval = failure_interval(failures, done)
                    result.failures, result.trials, result.interval = failures, done, interval

    def _effort(self, kind: str) -> tuple[int, int]:
        """How many seeds to try on a smaller graph, and how many give the rate."""
        runs = self._runs * cost(self._given or ())
        usual = min(200, max(10, runs // 50)), min(1000, max(20, runs // 10))
        seeds, trials = map(min, usual, _SLOW_EFFORT.get(kind, usual))
        return seeds, trials


def _with_an_end(found: Finding) -> Case:
    """So that the command ends: with a limit of one digit, which the run is known to pass."""
    if found.kind != ENDLESS:
        return found.case
    digits = str(max(0, (found.round or 0) - 1))
    return found.case.changed(max_rounds=int(digits[0].ljust(len(digits), "0")))


def _first_case(request: Request) -> Case:
    options = request.options.model_copy(update=defaults(STORING))
    case = Case(options, request.inputs)
    if request.graph is not None:
        spec = write_out(graph_for(options, request.graph))
        return case.changed(graph=spec, **defaults(READING))
    if not options.graph and (reading := options.given().keys() & {*READING}):
        raise OptionError(min(reading), "says how to read a GRAPH: give one, or leave it out")
    return case


def _require_sensible(up_to: Any, runs: Any, patience: Any) -> None:
    for name, value in (("up_to", up_to), ("runs", 1 if runs is None else runs)):
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
            raise OptionError(name, f"cannot be {brief(value)}: give a whole number, 1 or more")
    if up_to > _MOST_NODES:
        raise OptionError("up_to", f"cannot be {up_to}: give {_MOST_NODES:,} at most")
    if not (isinstance(patience, Real) and isfinite(patience) and float(patience) > 0):
        raise OptionError("patience", f"cannot be {brief(patience)}: give seconds, above 0")
