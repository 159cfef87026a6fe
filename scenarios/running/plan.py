"""Check a run's options, and settle all that it needs before it starts."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from functools import cache, partial
from importlib.metadata import version
from random import Random
from typing import Any, NamedTuple

import networkx as nx

from ...channel import Faults, Model
from ...channel.checks import loss_of, require_still
from ...devices import Device, Program
from ...devices.payloads import PayloadGuard
from ..common.errors import InputError, OptionError
from ..common.text import plain
from ..hardware.profiles import Chip, load_radio
from ..problems.own_program import own_traceback
from ..problems.parameters import GIVEN, MODEL
from ..problems.scenario import Scenario
from ..storage.records import RunResult, TraceRecord
from ..topologies.loading import find_node, load_graph
from .faults import plan_faults
from .models import caveats, plan_model
from .naming import collisions
from .node_inputs import named_inputs, read_inputs
from .options import READING, Options


class Plan(NamedTuple):
    """`params` has every parameter's value, and ``options.params`` only those that were given."""

    options: Options
    graph: "nx.Graph[str]"
    scenario: Scenario
    params: dict[str, Any]
    inputs: Mapping[str, Any]
    faults: Faults
    traced: list[str]
    radio: Chip | None
    model: Model
    caveats: list[str]
    remarks: list[str]  # on the file of inputs

    def for_devices(self) -> tuple[Program[Any], dict[str, Any]]:
        """The program and the inputs. Whatever is mutable, each device gets a copy of."""
        guard = PayloadGuard()
        params = self.scenario.parameters.for_role("program", self.params)
        program = partial(self.scenario.program, **params)
        if not _is_immutable(guard, tuple(params.values())):
            program = partial(_with_own_copy, self.scenario.program, params)
        return program, {
            node: value if _is_immutable(guard, value) else deepcopy(value)
            for node, value in self.inputs.items()
        }

    def unfinished(self) -> RunResult:
        """The result, as far as it is known before the run."""
        options, graph, variant = self.options, self.graph, self.params.get("variant")
        remarks = [*graph.graph["notes"], *self.remarks]
        return RunResult(
            problem=options.problem,
            variant=None if variant is None else str(plain(variant)),
            params=plain(self.params),
            seed=options.seed,
            n=len(graph),
            edges=graph.number_of_edges(),
            max_degree=max(degree for _, degree in graph.degree),
            notes=[*remarks, *collisions(options, self.scenario), *self.caveats],
            status="unfinished",
            trace=TraceRecord(devices=self.traced, complete=False) if self.traced else None,
            options=options.stored(defaults=True),
            command=options.command(),
            radionet_version=_version(),
        )


@cache  # reading it took a quarter of a small run
def _version() -> str:
    return version("radionet")


def _is_immutable(guard: PayloadGuard, value: Any) -> bool:
    try:
        guard.check(value)
    except TypeError:
        return False
    return True


def _with_own_copy(program: Callable[..., Any], params: dict[str, Any], device: Device) -> Any:
    return program(device, **deepcopy(params))


def graph_for(options: Options, source: "nx.Graph[Any] | None" = None) -> "nx.Graph[str]":
    """Frozen, since a scenario's functions get to see it."""
    reading = {name: getattr(options, name) for name in READING}
    graph: nx.Graph[str] = nx.freeze(
        load_graph(options.graph if source is None else source, **reading)
    )
    return graph


def make_plan(
    options: Options,
    scenario: Scenario,
    graph: "nx.Graph[str]",
    given: Mapping[Any, Any] | None = None,
    own_model: Any = None,
) -> Plan:
    """The options must be settled. They name the inputs and the model, unless those are given."""
    params = scenario.defaults(options.model) | options.params
    if "variant" in params:  # written out, so that the command outlives a change of the default
        written = {"variant": params["variant"]} | options.params
        options = options.model_copy(update={"params": written})
    if options.duration is None and scenario.duration is not None:
        options = options.model_copy(update={"duration": scenario.duration})
    remarks: list[str] = []
    if given is not None:
        given = named_inputs(given, graph, "inputs")
    elif options.inputs is not None:
        given = read_inputs(options.inputs, graph, remarks)
    model, rule = plan_model(options, graph, own_model)
    notes = caveats(options.problem, scenario, params, model)
    inputs = _draw_inputs(scenario, graph, options, params, given, model)
    radio = None if options.radio is None else load_radio(options.radio)
    faults = plan_faults(graph, options, radio)
    notes += _beyond_guarantee(options, scenario, faults, rule)
    _require_bounds(graph, loss_of(rule, faults), options)
    names = list(graph) if "all" in options.trace else options.trace
    traced = list(dict.fromkeys(find_node(graph, name, "--trace") for name in names))
    if options.battery_mah is not None and options.radio is None:
        raise OptionError("battery_mah", "needs a radio's currents: give --radio too")
    return Plan(
        options, graph, scenario, params, inputs, faults, traced, radio, model, notes, remarks
    )


def _beyond_guarantee(
    options: Options, scenario: Scenario, faults: Faults, model: Model
) -> list[str]:
    """The note for a built-in that runs once, on a network that changes meanwhile."""
    try:
        require_still(faults, model)
    except ValueError as error:
        raise InputError(str(error)) from None
    changes = {
        "reboots": faults.outages,
        "links that come and go": faults.contacts,
        "batteries": options.battery_joules,
    }
    named = " or ".join(name for name, given in changes.items() if given)
    if not named or not scenario.is_one_shot:
        return []
    return [f"{options.problem} has no guarantee under {named}: the check gives the verdict"]


def _draw_inputs(
    scenario: Scenario,
    graph: "nx.Graph[str]",
    options: Options,
    params: dict[str, Any],
    given: Mapping[str, Any] | None,
    model: Model,
) -> Mapping[str, Any]:
    takes_given = scenario.parameters.names("inputs", GIVEN)
    if scenario.inputs is None or (given is not None and not takes_given):
        return given or {}
    named = scenario.parameters.for_role("inputs", params)
    for name, value in ((GIVEN, given), (MODEL, model.name)):
        if scenario.parameters.names("inputs", name):
            named[name] = value
    try:
        drawn = scenario.inputs(graph, Random(f"roles {options.seed}"), **named)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"the scenario's inputs fail: repair them\n{own_traceback(error)}"
        ) from None
    return named_inputs(drawn, graph, "the scenario's inputs")


def _require_bounds(graph: "nx.Graph[str]", max_loss: float, options: Options) -> None:
    truths = {
        "n_bound": len(graph),
        "degree_bound": max(degree for _, degree in graph.degree),
        "loss_bound": max_loss,
    }
    for name, truth in truths.items():
        told = getattr(options, name)
        if told is not None and told < truth:
            raise OptionError(name, f"{told} is below the truth: give {truth} or more")
