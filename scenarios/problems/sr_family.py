"""The SR family as problems, each with its specification."""

from collections.abc import Awaitable, Callable, Iterable, Mapping
from functools import partial
from operator import not_
from random import Random
from typing import Annotated, Any

from pydantic import Field

from ... import protocols
from ...channel import Result
from ...devices import Device
from ...protocols.models import MESSAGES
from ..common.text import brief
from ..topologies.clique import is_complete
from .common import Epsilon, Failure, Graph, is_within, require_usable, shortened, verdict
from .roles import Receiver, Role, Sender, Senders, cast_roles, choose_senders, whole_values
from .scenario import Scenario

Messages = Annotated[int, Field(ge=1, le=10**4, description="How many distinct messages.")]
MaxKey = Annotated[int, Field(ge=0, le=2**62, description="The largest key.")]
MaxWeight = Annotated[int, Field(ge=1, le=10**9, description="The largest weight.")]
Given = Mapping[str, Any] | None


async def _play(
    device: Device, phase: str, primitive: Callable[..., Any], *sent: Any, **constants: Any
) -> Any:
    role: Role = device.input
    device.log.info("part", sends=role.value, receives=role.receives)
    with device.phase(phase):
        output = await primitive(device, *sent or [role.value], receive=role.receives, **constants)
        if role.receives:
            device.log.info("received", output=brief(output))
    return output


def sr(device: Device, failure_probability: Failure = None) -> Awaitable[Any]:
    """each receiver hears one sender, by decay"""
    return _play(device, "sr", protocols.sr, failure_probability=failure_probability)


def all_sr(device: Device, failure_probability: Failure = None) -> Awaitable[Any]:
    """each receiver hears all its senders"""
    return _play(device, "all-sr", protocols.all_sr, failure_probability=failure_probability)


def multi_sr(
    device: Device, messages: Messages = 4, failure_probability: Failure = None
) -> Awaitable[Any]:
    """each receiver hears all distinct messages"""
    held = [device.input.value] if device.input.value else []
    constants = {"max_messages": messages, "failure_probability": failure_probability}
    return _play(device, "multi-sr", protocols.multi_sr, held, **constants)


def min_sr(
    device: Device, max_key: MaxKey = 255, failure_probability: Failure = None
) -> Awaitable[Any]:
    """each receiver hears the smallest key"""
    name, key, _ = device.input
    constants = {"max_key": max_key, "failure_probability": failure_probability}
    return _play(device, "min-sr", protocols.min_sr, key, name, **constants)


def max_sr(
    device: Device, max_key: MaxKey = 255, failure_probability: Failure = None
) -> Awaitable[Any]:
    """each receiver hears the largest key"""
    name, key, _ = device.input
    constants = {"max_key": max_key, "failure_probability": failure_probability}
    return _play(device, "max-sr", protocols.max_sr, key, name, **constants)


def apx_sr(
    device: Device,
    epsilon: Epsilon = 0.2,
    max_weight: MaxWeight = 1,
    failure_probability: Failure = None,
) -> Awaitable[Any]:
    """each receiver sums its senders' weights, within 1 ± ε"""
    primitive = partial(protocols.apx_sr, epsilon=epsilon, max_weight=max_weight)
    return _play(device, "apx-sr", primitive, failure_probability=failure_probability)


def _half(graph: Graph) -> int:
    return (len(graph) + 1) // 2


def _names(
    graph: Graph, rng: Random, sender: Sender = (), senders: Senders = None, receiver: Receiver = ()
) -> dict[str, Role]:
    return cast_roles(graph, choose_senders(graph, rng, sender, senders, _half(graph)), receiver)


def _messages(
    graph: Graph,
    rng: Random,
    messages: int,
    sender: Sender = (),
    senders: Senders = None,
    receiver: Receiver = (),
) -> dict[str, Role]:
    tagged = [protocols.Tagged(rng.getrandbits(128), number) for number in range(messages)]
    values = choose_senders(graph, rng, sender, senders, _half(graph), lambda: rng.choice(tagged))
    return cast_roles(graph, values, receiver)


def _keys(
    graph: Graph,
    rng: Random,
    given: Given,
    max_key: int,
    sender: Sender = (),
    senders: Senders = None,
    receiver: Receiver = (),
) -> dict[str, Role]:
    draw = partial(rng.randint, 0, max_key)
    keys = choose_senders(graph, rng, sender, senders, _half(graph), draw, given)
    return cast_roles(graph, whole_values(keys, max_key, "--max-key"), receiver)


def _weights(
    graph: Graph,
    rng: Random,
    given: Given,
    epsilon: float,
    max_weight: int,
    sender: Sender = (),
    senders: Senders = None,
    receiver: Receiver = (),
) -> dict[str, Role]:
    require_usable(epsilon)
    draw = partial(rng.randint, 1, max_weight)
    weights = choose_senders(graph, rng, sender, senders, _half(graph), draw, given)
    return cast_roles(graph, whole_values(weights, max_weight, "--max-weight"), receiver)


def _check(
    judge: Callable[[list[Role]], Callable[[Any], bool]],
    graph: Graph,
    result: Result[Any],
    serves: Callable[[Role], Any] = bool,
) -> Any:
    """`judge` gets the senders among a receiver and its neighbours, and then its output."""
    roles: Mapping[str, Role] = result.inputs

    def survey(nodes: Iterable[str]) -> tuple[list[Any], bool, Callable[[Any], bool]]:
        senders = [roles[node] for node in nodes if roles[node].value is not None]
        return [role.value for role in senders], any(map(serves, senders)), judge(senders)

    wrong, served = {}, 0
    for_all = survey(graph) if is_complete(graph) else None
    for node, output in result.outputs.items():
        if roles[node].receives:
            sent, is_served, allows = for_all or survey((node, *graph[node]))
        else:
            sent, is_served, allows = [], False, not_
        served += is_served
        if not allows(output):
            wrong[node] = f"got {brief(output)}, where its senders had {brief(sent)}"
    return verdict(served, wrong)


def _check_one(graph: Graph, result: Result[Any]) -> Any:
    def judge(senders: list[Role]) -> Callable[[Any], bool]:
        return ({sender.value for sender in senders} or {None}).__contains__

    return _check(judge, graph, result)


def _check_distinct(graph: Graph, result: Result[Any]) -> Any:
    def judge(senders: list[Role]) -> Callable[[Any], bool]:
        values = sorted({sender.value for sender in senders})
        return lambda output: sorted(output) == values

    return _check(judge, graph, result)


def _check_best(choose: Callable[..., int], graph: Graph, result: Result[Any]) -> Any:
    def judge(senders: list[Role]) -> Callable[[Any], bool]:
        best = choose((sender.value for sender in senders), default=None)
        right = {(best, sender.name) for sender in senders if sender.value == best}
        return lambda output: output in right if right else output is None

    return _check(judge, graph, result)


def _check_sum(graph: Graph, result: Result[Any], epsilon: float) -> Any:
    def judge(senders: list[Role]) -> Callable[[Any], bool]:
        return partial(is_within, truth=sum(sender.value for sender in senders), epsilon=epsilon)

    return _check(judge, graph, result, lambda sender: sender.value)


def _served(graph: Graph, result: Result[Any]) -> int:
    return sum(map(bool, result.outputs.values()))


_scenario = partial(Scenario, needs=MESSAGES, answer=_served, show=shortened)
SCENARIOS = {
    "sr": _scenario(sr, inputs=_names, check=_check_one, fixed_inputs=True),
    "all-sr": _scenario(all_sr, inputs=_names, check=_check_distinct, fixed_inputs=True),
    "multi-sr": _scenario(multi_sr, inputs=_messages, check=_check_distinct, fixed_inputs=True),
    "min-sr": _scenario(min_sr, inputs=_keys, check=partial(_check_best, min)),
    "max-sr": _scenario(max_sr, inputs=_keys, check=partial(_check_best, max)),
    "apx-sr": _scenario(apx_sr, inputs=_weights, check=_check_sum),
}
