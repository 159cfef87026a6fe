import shutil
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from radionet.scenarios import load_graph, load_run, report, run
from radionet.scenarios.reports.layout import place
from radionet.scenarios.reports.scene import build_scene
from support.graphs import ROOT
from support.running import radionet

HOSTILE = ["</script><script>alert(1)</script>", "[red]<img src=x onerror=alert(2)>", "$x^$ <!--"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("run")
    graph = nx.relabel_nodes(nx.wheel_graph(34), dict(enumerate(HOSTILE)))
    run("diameter", graph, out=path, trace=HOSTILE)
    return path


@pytest.mark.slow
def test_a_click_on_a_device_shows_its_log(folder, open_report):
    page = open_report(folder)
    assert "Answer: 2. Correct" in page.inner_text(".verdict")
    page.fill("#find", HOSTILE[1])
    assert page.text_content("#device-name") == HOSTILE[1]
    box = page.locator("#network .trace").nth(-1).locator(".point").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    page.wait_for_function("name => element('device-name').textContent === name", arg=HOSTILE[0])
    events = [row["event"] for row in load_run(folder).events(device=HOSTILE[0])]
    assert page.locator("#log td:nth-child(3)").all_text_contents() == events
    assert "role=hub" in page.inner_text("#log")
    page.check("input[value=energy]")
    page.wait_for_selector("#network .colorbar")
    assert "[red]<img src=x onerror" in page.text_content("#timeline")


@pytest.mark.slow
def test_own_failed_and_unfinished_runs_have_reports_too(tmp_path, write, open_report):
    program = write(
        "p.py", "async def program(d):\n with d.phase('<b>'):\n  await d.listen()\n  1 / 0"
    )
    run(str(program), "path:n=1", out=tmp_path / "failed")
    assert "ZeroDivisionError" in open_report(tmp_path / "failed").inner_text(".verdict")
    program = write(
        "q.py", "async def program(d):\n d.log.info('last words')\n raise KeyboardInterrupt"
    )
    with pytest.raises(KeyboardInterrupt):
        run(str(program), "path:n=1", out=tmp_path / "cut", trace="all")
    page = open_report(tmp_path / "cut")
    assert "did not finish" in page.inner_text(".verdict")
    assert "last words" in page.inner_text("#log")


@pytest.mark.slow
def test_the_run_folders_of_each_release_have_a_replay_that_plays(tmp_path, open_report):
    for stored in (ROOT / "tests/stored").glob("run-*"):
        page = open_report(folder := shutil.copytree(stored, tmp_path / stored.name))
        page.click("#step")
        assert page.inner_text("#device-now").startswith("Round ")
        assert folder / "replay.png" in report(folder, export="png", rounds=range(10**6))


@pytest.mark.slow
def test_figures_export_in_three_types(tmp_path):
    run("sr", "path:n=3", radio="cc2420", out=(folder := tmp_path))
    status, out, _ = radionet(
        "report", folder, "--export", "svg", "--export", "PDF", "--export", "png"
    )
    assert (status, len(out.splitlines())) == (0, 1 + 3 * len(list(folder.glob("*.svg"))))
    assert (folder / "network-roles.pdf").read_bytes().startswith(b"%PDF")
    assert (folder / "energy-by-phase.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(folder / "network-energy.svg").getroot().tag.endswith("svg")
    for name in ("joules by airtime", "joules by whole slots"):
        assert name in (folder / f"network-{name.replace(' ', '-')}.svg").read_text("utf-8")
    assert radionet("report", folder, "--export", "bmp").status == 2


def test_roles_and_the_skeleton_are_what_the_devices_logged(tmp_path):
    run("diameter", "k2n:n=40", out=tmp_path)
    scene = build_scene(load_run(tmp_path))
    assert [(role, len(at)) for role, at in scene.role_groups()] == [("type 2", 40), ("hub", 2)]
    assert 2 < scene.in_skeleton.sum() < 10


def test_real_positions_are_kept_and_missing_ones_are_put_beside_them():
    graph = load_graph("grid:n=9")
    del graph.nodes["8"]["pos"]
    points, caption = place(graph)
    assert points[:8].tolist() == [[v % 3, v // 3] for v in range(8)]
    assert "1 that have none" in caption


def test_a_computed_layout_keeps_neighbours_close():
    graph = load_graph(nx.grid_2d_graph(20, 20))
    points = dict(zip(graph, place(graph)[0], strict=True))
    lengths = [np.linalg.norm(points[a] - points[b]) for a, b in graph.edges]
    assert np.mean(lengths) < np.ptp(list(points.values())) / 15


def test_no_two_dots_of_a_component_merge():
    points = place(load_graph("hubs:n=300"))[0]
    pixels = 400 * pdist(points).min() / np.ptp(points, axis=0).max()
    assert pixels > 120 / 300**0.5  # a dot's width


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.slow
def test_the_page_explains_its_words_and_fits_its_width(tmp_path, open_report, width):
    run("diameter", "k2n:n=40", out=tmp_path, radio="cc2420")
    page = open_report(tmp_path)
    page.set_viewport_size({"width": width, "height": 700})
    assert "type 2: small, between two hubs (40)" in page.inner_text("#network-legend")
    assert "G*, the skeleton, is" in page.inner_text("#view-note")
    page.click("#stages >> text=G* alone")
    assert "hub (2)" in page.inner_text("#network-legend")
    kept = build_scene(load_run(tmp_path)).in_skeleton.sum()
    page.wait_for_function(
        "n => element('network').querySelectorAll('.point').length == n", arg=int(kept)
    )
    page.select_option("#logged", label="label: parent")
    assert "root (1)" in page.inner_text("#network-legend")
    page.check("input[value='joules by airtime']")
    page.wait_for_selector("#network .colorbar")
    page.wait_for_function("width => document.documentElement.scrollWidth <= width", arg=width)
