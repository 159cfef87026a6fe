import pytest

from radionet.scenarios import load_graph
from support.samples import edge_names


@pytest.mark.parametrize(
    ("text", "reach", "edges"),
    [
        ("a 0.1 0\nb 0.4 0\nc 0.7 0\n", 0.3, {"ab", "bc"}),
        ("a 500000.1 7\nb 500000.4 7.4\n", 0.5, {"ab"}),
        ("a 0 0 0\nb 1 2 2\nc 1 2 5.000001\n", 3, {"ab"}),
        ("# x y z\n0 0 0\n1 0 0\n2 0 5\n", 1, {"12"}),
        ("z,name,y,x\n0,a,0,0\n4,b,0,0\n1,c,0,0\n", 1, {"ac"}),
    ],
)
def test_a_pair_at_the_range_is_linked_and_one_past_it_is_not(write, text, reach, edges):
    assert (
        edge_names(load_graph(write("p.txt", text), range=reach, allow_disconnected=True)) == edges
    )
