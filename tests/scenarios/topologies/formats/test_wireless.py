import pytest

from radionet.scenarios import InputError, load_graph, run
from support.graphs import SHARED

PLACED = '$ns_ at {0} "$node_({1}) set X_ {2}"\n$ns_ at {0} "$node_({1}) set Y_ 0"\n'


def test_ns2_nodes_are_where_they_stand_at_time_0(write):
    text = PLACED.format(0.0, 1, 0) + PLACED.format(0, 2, 5) + PLACED.format(9, 2, 500)
    graph = load_graph(write("a.tcl", text), range=5)
    assert list(graph.edges) == [("1", "2")] and "the nodes move" in graph.graph["notes"][0]
    with pytest.raises(InputError, match="line 7: node '3' is placed only by a timed command"):
        load_graph(write("a.tcl", text + PLACED.format(9, 3, 1)), range=5)


@pytest.mark.parametrize("channels", [[11], [11, 12, 13, 14]])
def test_a_k7_link_gets_the_mean_of_its_rows_and_a_note_if_channels_lack_one(write, channels):
    rows = "".join(f"2018-01-11 16:32:22,0,1,{channel},0.8\n" for channel in channels)
    text = '{"channels": [11, 12, 13, 14], "node_count": 2}\ndatetime,src,dst,channel,pdr\n' + rows
    graph = load_graph(write("trace.k7", text))
    assert graph.graph["quality"].links == {("0", "1"): 0.8}
    assert any("6TiSCH" in note for note in graph.graph["notes"]) == (len(channels) < 4)


GRENOBLE = SHARED / "file-cases/grenoble.k7.gz"
real = pytest.mark.skipif(not GRENOBLE.exists(), reason="../shared is absent")


@real
@pytest.mark.parametrize(("least", "edges"), [(None, 243), (0.3, 208), (0.5, 187), (0.7, 160)])
@pytest.mark.slow
def test_a_real_trace(least, edges):
    graph = load_graph(GRENOBLE, min_quality=least, allow_disconnected=True)
    assert (len(graph), graph.number_of_edges()) == (50, edges)


@real
@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(s, marks=pytest.mark.exhaustive) for s in (2, 3))]
)
def test_the_diameter_over_a_real_testbeds_links(seed):
    assert run("diameter", GRENOBLE, min_quality=0.5, link_quality=True, seed=seed).correct
