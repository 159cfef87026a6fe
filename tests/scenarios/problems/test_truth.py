"""The checker's quicker methods against networkx's plain ones."""

import networkx as nx
import pytest

from radionet.scenarios import load_graph
from radionet.scenarios.problems import truth
from support.graphs import WITNESSES, small_graphs, witness

SPECS = ["cycle:n=31", "k2n:n=20", "grid:n=50", "apollonian:n=80", "disc:n=80", "clique:n=7"]


def twin_cliques(links):
    graph = nx.disjoint_union(nx.complete_graph(7), nx.complete_graph(7))
    graph.add_edges_from((v, v + 7) for v in range(links))
    return graph


@pytest.mark.parametrize(
    "graphs",
    [
        lambda: small_graphs(2, 6),
        lambda: map(witness, WITNESSES),
        lambda: map(load_graph, SPECS),
        lambda: map(twin_cliques, range(1, 8)),
    ],
)
def test_the_checker_agrees_with_networkx(graphs, monkeypatch):
    for place, graph in enumerate(graphs()):
        monkeypatch.setattr(truth, "_EDGES_BEFORE_SCIPY", (0, 50, 10**6)[place % 3])
        source, *_, target = graph
        assert truth.true_diameter(graph) == nx.diameter(graph)
        assert truth.true_min_cut(graph) == nx.stoer_wagner(graph)[0]
        assert truth.true_st_cut(graph, source, target) == nx.edge_connectivity(
            graph, source, target
        )
