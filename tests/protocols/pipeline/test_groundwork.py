import networkx as nx
import pytest

from radionet.protocols import diameter, min_cut
from radionet.protocols.pipeline import groundwork
from support.retries import both, retries
from support.running import Events, answers


@both
def test_too_many_hubs_double_the_threshold(variant):
    graph, log = nx.circulant_graph(150, range(1, 10)), Events()
    graph.add_edges_from((150, vertex) for vertex in range(150))
    assert answers(diameter, graph, variant, log=log) == {2}
    assert retries(log, "threshold") == [15]
    hubs = [row["node"] for row in log.named("role") if row["role"] == "hub"]
    assert hubs == [150] * (variant == "lean")


@both
def test_past_the_last_threshold_all_learn_their_neighbours(variant):
    graph, log = nx.complete_graph(40), Events()
    assert answers(min_cut, graph, variant, log=log) == {39}
    assert retries(log, "threshold") == [15]
    assert [row["degree"] for row in log.named("neighbours")] == [39] * 40


@pytest.mark.parametrize("degree", [32, 127, 128, 1000, 10**6])
def test_thresholds_double_up_to_a_quarter_of_the_degree(degree):
    ladder = groundwork.thresholds(degree)
    assert ladder == tuple(2**bits - 1 for bits in range(4, 4 + len(ladder)))
    assert ladder[-1] > degree / 8 - 1
