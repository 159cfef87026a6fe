import pytest

from radionet.scenarios import load_graph


@pytest.mark.parametrize(("a", "b"), [("gw", "GW"), ("GW", "ＧＷ"), ("7", "007")])
def test_names_that_differ_only_in_case_or_width_get_a_note(write, a, b):
    graph = load_graph(write("a.csv", f"from,to\n{a},5\n5,{b}\n"))
    assert len(graph) == 3 and f"{a!r} and {b!r} are two nodes" in graph.graph["notes"][-1]
