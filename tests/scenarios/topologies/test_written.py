import shlex

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies.quality import delivery_ratios
from radionet.scenarios.topologies.written import write_out


def test_links_and_lone_nodes_are_read():
    assert list(load_graph("edges:0-1, 1 - gate way").edges) == [("0", "1"), ("1", "gate way")]
    assert list(load_graph("edges:only")) == ["only"]


def test_a_path_is_written_as_a_person_would():
    assert write_out(load_graph(nx.path_graph(3))) == "edges:0-1,1-2"


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.text(min_size=1, max_size=4), min_size=1, max_size=6, unique=True), st.randoms())
def test_any_names_and_their_order_come_back(names, rng):
    graph = nx.empty_graph(rng.sample(names, len(names)))
    nx.add_path(graph, names)
    spec = write_out(graph)
    again = load_graph(spec)
    assert list(again) == list(graph) and nx.utils.edges_equal(again.edges, graph.edges)
    assert shlex.split(spec) == [spec]


def test_positions_and_ratios_come_back():
    links = nx.DiGraph([("a", "b", {"pdr %": 90}), ("b", "a", {"pdr %": 45}), ("b", "c")])
    nx.set_node_attributes(links, {"a": (-1e-7, 2), "b": (0.1, 0), "c": (3, -4)}, "pos")
    graph = load_graph(links)
    again = load_graph(write_out(graph))
    assert dict(again.nodes(data="pos")) == dict(graph.nodes(data="pos"))
    assert delivery_ratios(again) == delivery_ratios(graph) == {("a", "b"): 0.9, ("b", "a"): 0.45}


def test_contacts_come_back():
    graph = load_graph("waypoint:n=8,speed=0.02,rounds=200")
    assert any(len(spans) > 1 for spans in graph.graph["contacts"].values())
    assert load_graph(write_out(graph)).graph["contacts"] == graph.graph["contacts"]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("edges:", "empty"),
        ("edges:0-1-2", "'0-1-2' is no link"),
        ("edges:0-", "is no link"),
        ("edges:0-1,2-3", "disconnected"),
        ("edges:0@1", "not 2 or 3 numbers"),
        ("edges:0-1=2", "no delivery ratio"),
        ("edges:0-1@9:3", "no span of rounds"),
        ("edge:0-1", "did you mean 'edges'"),
    ],
)
def test_a_mistake_gets_its_cure(spec, message):
    with pytest.raises(InputError, match=message):
        load_graph(spec)
