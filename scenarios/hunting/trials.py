"""One run of a hunt, and what it showed."""

import re
from collections.abc import Callable
from itertools import count
from math import inf
from pathlib import Path
from random import Random
from typing import NamedTuple

import networkx as nx

from ...channel.mistakes.lockstep import OUT_OF_STEP
from ..common.errors import InputError
from ..common.text import brief, printable
from ..running import wording
from ..running.models import UnfitModel
from ..running.plan import Plan, make_plan
from ..running.runner import execute
from ..storage.records import Failure, RunResult
from .cases import Case
from .endless import MOST_ACTIONS, Stuck, Watch
from .origin import Origin

Progress = Callable[[str, float, float | None], None]

ENDLESS, STUCK, NOT_LOCAL = "endless", "stuck", "not local"
BROKEN = "broken"  # a function of the scenario raised, which says nothing of the protocol


class Finding(NamedTuple):
    """Two of the same `kind` are taken for the same fault."""

    case: Case
    kind: str
    message: str
    node: str | None = None
    round: int | None = None
    traceback: str | None = None

    @property
    def graph(self) -> "nx.Graph[str]":
        return self.case.graph


class Refused(Exception):
    """This case tells nothing, for the reason given."""


class Trials:
    """Runs cases. Whoever makes them draws from `seeds` and `rng`, so that a hunt repeats."""

    def __init__(self, origin: Origin, root: Case, watch: Watch, progress: Progress) -> None:
        seed = root.options.seed
        self.origin = origin
        self.seeds = count(seed)
        self.rng = Random(f"hunt {seed}")
        self.caveats: dict[str, None] = {}
        self.is_always_anew = False
        self.latest: Case
        self._watch, self._progress = watch, progress
        self._whole = root.graph if root.options.graph else None
        self._roles = 0  # how many different inputs the whole graph has, if only one or two
        self.show("starting")

    def show(self, text: str, done: float = 0, total: float | None = None) -> None:
        self._shown = text, done, total

    def attempt(self, case: Case, out: Path | None = None, is_anew: bool = False) -> Finding | None:
        """Raises `Refused`. A case that `is_anew` gets a new copy of the program."""
        self._progress(*self._shown)
        # What earlier runs left in a global would fail the audit, and not its repeat.
        plan = self._plan(case, is_anew or self.is_always_anew or case.options.audit)
        self.caveats |= dict.fromkeys(plan.caveats)
        case, watch = case.changed(params=plan.options.params), self._watch
        has_an_end = plan.options.max_rounds is not None or plan.options.duration is not None
        self.latest = case
        watch.reset(inf if has_an_end else MOST_ACTIONS)
        try:
            result = execute(plan, out, lambda *_: self._progress(*self._shown), watch.around)
        except Stuck as stuck:
            return Finding(case, STUCK, printable(watch.describe(stuck)))
        failure = result.failure
        if failure is None:
            return None
        if sum(death.cause in ("crash", "jam") for death in result.deaths.values()) == result.n:
            raise Refused("all its devices crash or jam")
        if watch.endless:
            _, *cause = failure.message.partition(f". {OUT_OF_STEP}")
            failure.message, failure.traceback = printable(watch.endless) + "".join(cause), None
        kind = ENDLESS if watch.endless else _kind_of(result, failure)
        message = wording.failure(result.model_copy(update={"seed": None})).removeprefix(": ")
        traceback = None if result.status == "wrong" else failure.traceback
        return Finding(case, kind, message, failure.node, failure.round, traceback)

    def _plan(self, case: Case, is_anew: bool) -> Plan:
        origin = self.origin
        scenario = origin.anew() if is_anew else origin.scenario
        try:
            plan = make_plan(case.options, scenario, case.graph, case.inputs, origin.model)
        except UnfitModel:  # on any graph
            raise
        except InputError as error:
            raise Refused(error) from None
        if self._whole is not None:
            self._require_roles(plan, self._whole)
        return plan

    def _require_roles(self, plan: Plan, whole: "nx.Graph[str]") -> None:
        """A part that lacks the source or the target would fail for that alone."""
        roles = len({brief(value) for value in plan.inputs.values()} - {"None", "False", "0"})
        if len(plan.graph) == len(whole):
            self._roles = roles if roles < min(3, len(whole) - 1) else 0
        elif roles < self._roles:
            raise Refused("it lacks the nodes that have an input")


def _kind_of(result: RunResult, failure: Failure) -> str:
    """By the user's line that raised, or else by the start of the message."""
    if result.status == "error":
        return BROKEN
    if failure.message.startswith("failed the locality audit"):
        return NOT_LOCAL
    lines = re.findall(r'(?m)^  File "(.*)", line (\d+)', failure.traceback or "")
    start = re.match(r"[A-Z]\w+:|passed the limit|every device died", failure.message)
    return f"{result.status} {lines[-1] if lines else start and start[0]}"
