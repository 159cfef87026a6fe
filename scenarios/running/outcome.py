"""Write a simulation's costs, and the verdict on it, into the result."""

from collections.abc import Awaitable, Collection, Coroutine, Iterator, Mapping
from math import isnan
from numbers import Real
from typing import Any

import numpy as np

from ...channel import Result, SimulationError
from ...channel.clock.collector import collector_paused
from ...channel.models.rules import RuleError
from ...devices.terms import ModelError
from ...protocols import ProtocolError
from ..common.errors import OUT_OF_MEMORY
from ..common.text import brief, plain, printable, text_of
from ..hardware.meter import Meter
from ..hardware.radios import add_battery, bill
from ..problems.own_program import own_frames, own_traceback
from ..storage.records import (
    DeathRecord,
    DeviceRecord,
    Energy,
    Failure,
    PhaseCost,
    Recorded,
    RunResult,
)
from ..topologies.loading import find_node
from .plan import Plan

_LARGEST_METRIC = 1e150


@collector_paused()  # it took a tenth of a short run on 100,000 devices
def record_costs(record: RunResult, plan: Plan, result: Result[Any], meter: Meter) -> None:
    n, phases = len(result.energy), result.phases.values()
    record.rounds = result.rounds
    record.energy = Energy.over(result.energy.values())
    record.transmitted = Energy.over(result.transmitted.values())
    record.listened = Energy.over(result.listened.values())
    record.message_bytes = meter.sizes() if plan.options.message_sizes else None
    bills: dict[Any, dict[str, float]] = {}
    if plan.radio is not None:
        record.radio, bills = bill(plan.radio, result, plan.faults.wakes, meter)
        if (mah := plan.options.battery_mah) is not None:
            mains = {find_node(plan.graph, name, "--mains") for name in plan.options.mains}
            powered = [costs for node, costs in bills.items() if node not in mains]
            record.notes += add_battery(plan.radio, record.radio, powered, mah)
    record.phases = [
        PhaseCost(
            name=phase.name,
            rounds=phase.rounds,
            max_energy=phase.max_energy,
            mean_energy=sum(phase.energy.values()) / n,
        )
        for phase in phases
    ]
    record.devices = {
        node: DeviceRecord(
            id=result.ids[node],
            energy=energy,
            phases={p.name: p.energy[node] for p in phases},
            transmitted=result.transmitted[node],
            listened=result.listened[node],
            **bills.get(node, {}),
        )
        for node, energy in result.energy.items()
    }
    deaths = sorted(result.deaths.items(), key=lambda item: item[1].round)
    record.deaths = {node: DeathRecord(round=at, cause=cause) for node, (at, cause) in deaths}
    record.unfinished, record.outages = result.unfinished, result.outages
    record.wakes = {node: round for node, round in plan.faults.wakes.items() if round}
    record.records = result.records
    record.recorded = {name: Recorded.over(each) for name, each in result.records.items()}
    record.outputs = {}
    try:
        show = plan.scenario.show or plain
        record.outputs = {node: plain(show(output)) for node, output in result.outputs.items()}
    except Exception as error:
        _record_broken(record, "show", error)


def record_error(record: RunResult, plan: Plan, error: SimulationError) -> None:
    cause, reason = error.__cause__, error.reason
    own = cause is not None and bool(own_frames(cause))
    if isinstance(cause, ProtocolError | ModelError | RuleError):
        reason = str(cause)
    elif cause is not None and (plan.faults or plan.caveats) and not own:
        reason = "fell out of step with its neighbours, and heard what belongs to another step"
    # A device may be ahead of the clock, and must not be said to have died after the run's end.
    record.deaths = {node: at for node, at in record.deaths.items() if at.round <= error.round}
    failure = Failure(
        message=printable(reason),
        node=str(error.node),
        round=error.round,
        phase=error.phase,
        traceback=own_traceback(cause) if own and cause is not None else None,
    )
    fail(record, failure)


def fail(record: RunResult, failure: Failure) -> None:
    record.status, record.correct, record.failure = "failed", False, failure


def record_verdict(record: RunResult, plan: Plan, result: Result[Any]) -> None:
    """Ask the scenario's functions for the answer, the check and the metrics."""
    if plan.scenario.is_one_shot and result.unfinished:
        message = f"was not done after {result.rounds:,} rounds: raise --duration, or leave it out"
        return fail(record, Failure(message=message, node=result.unfinished[0]))
    has_lived = plan.options.duration is not None or result.records
    if not result.outputs and (plan.scenario.is_one_shot or not has_lived):
        return fail(record, Failure(message="every device died before it had an answer"))
    if record.status == "unfinished":
        record.status = "unchecked"
    scenario = plan.scenario
    if scenario.answer is None:
        outputs = iter(record.outputs.values())
        first = next(outputs, None)
        record.answer = first if all(output == first for output in outputs) else None
    for role, keep in (
        ("answer", _keep_answer),
        ("check", _keep_check),
        ("measure", _keep_metrics),
    ):
        function = getattr(scenario, role)
        if function is None or (role == "check" and not plan.options.check):
            continue
        try:
            named = scenario.parameters.for_role(role, plan.params)
            keep(record, function(plan.graph, result, **named))
        except (Exception, SystemExit) as error:
            if isinstance(error, AssertionError) and role != "measure":
                _record_wrong(record, result, error)
            else:
                _record_broken(record, role, error)


def _keep_answer(record: RunResult, answer: Any) -> None:
    record.answer = plain(answer)


def _keep_check(record: RunResult, expected: Any) -> None:
    """A check that returns a truth value, as a predicate would, means it."""
    match expected:
        case (bool() | np.bool_() as passed, str(reason)):
            if not passed:
                raise AssertionError(reason)
        case bool() | np.bool_():
            if not expected:
                raise AssertionError("the check returned False")
        case _:
            _refuse_unfinished_verdict(expected)
            record.expected = plain(expected)
    if record.correct is None:
        record.correct = True
    if record.failure is None:
        record.status = "correct"


def _refuse_unfinished_verdict(returned: Any) -> None:
    """Taken for the expected answer, these would pass every run."""
    if isinstance(returned, Iterator | Awaitable):
        if isinstance(returned, Coroutine):
            returned.close()
        raise TypeError(f"it returned {brief(returned)}, and so checked nothing: use assert")
    members = returned.values() if isinstance(returned, Mapping) else returned
    members = members.ravel() if isinstance(members, np.ndarray) else members
    is_several = isinstance(members, Collection) and len(members) > 0
    if is_several and all(isinstance(member, bool | np.bool_) for member in members):
        raise TypeError("it returned several truth values: return all() of them, or use assert")


def _keep_metrics(record: RunResult, metrics: Any) -> None:
    if not isinstance(metrics, Mapping):
        raise TypeError(f'it returned {brief(metrics)}: return numbers by name, as in {{"x": 1}}')
    for name, value in metrics.items():
        if not (value is None or isinstance(value, Real | np.bool_)):
            raise TypeError(f"the metric {name!r} is {brief(value)}: return a number")
        # Leaving such a value out would bias the mean, and a square of it would overflow.
        if value is not None and abs(float(value)) > _LARGEST_METRIC:
            raise ValueError(
                f"the metric {name!r} is {brief(value)}, which no mean can take: "
                "cap it, or return None for no value"
            )
        record.metrics[str(name)] = None if value is None or isnan(value) else float(value)


def _record_wrong(record: RunResult, result: Result[Any], error: AssertionError) -> None:
    frames, node = own_frames(error), getattr(error, "node", None)
    line = frames[-1].line if frames else None
    failure = Failure(
        message=printable(text_of(error) or line or "the check failed"),
        traceback=own_traceback(error) if frames else None,
    )
    if node is not None:
        failure.node, failure.round = str(node), result.rounds
        failure.phase = next(reversed(result.phases), "main")
    fail(record, failure)
    record.status, record.expected = "wrong", plain(getattr(error, "expected", None))


def _record_broken(record: RunResult, role: str, error: BaseException) -> None:
    """This says nothing of the protocol, so it does not hide a verdict on it."""
    if record.failure is None:
        frames = own_frames(error)
        where = f" in {frames[0].filename}, line {frames[0].lineno}" if frames else ""
        cause = OUT_OF_MEMORY if isinstance(error, MemoryError) else text_of(error)
        message = printable(f"the scenario's {role} raised {type(error).__name__}{where}: {cause}")
        record.status = "error"
        record.failure = Failure(
            message=message, traceback=own_traceback(error) if frames else None
        )
