"""The protocols by which devices share a channel, as problems."""

from collections import Counter
from collections.abc import Awaitable
from random import Random
from typing import Annotated

from pydantic import Field

from ... import protocols
from ...channel import Result
from ...devices import Device
from ...protocols.models import TERNARY
from ..common.errors import InputError
from ..topologies.clique import is_complete
from .common import Failure, Graph, verdict
from .scenario import Scenario

Modified = Annotated[bool, Field(description="Skip each slot that is sure to collide.")]


def tree_splitting(
    device: Device, modified: Modified = False, failure_probability: Failure = None
) -> Awaitable[int]:
    """each of a clique gets a slot to itself"""
    return protocols.tree_splitting(
        device, modified=modified, failure_probability=failure_probability
    )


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


SCENARIOS = {
    "tree-splitting": Scenario(
        tree_splitting,
        inputs=_require_one_hop,
        answer=lambda graph, result: result.rounds,
        check=_check_splitting,
        measure=lambda graph, result: {"throughput": len(graph) / result.rounds},
        fixed_inputs=True,
        needs=TERNARY,
    ),
}
