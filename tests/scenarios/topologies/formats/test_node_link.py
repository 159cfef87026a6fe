import json

import pytest

from radionet.scenarios import load_graph
from radionet.scenarios.topologies.quality import delivery_ratios


@pytest.mark.parametrize(
    ("about", "there", "back"),
    [({"type": "NetworkGraph"}, 0.9, 0.1), ({"directed": False}, 0.5, 0.5)],
)
def test_a_pair_that_is_listed_both_ways_keeps_each_direction(write, about, there, back):
    links = [
        {"source": a, "target": b, "properties": {"pdr": ratio}}
        for a, b, ratio in (("a", "b", 0.9), ("b", "a", 0.1), ("b", "c", 0.7))
    ]
    graph = load_graph(write("a.json", json.dumps(about | {"links": links})))
    expected = {("a", "b"): there, ("b", "a"): back, ("b", "c"): 0.7, ("c", "b"): 0.7}
    assert delivery_ratios(graph) == expected


def test_a_first_link_without_a_ratio_does_not_hide_the_others(write):
    links = [{"source": 1, "target": 2, "pdr": None}, {"source": 2, "target": 3, "pdr": 0.5}]
    data = {"nodes": [{"id": node} for node in (1, 2, 3)], "links": links}
    graph = load_graph(write("a.json", json.dumps(data)))
    assert graph.graph["quality"].links == {("2", "3"): 0.5, ("3", "2"): 0.5}
    assert "kept 1 link with no pdr, as perfect" in graph.graph["notes"]
