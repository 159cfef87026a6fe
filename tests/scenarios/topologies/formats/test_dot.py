import pytest

from radionet.scenarios import load_graph
from support.samples import edge_names


@pytest.mark.parametrize(
    "before", ["/* made by hand */ ", "/*\ngraph old { x -- y }\n*/\n", "// see /* below\n"]
)
def test_a_comment_before_the_graph_is_skipped(write, before):
    assert edge_names(load_graph(write("download", before + 'graph "#1" { a -- b }'))) == {"ab"}


def test_dot_subgraphs_ports_comments_and_html(write):
    text = """strict digraph "my net" { /* a -> z */ node [shape=box]
        subgraph cluster_0 { label=<<b>x</b>>; a:out:e -> "b" } // b -> z
        {a b} -> c; c -> "d" + "e"; de [pos="1,2!"] }"""
    graph = load_graph(write("a.gv", text))
    assert edge_names(graph) == {"ab", "ac", "bc", "cde"}
    assert graph.nodes["de"]["pos"] == (1, 2)
