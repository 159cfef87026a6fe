from radionet.scenarios import load_graph
from support.samples import edge_names


def test_metis_weights_and_isolated_nodes(write):
    graph = load_graph(write("a.graph", "3 1 011\n7 3 5\n8\n9 1 5\n"), allow_disconnected=True)
    assert (len(graph), edge_names(graph)) == (3, {"13"})
    graph = load_graph(write("b.graph", "3 1\n3\n\n1\n"), allow_disconnected=True)
    assert (len(graph), edge_names(graph)) == (3, {"13"})
