import networkx as nx
import pytest

from radionet.scenarios.problems import witnesses


@pytest.mark.parametrize("seed", range(30))
def test_paths_and_cuts_are_as_long_and_as_small_as_networkx_says(seed):
    halves = (
        nx.connected_watts_strogatz_graph(9, 2 + seed % 2 * 2, 0.4, seed=seed + k) for k in (0, 1)
    )
    graph = nx.disjoint_union(*halves)
    graph.add_edges_from((k, 9 + k) for k in range(1 + seed % 3))
    diameter, size = nx.diameter(graph), nx.edge_connectivity(graph)
    path = witnesses.longest_shortest_path(graph, diameter)
    assert nx.is_path(graph, path)
    assert nx.shortest_path_length(graph, path[0], path[-1]) == len(path) - 1 == diameter
    assert witnesses.longest_shortest_path(graph, diameter + 1) == []
    assert nx.cut_size(graph, witnesses.side_of_minimum_cut(graph, size)) == size
    side = witnesses.side_of_source(graph, 3, 7)
    assert (3 in side, 7 in side) == (True, False)
    assert nx.cut_size(graph, side) == nx.edge_connectivity(graph, 3, 7)
