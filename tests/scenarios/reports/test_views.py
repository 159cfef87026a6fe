import pickle
import re
from base64 import b64decode

import networkx as nx
import pytest

from radionet.channel import simulate_blocking
from radionet.scenarios import load_run, report, run
from radionet.scenarios.reports.scene import build_scene
from radionet.scenarios.reports.views import by_value, logged_views, main_views


def scene_of(folder, problem, graph="grid:n=100", **options):
    run(problem, graph, out=folder, **options)
    return build_scene(load_run(folder))


def sizes(view):
    return {group.label: len(group.devices) for group in view.groups if group.label}


def test_a_matching_is_drawn_and_exported_as_its_links(tmp_path):
    scene = scene_of(tmp_path, "matching")
    view = main_views(scene)["output"]
    links = {(scene.names[a], scene.names[b]) for a, b in view.links}
    assert nx.is_maximal_matching(scene.graph, links)
    assert sizes(view)["matched"] == 2 * scene.result.answer
    assert tmp_path / "network-output.svg" in report(tmp_path, export="svg")


@pytest.mark.parametrize("problem", ["labeling", "broadcast"])
def test_a_tree_is_drawn_as_its_links(tmp_path, problem):
    view = main_views(scene_of(tmp_path, problem, "grid:n=20"))["output"]
    assert nx.is_tree(nx.Graph(view.links)) and sizes(view) == {"has a parent": 19, "root": 1}


def test_a_set_shows_its_members_and_distances_get_a_scale(tmp_path):
    scene = scene_of(tmp_path / "set", "independent-set", model="cd")
    assert sizes(main_views(scene)["output"])["true"] == scene.result.answer
    scene = scene_of(tmp_path / "bfs", "bfs", model="cd", sender="0")
    assert main_views(scene)["output"].scale == [v % 10 + v // 10 for v in range(100)]
    assert [view.scale[:2] for view in logged_views(scene)] == [[None, 1]]


@pytest.mark.parametrize(
    "values",
    [[1, "a", None], [[1, [2]], {"parent": {}}, []], [10**400, 1.5, True], [None] * 3, [{}] * 3],
)
def test_values_of_any_shape_colour_each_device_once(tmp_path, values):
    view = by_value(scene_of(tmp_path, "sr", "path:n=3"), "", dict(zip("012", values, strict=True)))
    assert sorted(device for group in view.groups for device in group.devices) == [0, 1, 2]


def test_in_a_notebook_a_result_is_a_summary_with_a_picture(tmp_path):
    graph = nx.path_graph(["<b>", "$x^$", "c"])
    result = run("leader-election", graph, out=tmp_path)
    for html in (result._repr_html_(), load_run(tmp_path)._repr_html_()):
        assert "Correct at all 3 devices" in html and html.count("<b>") == 1
        assert b64decode(re.search('base64,([^"]*)', html)[1]).startswith(b"\x89PNG")
    assert result == pickle.loads(pickle.dumps(result)) == load_run(tmp_path).result


def test_so_is_a_simulations_own_result():
    async def program(device):
        with device.phase("<b>"):
            await device.listen()
        return "<i>"

    html = simulate_blocking(nx.path_graph(2), program)._repr_html_()
    assert "2 of 2 devices" in html and "&lt;b&gt;" in html and "<i>" not in html
