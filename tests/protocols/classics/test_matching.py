from functools import partial
from math import prod

import networkx as nx

from radionet import protocols
from radionet.channel import Faults, simulate_blocking
from support.chances import near


def test_an_isolated_edge_stays_unmatched_as_its_closed_form_says():
    edges, steps, degree = 1500, 100, 4
    graph = nx.Graph((2 * edge, 2 * edge + 1) for edge in range(edges))
    program = partial(protocols.maximal_matching, steps=steps)
    outputs = simulate_blocking(graph, program, max_degree=degree).outputs
    rates = (1 / (2 + 3 * degree * (1 - step / steps)) for step in range(steps))
    chance = prod(1 - rate**2 / 2 for rate in rates)
    assert near(list(outputs.values()).count(None) / len(graph), chance, edges)


def test_under_heavy_loss_a_matching_is_still_mutual():
    graph = nx.Graph((2 * edge, 2 * edge + 1) for edge in range(200))
    result = simulate_blocking(graph, protocols.maximal_matching, faults=Faults(loss=0.6))
    assert all(result.outputs[node] == result.ids[node ^ 1] for node in graph)
