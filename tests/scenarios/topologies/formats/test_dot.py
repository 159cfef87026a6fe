import pytest

from radionet.scenarios import load_graph
from support.samples import edge_names


@pytest.mark.parametrize(
    "before", ["/* made by hand */ ", "/*\ngraph old { x -- y }\n*/\n", "// see /* below\n"]
)
def test_a_comment_before_the_graph_is_skipped(write, before):
    assert edge_names(load_graph(write("download", before + 'graph "#1" { a -- b }'))) == {"ab"}
