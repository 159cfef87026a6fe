"""The protocols by which devices share a channel, as problems."""

from collections import Counter
from collections.abc import Awaitable
from random import Random
from typing import Annotated

from pydantic import Field

from ... import protocols
from ...channel import Result
from ...devices import Device
from ...protocols.classics.aloha import SLOTS
from ...protocols.models import ANY_MESSAGES, TERNARY
from ..common.errors import InputError
from ..topologies.clique import is_complete
from .common import Failure, Graph, verdict
from .scenario import Scenario

Modified = Annotated[bool, Field(description="Skip each slot that is sure to collide.")]
Chance = Annotated[float | None, Field(gt=0, le=1, description="To send; by default 1/(Δ + 1).")]
Slots = Annotated[int, Field(ge=0, le=10**8, description="How long it runs.")]


def tree_splitting(
    device: Device, modified: Modified = False, failure_probability: Failure = None
) -> Awaitable[int]:
    """each of a clique gets a slot to itself"""
    return protocols.tree_splitting(
        device, modified=modified, failure_probability=failure_probability
    )


def aloha(device: Device, p: Chance = None, slots: Slots = SLOTS) -> Awaitable[int]:
    """each sends at random, and counts the messages that it hears"""
    return protocols.aloha(device, p, slots)


def _require_one_hop(graph: Graph, rng: Random) -> dict[str, None]:
    if not is_complete(graph):
        raise InputError("tree splitting needs all pairs linked: use clique:n=N")
    return {}


def _check_splitting(graph: Graph, result: Result[int]) -> None:
    uses, wrong = Counter(result.outputs.values()), {}
    for node, round in result.outputs.items():
        if uses[round] > 1:
            wrong[node] = f"shares the round {round} with another"
        elif not (result.transmitted[node] and 0 <= round < result.rounds):
            wrong[node] = f"cannot have sent in the round {round}"
    verdict(None, wrong)


def _heard(graph: Graph, result: Result[int]) -> int:
    return sum(result.outputs.values())


def _check_aloha(graph: Graph, result: Result[int]) -> None:
    """ALOHA promises no count, so only an impossible one is wrong."""
    sent, wrong = result.transmitted, {}
    total = sum(sent.values()) if is_complete(graph) else None
    for node, count in result.outputs.items():
        around = sum(sent.get(v, 0) for v in graph[node]) if total is None else total - sent[node]
        if not 0 <= count <= min(around, result.listened[node]):
            listened = result.listened[node]
            wrong[node] = f"heard {count} messages in {listened} rounds, of {around} that were sent"
    verdict(None, wrong)


def _measure_aloha(graph: Graph, result: Result[int], slots: int) -> dict[str, float]:
    """Packets a slot. One packet is as many messages as the mean device has neighbours."""
    degree = 2 * graph.number_of_edges() / len(graph)
    return {"throughput": _heard(graph, result) / (degree * slots or 1)}


SCENARIOS = {
    "tree-splitting": Scenario(
        tree_splitting,
        inputs=_require_one_hop,
        answer=lambda graph, result: result.rounds,
        check=_check_splitting,
        measure=lambda graph, result: {"throughput": len(result.outputs) / result.rounds},
        fixed_inputs=True,
        needs=TERNARY,
    ),
    "aloha": Scenario(
        aloha,
        answer=_heard,
        check=_check_aloha,
        measure=_measure_aloha,
        fixed_inputs=True,
        needs=ANY_MESSAGES,
    ),
}
