"""Scenarios by name: the built-in ones, and those in users' files."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..common.errors import InputError, suggest
from . import classics, living, pipelines, random_access, sr_family, tree_family
from .own_program import load_scenario, split_program
from .scenario import Scenario
from .staging import Staging

PROBLEMS = pipelines.SCENARIOS | sr_family.SCENARIOS | tree_family.SCENARIOS | classics.SCENARIOS
PROBLEMS |= random_access.SCENARIOS | living.SCENARIOS
# The problems of 0.2.0. In a study, any other name yields to a user's function.
FROZEN_PROBLEMS = frozenset(
    [
        "diameter",
        "min-cut",
        "st-cut",
        "sr",
        "all-sr",
        "multi-sr",
        "min-sr",
        "max-sr",
        "apx-sr",
        "labeling",
        "leader-election",
        "convergecast",
        "broadcast",
        "broadcast-all",
        "topology",
        "flood",
        "bfs",
        "approx-diameter",
        "matching",
        "independent-set",
        "tdma",
        "discovery",
        "single-hop-election",
    ]
)
_ALIASES = {"decay": "sr", "leader": "leader-election", "mis": "independent-set"}


def proper_name(problem: str) -> str | None:
    """Of a built-in problem."""
    name = problem.lower().replace("_", "-")
    name = _ALIASES.get(name, name)
    return name if name in PROBLEMS else None


def staging_of(problem: str) -> Staging | None:
    """By the name that a result has."""
    return PROBLEMS[problem].staging if problem in PROBLEMS else None


def in_words(events: Iterable[dict[str, Any]], problem: str) -> Iterator[dict[str, Any]]:
    """A run's events, with words for its contests."""
    staging = staging_of(problem)
    for row in events:
        if staging and "contests" in row:
            row = row | {"contests": [staging.contests.get(name, name) for name in row["contests"]]}
        yield row


def find_scenario(problem: Any) -> tuple[str, Scenario]:
    """The name and the scenario, from a name, ``FILE.py:NAME``, a scenario or an async function."""
    if isinstance(problem, Scenario) or callable(problem):
        scenario = problem if isinstance(problem, Scenario) else Scenario(problem)
        return scenario.title, scenario
    if not isinstance(problem, str):
        raise InputError(
            f"a problem cannot be a {type(problem).__name__}: "
            "give a name, a Scenario, or an async function without calling it"
        )
    if split_program(problem):
        return problem, load_scenario(problem)
    if name := proper_name(problem):
        return name, PROBLEMS[name]
    cure = suggest(problem, PROBLEMS, "`radionet list` shows all; your own is FILE.py:NAME")
    raise InputError(f"unknown problem {problem!r}: {cure}")
