"""The variant `tree`: in `local` the root gathers the graph along a minimum spanning tree."""

from collections.abc import Hashable

from ...devices import Device
from ..maths.components import Vertex
from ..models import EXCHANGES
from ..tree.minimum_spanning_tree import grow_tree
from .method import Publication, conclude_from_graph
from .problem import Problem


async def gather_along_tree(
    device: Device, problem: Problem, mark: Hashable, failure: float
) -> Publication:
    """Nothing collides, so a hub hears all its children at once: O(log n) energy on any graph."""
    EXCHANGES.require(device, "the variant tree")
    with device.phase("labeling"):
        tree = await grow_tree(device, None, failure)
    with device.phase("convergecast"):
        vertices = await tree.up((Vertex(device.id, tree.neighbours, mark),))
    with device.phase("publication"):
        news = (conclude_from_graph(problem, vertices),) if vertices else ()
        published: Publication = (await tree.down(news))[0]
    return published
