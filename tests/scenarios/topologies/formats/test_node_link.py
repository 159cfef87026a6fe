import json

import pytest

from radionet.scenarios import InputError, load_graph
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


def netjson(*ratios):
    links = [
        {"source": i, "target": i + 1, "cost": 1 / ratio, "properties": {"pdr": ratio}}
        for i, ratio in enumerate(ratios)
    ]
    return {"type": "NetworkGraph", "metric": "TQ", "links": links}


def test_the_least_quality_goes_by_the_ratio_and_not_by_the_cost(write):
    path = write("a.json", json.dumps(netjson(0.9, 0.1)))
    graph = load_graph(path, min_quality=0.5, largest_component=True)
    assert delivery_ratios(graph) == {("0", "1"): 0.9, ("1", "0"): 0.9}


def test_a_collection_is_read_if_it_holds_one_graph(write):
    data = {"type": "NetworkCollection", "collection": [{"type": "NetworkRoutes"}, netjson(1, 1)]}
    assert len(load_graph(write("a.json", json.dumps(data)))) == 3
    data["collection"].append(netjson(1))
    with pytest.raises(InputError, match=r"holds 2 NetworkGraphs, .* keep one"):
        load_graph(write("a.json", json.dumps(data)))
