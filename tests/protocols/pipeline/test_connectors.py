from types import SimpleNamespace

import networkx as nx

from radionet.channel import simulate_blocking
from radionet.protocols.pipeline.connectors import name_connectors


def missed_pairs(max_degree, seed):
    """Ten contacts call a hub for each of two partners."""

    async def program(device):
        if device.input is None:
            hub = SimpleNamespace(me=None, component=None, threshold=15)
            return (await name_connectors(device, hub))[1]
        component = SimpleNamespace(hubs=(ids[0], device.input), contacts=(device.id,))
        me = SimpleNamespace(neighbours=component.hubs)
        contact = SimpleNamespace(me=me, component=component, threshold=15, degree=0, hubs=2)
        return await name_connectors(device, contact)

    graph, partners = nx.star_graph(20), {v: v % 2 for v in range(1, 21)}
    ids = simulate_blocking(graph, lambda device: device.sleep(), seed=seed).ids
    result = simulate_blocking(graph, program, seed=seed, inputs=partners, max_degree=max_degree)
    return 2 - len(result.outputs[0])


def test_a_larger_hub_misses_a_pair_more_rarely():
    small, large = (sum(missed_pairs(most, seed) for seed in range(200)) for most in (200, 22_000))
    assert large < small / 3
