from itertools import combinations, pairwise
from math import dist

import networkx as nx
import numpy as np
import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies.moving import encounters


def contacts_round_by_round(graph, reach, rounds):
    """What the tracks say, if each pair is measured in each round."""
    places = {}
    for node, track in graph.graph["tracks"].items():
        times, *axes = zip(*track, strict=True)
        places[node] = np.array([np.interp(range(rounds + 1), times, axis) for axis in axes])
    found = {}
    for a, b in combinations(graph, 2):
        near = np.hypot(*(places[a] - places[b])) <= reach
        changes = np.flatnonzero(np.diff(near, prepend=False)).tolist()
        if changes:
            found[a, b] = list(zip(changes[::2], [*changes[1::2], None], strict=False))
    return found


@pytest.mark.parametrize(
    ("reach", "speed", "rounds"),
    [(0.2, 0.01, 500), (0.03, 0.02, 300), (0.3, 2, 40), (0.9, 0.1, 90), (0.3, 0.1, 0)],
)
def test_contacts_are_the_rounds_in_which_the_tracks_are_in_range(
    monkeypatch, reach, speed, rounds
):
    monkeypatch.setattr(encounters, "_BATCH", 100)
    spec = f"waypoint:n=25,range={reach},speed={speed},rounds={rounds}"
    graph = load_graph(spec, allow_disconnected=True)
    assert graph.graph["contacts"] == contacts_round_by_round(graph, reach, rounds)
    assert set(graph.edges) == set(graph.graph["contacts"]) != set()


def test_nodes_go_at_their_speed_from_their_positions():
    graph = load_graph("waypoint:n=9,speed=0.01,rounds=300")
    for node, track in graph.graph["tracks"].items():
        assert track[0] == (0, *graph.nodes[node]["pos"]) and track[-1][0] == 300
        for (before, *a), (after, *b) in pairwise(track):
            assert dist(a, b) == pytest.approx(0.01 * (after - before))


def test_the_largest_component_keeps_only_its_own_contacts_and_tracks():
    graph = load_graph("waypoint:n=40,range=0.1,rounds=50", largest_component=True)
    assert set(graph.graph["tracks"]) == set(graph) and len(graph) < 40
    assert set(graph.graph["contacts"]) == set(graph.edges)


def test_a_loaded_graph_and_its_parts_keep_their_contacts():
    graph = load_graph("waypoint:n=12")
    assert load_graph(graph).graph["contacts"] == graph.graph["contacts"]
    part = load_graph(nx.ego_graph(graph, "0"))
    assert set(map(frozenset, part.graph["contacts"])) == set(map(frozenset, part.edges))
    assert set(part.graph["tracks"]) == set(part)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("n=9,speed=0", "speed must be a positive number"),
        ("n=9,rounds=1.5", "rounds must be a whole number"),
        ("n=9,speed=1e-20,rounds=10000000000000000", "limit of 1e.15"),
        ("n=9,rounds=1000000000000", "positions over time are past the limit"),
        ("n=100000,range=0.5", "contacts are past the limit of 5,000,000"),
        ("n=5000,rounds=100000", "contacts are past the limit of 5,000,000"),
    ],
)
def test_a_movement_that_cannot_be_made_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(f"waypoint:{options}")
