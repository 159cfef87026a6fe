"""The simplest way to any answer: the root gathers the graph, and tells each device its part."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from ...devices import Device
from ..maths.components import Vertex
from ..pipeline.problem import Problem, Variant
from ..pipeline.solve import solve


async def ask_root(
    device: Device,
    compute: Callable[[list[Vertex]], Mapping[int, Any]],
    mark: Hashable,
    failure: float | None,
) -> Any:
    """This device's value in ``compute(vertices)``, or None. The network must be connected."""
    problem = Problem(answer=lambda graph: tuple(sorted(compute(list(graph.core)).items())))
    variant: Variant = "tree" if device.model.exchanges else "gather"
    table = await solve(device, problem, mark=mark, variant=variant, failure_probability=failure)
    place = bisect_left(table, (device.id,))
    return table[place][1] if place < len(table) and table[place][0] == device.id else None
