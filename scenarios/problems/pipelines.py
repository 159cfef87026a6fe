"""The diameter and the two cuts."""

from collections.abc import Awaitable
from functools import partial
from math import ceil
from random import Random
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ...channel import Result
from ...devices import Device
from ...protocols.models import EXCHANGES, MESSAGES
from ...protocols.pipeline import diameter as _diameter
from ...protocols.pipeline import min_cut as _min_cut
from ...protocols.pipeline import st_cut as _st_cut
from ...protocols.pipeline.problem import Variant as _Variant
from ...protocols.pipeline.solve import solve
from ..common.errors import InputError
from ..common.text import brief
from ..common.validation import as_name
from ..topologies.loading import find_node
from ..topologies.survey import is_planar
from . import staging
from .common import Epsilon, Failure, Graph, is_within, require_usable, unanimous, verdict
from .scenario import Scenario
from .truth import true_diameter, true_min_cut, true_st_cut

Genus = Annotated[int, Field(ge=0, description="A bound, for paper on a non-planar graph.")]
End = Annotated[str | None, BeforeValidator(as_name), Field(description="A node.")]
Variant = Annotated[
    _Variant,
    Field(description="lean, paper, gather, or in local tree, its default. Repeat it to compare."),
]
_EXACT = ("gather", "tree")  # the variants in which the root learns the whole graph


# These go round the public names, which note each call. One call is never out of step, and each
# coroutine in a device's chain costs a large run 2% of its time and 4% of its memory.
def diameter(
    device: Device, variant: Variant = "lean", genus: Genus = 0, failure_probability: Failure = None
) -> Awaitable[int]:
    """the exact diameter"""
    return solve(
        device,
        _diameter.DIAMETER,
        variant=variant,
        genus=genus,
        failure_probability=failure_probability,
    )


def min_cut(
    device: Device, variant: Variant = "lean", genus: Genus = 0, failure_probability: Failure = None
) -> Awaitable[int]:
    """the exact size of a global minimum cut"""
    return _min_cut.min_cut(
        device, variant=variant, genus=genus, failure_probability=failure_probability
    )


def st_cut(
    device: Device,
    epsilon: Epsilon = 0.2,
    variant: Variant = "lean",
    genus: Genus = 0,
    failure_probability: Failure = None,
) -> Awaitable[int]:
    """a minimum cut between --source and --target, within 1 ± ε"""
    failure = failure_probability
    return _st_cut.st_cut(
        device, epsilon=epsilon, variant=variant, genus=genus, failure_probability=failure
    )


def _require_genus(graph: Graph, rng: Random, variant: str, genus: int) -> dict[str, str]:
    """Only `paper` needs it. It is a constant of the run, like n, and the same on all devices."""
    if variant != "paper":
        return {}
    edges = graph.number_of_edges()
    most = (edges - len(graph) + 1) // 2  # each handle takes two independent cycles
    if genus > max(most, 100):
        raise InputError(
            f"--genus {genus} only wastes rounds: no genus of this graph exceeds {most}"
        )
    least = 0 if is_planar(graph) else max(1, ceil((edges - 3 * len(graph) + 6) / 6))
    if genus < least:
        raise InputError(
            f"the graph is not planar, so the variant paper needs a bound on its genus: give "
            f"--genus (at least {least}; {most} is safe), or use --variant lean, which needs none"
        )
    return {}


def _require_a_cut(graph: Graph, rng: Random, variant: str, genus: int) -> dict[str, str]:
    if len(graph) < 2:
        raise InputError("a single vertex has no cut: use a graph with at least two nodes")
    return _require_genus(graph, rng, variant, genus)


def _mark_ends(
    graph: Graph,
    rng: Random,
    variant: str,
    genus: int,
    epsilon: float,
    source: End = None,
    target: End = None,
) -> dict[str, str]:
    _require_a_cut(graph, rng, variant, genus)
    if source is None or target is None:
        first, second = list(graph)[:2]
        raise InputError(
            f"st-cut needs --source and --target: name two nodes, such as {first!r} and {second!r}"
        )
    source, target = find_node(graph, source, "--source"), find_node(graph, target, "--target")
    if source == target:
        raise InputError(f"--source and --target are both {source!r}: name two different nodes")
    if variant not in _EXACT:
        require_usable(epsilon)
    return {source: "source", target: "target"}


def _all_answer(expected: int, result: Result[Any], epsilon: float = 0) -> Any:
    margin = f"within {epsilon:g} of " if epsilon else ""
    right = {out: is_within(out, expected, epsilon) for out in set(result.outputs.values())}
    wrong = {
        node: f"answered {brief(output)}, which is not {margin}{expected}"
        for node, output in result.outputs.items()
        if not right[output]
    }
    return verdict(expected, wrong)


def _check_diameter(graph: Graph, result: Result[int]) -> Any:
    return _all_answer(true_diameter(graph), result)


def _check_min_cut(graph: Graph, result: Result[int]) -> Any:
    return _all_answer(true_min_cut(graph), result)


def _check_st_cut(graph: Graph, result: Result[int], variant: str, epsilon: float) -> Any:
    expected = true_st_cut(graph, *result.inputs)
    return _all_answer(expected, result, 0 if variant in _EXACT else epsilon)


_scenario = partial(
    Scenario,
    needs=lambda params: EXCHANGES if params["variant"] == "tree" else MESSAGES,
    manner=lambda params: "in the variant tree" if params["variant"] == "tree" else "",
    model_defaults={"local": {"variant": "tree"}},
    answer=unanimous,
    fixed_inputs=True,
)
SCENARIOS = {
    "diameter": _scenario(
        diameter, inputs=_require_genus, check=_check_diameter, staging=staging.DIAMETER
    ),
    "min-cut": _scenario(
        min_cut, inputs=_require_a_cut, check=_check_min_cut, staging=staging.MIN_CUT
    ),
    "st-cut": _scenario(st_cut, inputs=_mark_ends, check=_check_st_cut, staging=staging.ST_CUT),
}
