"""--range keeps the links whose distance or cost is within it, in every format that has one."""

import pytest

from radionet.scenarios import InputError, load_graph
from support.samples import edge_names

NETJSON = (
    '{"metric": "ETX", "nodes": [{"id": "1"}, {"id": "2"}, {"id": "3"}],'
    '"links": [{"source": "1", "target": "2", "cost": 3},'
    '{"source": "2", "target": "3", "cost": 6},'
    '{"source": "1", "target": "3", "cost": 9}]}'
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("src,dst,pdr,distance (m)\n1,2,0.9,3\n2,3,0.1,6\n1,3,0.5,9\n", {}),
        ("from,to,cost\n1,2,3\n2,3,6\n1,3,2\n3,1,inf\n", {}),
        ("1 2 3\n2 3 6\n1 3 9\n", {"format": "edgelist"}),
        ("1 2 7 3\n2 3 7 6\n1 3 1 9\n", {"columns": "1,2,4"}),
        ("0 3 9\n3 0 6\n9 6 0\n", {}),
        ("graph { 1 -- 2 [dist=3]; 2 -- 3 [dist=6]; 1 -- 3 [dist=9] }", {}),
        ("p sp 3 3\na 1 2 3\na 2 3 6\na 1 3 9\n", {}),
        ("*Vertices 3\n*Edges\n1 2 3\n2 3 6\n1 3 9\n", {}),
        (NETJSON, {}),
    ],
)
def test_the_range_keeps_the_links_that_are_at_most_so_long(write, text, options):
    graph = load_graph(write("download", text), range=6, **options)
    assert edge_names(graph) == {"12", "23"}
    assert any(note.startswith("dropped 1 link with") for note in graph.graph["notes"])


@pytest.mark.parametrize("text", ["graph { a -- b }", "src,dst,rssi\na,b,-70\n"])
def test_the_range_is_refused_where_nothing_has_a_length(write, text):
    with pytest.raises(InputError, match="leave out --range"):
        load_graph(write("download", text), range=6)


def test_a_range_that_disconnects_the_graph_is_named_as_the_cause(write):
    with pytest.raises(InputError, match="or a larger --range"):
        load_graph(write("a.json", NETJSON), range=4)


def test_distances_with_no_header_are_not_taken_for_positions(write):
    text = "0 1 49\n0 2 97\n0 3 117\n1 2 48\n1 3 73\n2 3 52\n"
    with pytest.raises(InputError, match=r"--columns 1,2 .*: 4 nodes and 3 links"):
        load_graph(write("a.txt", text), range=60)
