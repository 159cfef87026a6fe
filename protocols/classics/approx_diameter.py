"""The diameter within a factor of 2, by the triangle inequality."""

from ...devices import Device
from ..errors import expect
from ..maths.constants import Budget, failure_or_default
from ..models import MESSAGES
from ..tree.lean_labeling import label_network
from ..tree.spanning_tree import SpanningTree
from .bfs import bfs


async def approx_diameter(device: Device, *, failure_probability: float | None = None) -> int:
    """All devices of a connected network get a leader's eccentricity e, so e ≤ D ≤ 2e.

    O(D log Δ log n) energy for the search from the leader, and polylog n for the rest.
    """
    MESSAGES.require(device, "approx_diameter")
    third = failure_or_default(failure_probability, device.n) / 3
    with device.phase("labeling"):
        place, depth = await label_network(device, third)
    with device.phase("search"):
        found = await bfs(device, place.label == 0, max_distance=depth, failure_probability=third)
        distance = expect(found, "the layer before it")
    with device.phase("maximum"):
        tree = SpanningTree(device, Budget(third, depth.bit_length() + 1), place, depth, None)
        least, most = 0, depth
        while least < most:
            middle = (least + most + 1) // 2
            if await tree.anybody(distance >= middle):
                least = middle
            else:
                most = middle - 1
    return least
