"""The replay of a network whose links come and go, and whose devices move."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from radionet.scenarios import load_graph, load_run, report, run
from radionet.scenarios.reports import animation, page
from radionet.scenarios.reports.scene import build_scene, scene_of
from support.pages import SHOWN, choose, doing

MOVERS = "waypoint:n=12,range=0.4,speed=0.05,rounds=30"
# The ends of each line and the middle of each dot, as Plotly was given them.
DRAWN = "element('network').data.map(({ x, y }) => x.flatMap((x, at) => (x === null ? [] : [[x, y[at]]])))"  # noqa: E501


async def chat(device):
    while True:
        await (device.transmit(1) if device.rng.random() < 0.3 else device.listen())


@pytest.fixture(scope="module")
def moving(tmp_path_factory):
    folder = tmp_path_factory.mktemp("moving")
    run(chat, MOVERS, duration=30, outage="3@10:20", trace="all", out=folder)
    return folder


def in_range(round):
    """The movers' places and links, from their tracks alone."""
    tracks = [np.array(track).T for track in load_graph(MOVERS).graph["tracks"].values()]
    places = np.array([[np.interp(round, rounds, at) for at in xy] for rounds, *xy in tracks])
    graph = nx.random_geometric_graph(12, 0.4, pos=dict(enumerate(places)))
    return places, sorted(map(sorted, graph.edges))


def links_of(lines, dots):
    dots = np.asarray(dots).tolist()
    return sorted(sorted(map(dots.index, ends)) for ends in np.reshape(lines, (-1, 2, 2)).tolist())


async def rest(device):
    await device.sleep(30)


def scene_on(graph):
    return scene_of(graph, run(rest, graph), ())


def test_in_each_round_the_links_are_those_between_dots_in_range():
    scene = scene_on(load_graph(MOVERS))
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


@pytest.mark.parametrize("round", [9, 10, 20])
def test_a_figure_of_a_round_has_its_links_its_places_and_who_is_off(moving, round):
    stored, figure = load_run(moving), Figure()
    animation.draw_first_round(stored, build_scene(stored), range(round, 30), figure)
    (lines, dots), (places, links) = figure.axes[0].collections, in_range(round)
    assert np.allclose(dots.get_offsets(), places)
    assert links_of(lines.get_segments(), dots.get_offsets()) == links
    is_off = "is off" in [text.get_text() for text in figure.legends[0].texts]
    assert is_off == (to_hex(dots.get_facecolor()[3]) == "#ffffff") == (round == 10)


def test_a_gif_draws_each_frame_anew_in_the_same_box(moving, monkeypatch):
    draw, frames = animation._draw_round, []

    def watched(axes, *rest):
        draw(axes, *rest)
        lines, dots = axes.collections
        frames.append((links_of(lines.get_segments(), dots.get_offsets()), axes.dataLim.bounds))

    monkeypatch.setattr(animation, "_draw_round", watched)
    report(moving, export="gif", rounds=range(8, 11))
    assert [links for links, _ in frames] == [in_range(round)[1] for round in (8, 9, 10)]
    assert len({box for _, box in frames}) == 1


def test_a_page_with_no_room_for_all_changes_ends_its_replay_and_says_so(moving, monkeypatch):
    monkeypatch.setattr(page, "_MAX_CHANGES", 70)
    stored = load_run(moving)
    data = page._data(stored, build_scene(stored))
    ((cut, end, _),) = data["trace"]["gaps"]
    assert 0 < cut < end == 30 and "no room for everything" in data["trace"]["note"]
    assert max(row[0] + row[1] for lane in data["trace"]["lanes"].values() for row in lane) == cut
    last = [sorted((a, b)) for a, b, start, end in data["contacts"] if start < cut <= end]
    assert sorted(last) == in_range(cut - 1)[1]


@pytest.mark.slow
def test_the_replay_moves_its_dots_and_links_and_marks_who_is_off(moving, open_report):
    tab, (low, high) = open_report(moving), build_scene(load_run(moving)).corners()
    for round in (0, 9, 10, 19, 20, 29):
        tab.fill("#slider", str(round))
        (lines, dots), (places, links) = tab.evaluate(DRAWN), in_range(round)
        assert np.allclose(low + np.array(dots) / 20_000 * max(high - low), places, atol=1e-3)
        assert links_of(lines, dots) == links
        shown, is_off = tab.evaluate(SHOWN), 10 <= round < 20
        assert all(sorted(map(int, ends)) in links for _, *ends in shown["links"])
        assert (["3", "off"] in shown["nodes"]) == (doing(tab, "3") == "3 is off") == is_off
    tab.check("input[value=energy]")
    assert len(tab.evaluate(DRAWN)[0]) == 2 * len(in_range(0)[1])


@pytest.mark.slow
@pytest.mark.parametrize("model", ["no-cd", "cd", "beep"])
def test_a_jammer_jams_only_while_its_link_exists(tmp_path, open_report, model):
    async def program(device):
        await device.window(5, listen=True)

    graph = nx.path_graph(2)
    graph.graph["contacts"] = {(0, 1): [(1, 3)]}
    run(program, graph, jam="0", model=model, trace="all", out=tmp_path)
    tab, said = open_report(tmp_path), []
    for _ in range(5):
        said.append("jammed" in doing(tab, "1"))
        tab.keyboard.press("ArrowRight")
    assert said == [False, True, True, False, False]


@pytest.mark.slow
def test_records_and_devices_that_still_run_read_as_such(tmp_path, open_report):
    async def program(device):
        await device.sleep()
        while device.input:
            await device.listen()
            device.record("<b>delay", device.round)

    run(program, "path:n=3", inputs={0: True}, duration=4, crash="2@0", out=tmp_path)
    tab = open_report(tmp_path)
    choose(tab, "0")
    values = [record.value for record in load_run(tmp_path).result.records["<b>delay"]]
    told = f"still running · recorded '<b>delay' {len(values)} times, mean {np.mean(values):g}"
    assert tab.inner_text("#device-facts").endswith(told)
    tab.check("input[value=output]")
    legend = ["none (1)", "still running (1)", "died (1)"]
    assert tab.inner_text("#network-legend").splitlines() == legend
    tab.select_option("#logged", label="<b>delay: mean")
    tab.wait_for_selector("#network .colorbar")
    assert "Recorded '<b>delay'" in tab.inner_text("#costs")
