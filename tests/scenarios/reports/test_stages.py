import shutil

import networkx as nx
import pytest

from radionet.scenarios import load_run, report, run
from radionet.scenarios.reports.scene import build_scene, scene_of
from radionet.scenarios.reports.stages import stages
from support.graphs import ROOT
from support.running import radionet


def staged(folder, problem, graph, **options):
    run(problem, graph, out=folder, **options)
    scene = build_scene(load_run(folder))
    return scene, stages(scene)


def named(scene, view):
    return {label: {scene.names[at] for at in devices} for label, _, devices in view.groups}


def bold(scene, view):
    return nx.Graph((scene.names[a], scene.names[b]) for a, b in view.links)


@pytest.fixture(scope="module")
def ulaknet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return folder, *staged(folder, "diameter", "topohub:topozoo/Ulaknet")


def test_the_stages_narrow_down_to_the_skeleton(ulaknet):
    _, scene, views = ulaknet
    titles = ["hubs", "components", "tree", "winners", "G*", "G* alone", "answer"]
    assert [view.title for view in views.values()] == titles
    grey = [len(named(scene, views[name])[""]) for name in ("hubs", "winners", "skeleton")]
    assert grey[0] > grey[1] == grey[2] == 76 - scene.in_skeleton.sum()
    alone = bold(scene, views["skeleton-alone"])
    assert set(alone) == set().union(*named(scene, views["skeleton-alone"]).values())
    assert (len(alone), nx.diameter(alone)) == (76 - grey[2], nx.diameter(scene.graph))


def test_the_tree_spans_the_network_from_the_device_that_logged_the_skeleton(ulaknet):
    folder, scene, views = ulaknet
    tree = bold(scene, views["tree"])
    assert nx.is_tree(tree) and len(tree) == 76 and all(e in scene.graph.edges for e in tree.edges)
    root = next(load_run(folder).events(event="skeleton"))["node"]
    assert named(scene, views["tree"])["root"] == {root}


def test_the_answer_is_a_longest_shortest_path_within_the_skeleton(ulaknet):
    _, scene, views = ulaknet
    path, ends = bold(scene, views["answer"]), named(scene, views["answer"])["farthest apart"]
    assert nx.shortest_path_length(scene.graph, *ends) == len(path.edges) == scene.result.answer
    assert set(path.edges) <= set(bold(scene, views["skeleton"]).to_directed().edges)


def test_contests_are_named_in_words_but_stored_as_symbols(ulaknet):
    folder, scene, views = ulaknet
    assert "farthest from its hub" in named(scene, views["winners"])
    assert "contests=[farthest from its hub]" in radionet("logs", folder, "--event", "winner").out
    assert '["A"]' in radionet("logs", folder, "--event", "winner", "--json").out


@pytest.mark.parametrize("ends", [{}, {"source": 1, "target": 7}])
def test_the_answer_of_a_cut_parts_its_two_sides(tmp_path, ends):
    graph = nx.barbell_graph(4, 0)
    graph.add_edge(0, 5)
    scene, views = staged(tmp_path, "st-cut" if ends else "min-cut", graph, **ends)
    assert sorted(map(sorted, bold(scene, views["answer"]).edges)) == [["0", "5"], ["3", "4"]]
    assert sorted(map(sorted, named(scene, views["answer"]).values())) == [[*"0123"], [*"4567"]]
    assert "whole graph" in views["skeleton"].note


def test_the_members_own_events_of_an_older_run_give_the_same_stages(ulaknet):
    _, scene, views = ulaknet
    events = [
        {"node": node, "event": event, key: value}
        for (event, key), values in scene.logged.items()
        for node, value in values.items()
    ]
    assert {"in_skeleton", "contests_won"} <= {row["event"] for row in events}
    assert stages(scene_of(scene.graph, scene.result, events)) == views


def test_the_stages_of_the_first_releases_run_are_exported(tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored/run-1", tmp_path / "run")
    written = {path.stem for path in report(folder, export="svg")}
    assert written >= {"stage-hubs", "stage-tree", "stage-components", "stage-answer"}
