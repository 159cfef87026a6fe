"""The replay of a network whose links come and go, and whose devices move."""

import networkx as nx
import numpy as np
import pytest

from radionet.scenarios import load_graph, run
from radionet.scenarios.reports.scene import scene_of


async def rest(device):
    await device.sleep(30)


def scene_on(graph):
    return scene_of(graph, run(rest, graph), ())


def test_in_each_round_the_links_are_those_between_dots_in_range():
    scene = scene_on(load_graph("waypoint:n=12,range=0.4,speed=0.05,rounds=30"))
    seen = set()
    for round in range(30):
        now = scene.at(round)
        near = nx.random_geometric_graph(12, 0.4, pos=dict(enumerate(now.points)))
        assert sorted(map(sorted, now.edges.tolist())) == sorted(map(sorted, near.edges))
        assert np.array_equal(now.points.clip(*scene.corners()), now.points)
        seen.add(frozenset(near.edges))
    assert len(seen) > 10
    assert np.array_equal(scene.still().edges, scene.at(0).edges)


def test_a_device_stands_before_and_after_its_track_and_may_jump():
    graph = load_graph("path:n=2")
    graph.graph["tracks"] = {"0": [(2, 0, 0), (4, 2, 0), (4, 7, 1), (6, 9, 1)], "1": [(0, 5, 5)]}
    scene = scene_on(graph)
    assert [scene.at(round).points[0, 0] for round in range(8)] == [0, 0, 0, 1, 7, 8, 9, 9]


def test_on_the_globe_a_track_is_drawn_to_the_scale_of_the_places():
    graph = load_graph("path:n=2")
    tracks = {"0": [(0, 10, 60), (2, 12, 60)], "1": [(0, 12, 60)]}
    graph.graph.update(tracks=tracks, geographic=True)
    assert scene_on(graph).at(2).points == pytest.approx(np.array([[6, 60], [6, 60]]))
