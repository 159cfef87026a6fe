import pytest

from radionet.scenarios import InputError, load_graph

PLACED = '$ns_ at {0} "$node_({1}) set X_ {2}"\n$ns_ at {0} "$node_({1}) set Y_ 0"\n'


def test_ns2_nodes_are_where_they_stand_at_time_0(write):
    text = PLACED.format(0.0, 1, 0) + PLACED.format(0, 2, 5) + PLACED.format(9, 2, 500)
    graph = load_graph(write("a.tcl", text), range=5)
    assert list(graph.edges) == [("1", "2")] and "the nodes move" in graph.graph["notes"][0]
    with pytest.raises(InputError, match="line 7: node '3' is placed only by a timed command"):
        load_graph(write("a.tcl", text + PLACED.format(9, 3, 1)), range=5)
