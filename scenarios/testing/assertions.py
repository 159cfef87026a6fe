"""Assertions about whole runs."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Iterable
from dataclasses import dataclass
from inspect import isawaitable
from typing import Any, TypeVar

import networkx as nx

from ...channel import Result, simulate
from ...channel.mistakes.lockstep import Lockstep
from ...devices import Program
from ..auditing.auditor import Auditor
from ..common.text import brief
from ..problems.scenario import Scenario
from ..running.options import OTHER_NAMES
from ..running.plan import graph_for, make_plan
from ..running.runner import read_request
from .histories import Moment, first_difference, recorder, shared_bounds

Value = TypeVar("Value")


@dataclass(frozen=True)
class Audit:
    """A passed audit: the run, the nodes that were replayed, and whether those were a sample."""

    result: Result[Any]
    devices: list[Any]
    sampled: bool


async def audit(
    graph: "nx.Graph[Any]",
    program: Program[Any] | Scenario,
    *,
    sample: int | None = None,
    **options: Any,
) -> Audit:
    """Simulate, with the `options` of `simulate`, then replay devices alone in clean processes.

    Replays all devices of a graph of up to 200 and 32 of a larger one, or else `sample` many.
    Raises `AuditError` for the earliest round in which one acts otherwise.
    A scenario brings its inputs, and takes `params`.
    """
    if isinstance(program, Scenario):
        program = _unpacked(program, graph, options)
    seed, inputs = options.get("seed", 1), options.get("inputs")
    auditor = Auditor(
        graph, program, seed, inputs, options.get("n_bound") or options.get("n"), sample
    )
    lockstep = Lockstep(keeps_all=True)
    result = await simulate(graph, auditor.program, _lockstep=lockstep, **options)
    lockstep.warn()
    await asyncio.to_thread(auditor.verify)
    return Audit(result, auditor.nodes, len(auditor.nodes) < len(graph))


def _unpacked(scenario: Scenario, graph: "nx.Graph[Any]", options: dict[str, Any]) -> Program[Any]:
    """Its program. Its inputs and duration go into the options."""
    given = {
        name: options[name] for name in ("seed", "model", "inputs") if options.get(name) is not None
    }
    request = read_request(scenario, graph, given | {"params": options.pop("params", {})})
    named = graph_for(request.options, graph)
    plan = make_plan(request.options, scenario, named, request.inputs, request.model)
    program, inputs = plan.for_devices()
    nodes = dict(zip(named, graph, strict=True))
    options["inputs"] = {nodes[name]: value for name, value in inputs.items()}
    options.setdefault("duration", plan.options.duration)
    return program


def assert_energy(result: Result[Any], at_most: float, *, phase: str | None = None) -> None:
    """No device was awake for more rounds than this, in the whole run or in one phase."""
    if phase is not None and phase not in result.phases:
        raise AssertionError(f"the run has no phase {phase!r}, only {list(result.phases)}")
    energy = result.energy if phase is None else result.phases[phase].energy
    worst = max(energy, key=energy.__getitem__)
    if energy[worst] > at_most:
        where = "" if phase is None else f" in phase {phase!r}"
        by_phase = {name: each.energy[worst] for name, each in result.phases.items()}
        raise AssertionError(
            f"device {worst!r} was awake for {energy[worst]} rounds{where}, "
            f"more than {at_most}; by phase: {by_phase}"
        )


async def assert_indistinguishable(
    first: "nx.Graph[Any]",
    second: "nx.Graph[Any]",
    program: Program[Any],
    node: Hashable,
    **options: Any,
) -> None:
    """The node does, hears and returns the same in both graphs.

    It has the same ID and random stream in both, and all are told the larger n and Δ.
    """
    histories: list[list[Moment]] = [[], []]
    outputs = []
    inputs = options.pop("inputs", None) or {}
    options = shared_bounds(first, second) | {OTHER_NAMES.get(k, k): v for k, v in options.items()}
    for graph, other, history in zip((first, second), (second, first), histories, strict=True):
        own = {name: value for name, value in inputs.items() if name in graph or name not in other}
        observers = {node: recorder(history)}
        result = await simulate(graph, program, inputs=own, observers=observers, **options)
        outputs.append(result.outputs.get(node))
    who = f"device {node!r} tells the graphs apart, with seed {options.get('seed', 1)}"
    if moments := first_difference(*histories):
        round = next(moment.round for moment in moments if moment)
        told = [_describe(moment) for moment in moments]
        raise AssertionError(
            f"{who}: in round {round} it {told[0]} in the first, and {told[1]} in the second"
        )
    if outputs[0] != outputs[1]:
        raise AssertionError(f"{who}: it returns {brief(outputs[0])} and {brief(outputs[1])}")


def _describe(moment: Moment | None) -> str:
    if moment is None:
        return "does not"
    has_payload = moment.what in ("sends", "receives", "then learns", "chooses channel")
    return f"{moment.what} {brief(moment.payload)}" if has_payload else moment.what


async def for_seeds(
    check: Callable[[int], Awaitable[Value]], seeds: int | Iterable[int] = 20
) -> list[Value]:
    """Await ``check(seed)`` for seeds 1 to `seeds`, or those given, and name one that fails."""
    chosen = list(range(1, seeds + 1) if isinstance(seeds, int) else seeds)
    if not chosen:
        raise ValueError("there are no seeds, so nothing would be checked: give at least one")
    values = []
    for seed in chosen:
        try:
            value: Any = check(seed)
            values.append(await value if isawaitable(value) else value)
        except Exception as error:
            raise AssertionError(f"seed {seed} failed: {type(error).__name__}: {error}") from error
    return values
