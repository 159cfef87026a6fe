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
