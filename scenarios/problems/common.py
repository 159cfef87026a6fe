"""The parameters and checks that several built-in problems share."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any, TypeAlias

import networkx as nx
from pydantic import AfterValidator, Field

from ...channel import Result
from ...protocols.maths.estimator import check_epsilon
from ..common.errors import InputError
from ..common.text import brief, counted, plain
from .scenario import Wrong

Graph: TypeAlias = "nx.Graph[str]"
_OUTPUT_WIDTH = 200


def _probability(value: float | None) -> float | None:
    if value is not None and not 0 < value < 1:
        raise ValueError("input should be a number above 0 and below 1")
    return value


def _computable(value: float | None) -> float | None:
    if value is not None and value < 1e-15:
        raise ValueError("input is too small to compute with: use 1e-15 or more")
    return value


Epsilon = Annotated[float, AfterValidator(_probability), Field(description="The relative error.")]
Failure = Annotated[
    float | None,
    AfterValidator(_probability),
    AfterValidator(_computable),
    Field(description="Of the whole run; by default the smaller of 1e-4 and 1/n."),
]


def require_usable(epsilon: float) -> None:
    try:
        check_epsilon(epsilon)
    except ValueError as error:
        raise InputError(f"--{error}") from None


def is_within(estimate: Any, truth: int, epsilon: float) -> bool:
    return isinstance(estimate, int) and abs(estimate - truth) <= Fraction(str(epsilon)) * truth


def verdict(expected: Any, wrong: Mapping[str, str]) -> Any:
    """`wrong` says, for each device with a wrong output, what is wrong with it."""
    for node, what in wrong.items():
        others = f"; {counted(len(wrong), 'device')} in all" if len(wrong) > 1 else ""
        raise Wrong(what + others, node, expected)
    return expected


def unanimous(graph: Graph, result: Result[Any]) -> Any:
    """The output of all devices. That they disagree needs no check to see."""
    usual = Counter(result.outputs.values()).most_common(1)[0][0]
    verdict(
        None,
        {
            node: f"answered {brief(output)}, where most answered {brief(usual)}"
            for node, output in result.outputs.items()
            if output != usual
        },
    )
    return usual


def shortened(output: Any) -> Any:
    """In a broadcast, all outputs together are quadratic in size."""
    text = brief(output, _OUTPUT_WIDTH)
    return plain(output) if len(text) < _OUTPUT_WIDTH else text
