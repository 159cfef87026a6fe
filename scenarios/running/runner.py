"""Carry out a plan: simulate, check, audit and store."""

import os
import warnings
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx

from ...channel import Result, SimulationError, simulate_blocking
from ...channel.mistakes.lockstep import OUT_OF_STEP, Lockstep
from ...channel.mistakes.telling import MistakeWarning
from ...devices import Program
from ...protocols.models import NoGuarantee
from ..auditing.auditor import AuditError, Auditor
from ..common.errors import InputError
from ..common.text import printable
from ..common.threads import outside_any_loop
from ..common.warned import catching
from ..hardware.meter import Meter
from ..problems.catalogue import find_scenario
from ..problems.own_program import forgotten_awaits
from ..problems.scenario import Scenario
from ..storage.records import AuditRecord, Failure, RunResult
from ..topologies.loading import IN_MEMORY
from .models import is_own_model, model_name
from .naming import options_for
from .options import Options
from .outcome import fail, record_costs, record_error, record_verdict
from .plan import Plan, graph_for, make_plan

if TYPE_CHECKING:
    from ..storage.writer import RunWriter

Progress = Callable[[int, str], None]
Around = Callable[[Program[Any]], Program[Any]]


class Request(NamedTuple):
    """Beside the options stands what was given as an object, and which they only name."""

    scenario: Scenario
    options: Options
    graph: "nx.Graph[Any] | None" = None
    inputs: Mapping[Any, Any] | None = None
    model: Any = None


def run(
    problem: "str | Scenario | Callable[..., Awaitable[Any]]",
    graph: "str | os.PathLike[str] | nx.Graph[Any]",
    *,
    out: str | os.PathLike[str] | None = None,
    **options: Any,
) -> RunResult:
    """As ``radionet run``. Its flags are the keywords: ``--max-key 9`` is ``max_key=9``.

    The problem may be a `Scenario` or an async function, `inputs` a dict, and `model` a `Model`.
    Parameters are keywords too, or go in the dict `params`. Bad input raises `InputError`. A run
    that fails is returned, with its `failure`.
    """
    scenario, parsed, source, given, model = read_request(problem, graph, options)
    plan = make_plan(parsed, scenario, graph_for(parsed, source), given, model)
    folder = None if out is None else Path(out)
    result = outside_any_loop(partial(execute, plan, folder))
    result._drawing.graph = plan.graph
    return result


def read_request(problem: Any, graph: Any, options: dict[str, Any]) -> Request:
    """From the arguments of `run`."""
    name, scenario = find_scenario(os.fspath(problem) if isinstance(problem, Path) else problem)
    source = graph if isinstance(graph, nx.Graph) else None
    spec = IN_MEMORY if isinstance(graph, nx.Graph) else os.fspath(graph)
    options = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in options.items()}
    given = options["inputs"] if isinstance(options.get("inputs"), Mapping) else None
    if given is not None:
        options["inputs"] = "(dict)"
    model = options["model"] if is_own_model(options.get("model")) else None
    if "model" in options:
        options["model"] = model_name(options["model"])
    parsed = options_for(scenario, options | {"problem": name, "graph": spec})
    return Request(scenario, parsed, source, given, model)


def execute(
    plan: Plan, out: Path | None, progress: Progress | None = None, around: Around | None = None
) -> RunResult:
    """Devices run ``around(program)``, if that is given. Being out of step then gets a warning.

    If the simulation has ended by then, an interrupt or a full disk has it as its `result`.
    """
    if plan.traced and out is None:
        raise InputError("--trace writes into the run folder: give --out DIR too")
    record, writer = plan.unfinished(), None
    if out is not None:
        from ..storage.writer import RunWriter

        writer = RunWriter(out, plan.graph, record, plan.options.log_level)
    try:
        try:
            _fill(record, plan, writer, progress or (lambda round, phase: None), around)
        finally:
            if writer is not None:
                writer.finish(record)
    except (KeyboardInterrupt, OSError) as error:
        if record.status != "unfinished":
            vars(error)["result"] = record
        raise
    return record


def _fill(
    record: RunResult,
    plan: Plan,
    writer: "RunWriter | None",
    progress: Progress,
    around: Around | None,
) -> None:
    (program, inputs), auditor = plan.for_devices(), None
    profile = plan.radio.profile if plan.radio and plan.radio.profile.has_airtime else None
    meter = Meter(profile)
    lockstep = Lockstep(keeps_all=plan.options.audit)
    metering = meter if profile or plan.options.message_sizes else None
    try:
        if plan.options.audit:
            seed, n = plan.options.seed, plan.options.n_bound
            auditor = Auditor(plan.graph, program, seed, inputs, n)
        try:
            with forgotten_awaits() as forgotten, _noting(record, plan):
                program = auditor.program if auditor else program
                program = around(program) if around else program
                result = _simulate(plan, program, inputs, metering, lockstep, writer, progress)
        except SimulationError as error:
            assert error.partial is not None
            record_costs(record, plan, error.partial, meter)
            record_error(record, plan, error)
            _explain(record, plan, lockstep)
            return
        record_costs(record, plan, result, meter)
        progress(result.rounds, "checking")
        record_verdict(record, plan, replace(result, inputs=plan.inputs))
        if forgotten:
            fail(record, Failure(message=forgotten[0]))
        elif auditor is not None:
            progress(result.rounds, "auditing")
            auditor.verify()
            record.audit = _audit_record(auditor, plan, passed=True)
    except AuditError as error:
        record.audit = _audit_record(auditor, plan, passed=False)
        message = printable(f"failed the locality audit: {error.what}")
        fail(record, Failure(message=message, node=str(error.node), round=error.round))
    if record.failure is not None or plan.options.audit or around is not None:
        _explain(record, plan, lockstep)


def _explain(record: RunResult, plan: Plan, lockstep: Lockstep) -> None:
    """Devices that were out of step may be why the run failed. If it did not, that was luck."""
    if record.failure is None:
        with _noting(record, plan):
            lockstep.warn()
    elif OUT_OF_STEP not in record.failure.message:
        record.failure.message = printable(lockstep.explained(record.failure.message))


@contextmanager
def _noting(record: RunResult, plan: Plan) -> Iterator[None]:
    """A mistake in a program becomes a note. So does the first warning of a missing guarantee."""

    def mistake(text: str, place: str) -> bool:
        record.notes.append(text)
        return True

    def caveat(text: str, place: str) -> None:
        record.notes.append(text)
        warnings.simplefilter("ignore", NoGuarantee)

    with catching(MistakeWarning, mistake), catching(NoGuarantee, caveat):
        warnings.simplefilter("ignore" if plan.caveats else "default", NoGuarantee)
        yield


def _audit_record(auditor: Auditor | None, plan: Plan, *, passed: bool) -> AuditRecord:
    nodes = [] if auditor is None else auditor.nodes
    return AuditRecord(passed=passed, sampled=0 < len(nodes) < len(plan.graph), devices=nodes)


def _simulate(
    plan: Plan,
    program: Program[Any],
    inputs: Mapping[str, Any],
    meter: Meter | None,
    lockstep: Lockstep,
    writer: "RunWriter | None",
    progress: Progress,
) -> Result[Any]:
    options = plan.options

    def tick(round: int, phase: str) -> None:
        if writer is not None:
            writer.flush()
        progress(round, phase)

    observers = None
    if writer is not None and plan.traced:
        observers = writer.trace(plan.traced, int(options.trace_limit * 10**6))
    return simulate_blocking(
        plan.graph,
        program,
        seed=options.seed,
        model=plan.model,
        channels=options.channels,
        max_bytes=options.max_bytes,
        inputs=inputs,
        n=options.n_bound,
        max_degree=options.degree_bound,
        max_loss=options.loss_bound,
        max_rounds=options.max_rounds,
        duration=options.duration,
        faults=plan.faults,
        log=writer.log if writer else None,
        observers=observers,
        progress=tick,
        medium=options.medium,
        _meter=meter,
        _lockstep=lockstep,
    )
