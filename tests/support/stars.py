"""A primitive, run on a star whose centre is node 0."""

import networkx as nx
import pytest

from radionet.channel import simulate

# (Δ, how many of the leaves send)
EDGES = [(1, 0), (1, 1), (2, 2), (7, 0), (7, 1), (7, 7), (8, 8), (64, 1), (64, 64)]
edges = pytest.mark.parametrize(("degree", "senders"), EDGES)


async def on_star(degree, values, primitive, **options):
    """Returns the outputs, once it is sure that all devices left in the same round."""

    async def program(device):
        return await primitive(device, device.input), device.round

    result = await simulate(nx.star_graph(degree), program, inputs=values, **options)
    assert {left for _, left in result.outputs.values()} == {result.rounds}
    return {node: output for node, (output, _) in result.outputs.items()}
