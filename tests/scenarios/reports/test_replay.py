import os
import subprocess

import networkx as nx
import pytest
from PIL import Image

from radionet.scenarios import InputError, load_run, report, run
from radionet.scenarios.cli import opening
from radionet.scenarios.reports import replay
from support.pages import SHOWN, middle, now
from support.running import COMMAND, radionet

PAYLOAD = "<img src=x onerror=alert(1)>"


async def decay(device):
    for phase in ("first", "second"):
        with device.phase(phase):
            for _ in range(4):
                is_active = device.input
                for _ in range(3):
                    if is_active:
                        await device.transmit(PAYLOAD)
                    else:
                        await (device.sleep() if device.input else device.listen())
                    is_active = is_active and device.rng.random() < 0.5
            device.log.info("done")
            await device.sleep(10**9)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("decay")
    run(decay, nx.wheel_graph(8), inputs={1: 1, 3: 1, 4: 1}, loss=0.3, trace="all", out=path)
    return path


def by_round(folder):
    rounds = {}
    for row in load_run(folder).trace():
        seen, node = row.get("observer", {}), row["node"]
        kinds = {"sender": "receive", "collided": "collision", "lost": "lost"}
        kind = next((kinds[key] for key in seen), row["event"])
        senders = seen.get("collided") or list(seen.values())
        for round in range(row["round"], row["round"] + row["rounds"]):
            nodes, links = rounds.setdefault(round, ([], []))
            nodes.append([node, kind])
            links += [[kind, sender, node] for sender in senders]
    return {round: tuple(map(sorted, rounds[round])) for round in sorted(rounds)}


@pytest.mark.slow
def test_each_round_shows_exactly_the_traces_transmitters_receptions_and_collisions(
    folder, open_report
):
    page, expected, found = open_report(folder), by_round(folder), {}
    for _ in expected:
        shown = page.evaluate(SHOWN)
        found[shown["round"]] = (sorted(shown["nodes"]), sorted(shown["links"]))
        page.keyboard.press("ArrowRight")
    assert found == expected
    kinds = {kind for nodes, _ in found.values() for _, kind in nodes}
    assert kinds == replay.KINDS.keys() - {"exchange", "jammed", "jam", "off", "dead"}


@pytest.mark.slow
def test_an_exchange_shows_an_arrow_from_each_device_that_was_heard(tmp_path, open_report):
    async def program(device):
        await (device.listen() if device.input else device.exchange("hi"))

    run(program, nx.path_graph(3), model="local", inputs={2: True}, trace="all", out=tmp_path)
    shown = open_report(tmp_path).evaluate(SHOWN)
    assert sorted(shown["nodes"]) == [["0", "exchange"], ["1", "exchange"], ["2", "receive"]]
    links = [["exchange", "0", "1"], ["exchange", "1", "0"], ["receive", "1", "2"]]
    assert sorted(shown["links"]) == links


@pytest.mark.slow
def test_the_controls_move_one_cursor_that_the_log_and_timeline_follow(folder, open_report):
    page, rounds = open_report(folder), by_round(folder)
    at_first = page.locator("#cursor").bounding_box()["x"]
    assert page.locator("#log .latest").count() == 0
    page.click("#next-phase")
    assert now(page) == 10**9 + 12 and "1,000,000,000 skipped" in page.inner_text("#now")
    assert "phase_done" in page.inner_text("#log .latest")
    assert page.locator("#cursor").bounding_box()["x"] > at_first + 300
    page.fill("#slider", "0")
    page.fill("#find", "3")
    page.click("#next-action")
    assert now(page) == min(
        r for r, (nodes, _) in rounds.items() if r and ["3", "transmit"] in nodes
    )
    page.fill("#slider", "0")
    page.mouse.click(*middle(page, "#overlay [data-link=collision] path"))
    assert f"sent {PAYLOAD!r}" in page.inner_text("#payload")
    page.locator("#timeline").scroll_into_view_if_needed()
    box = page.locator("#cursor").bounding_box()
    page.mouse.click(box["x"] + 5.5 * box["width"], box["y"] + 20)
    page.wait_for_selector("#now[data-round='5']")
    page.select_option("#speed", label="fast")
    page.click("#step")
    page.keyboard.press("Space")
    page.wait_for_selector("#play >> text=Play")
    assert now(page) == max(rounds)


@pytest.mark.slow
def test_the_timeline_has_ticks_on_the_rounds_edges_and_rows_in_order(tmp_path, open_report):
    async def program(device):
        await device.window(12, transmit={int(device.input): 1}, listen=range(int(device.input)))

    run(program, "path:n=12", inputs={v: v for v in range(12)}, trace="all", out=tmp_path)
    page = open_report(tmp_path)
    assert page.locator("#timeline .xtick text").all_text_contents() == list(map(str, range(13)))
    rows = [text.strip() for text in page.locator("#timeline .ytick text").all_text_contents()]
    assert rows == sorted(page.locator("#overlay text").all_text_contents(), key=int)
    bars = page.evaluate("element('timeline').data.find((bars) => bars.name === 'transmit')")
    assert (
        bars["base"] == bars["y"] == page.evaluate("element('timeline').layout.xaxis.tickvals")[:12]
    )


def test_a_trace_too_large_keeps_the_start_of_each_phase_and_says_so(folder, monkeypatch):
    stored = load_run(folder)
    number = {node: int(node) for node in stored.graph}
    whole = replay.read_actions(stored, number)[0]
    monkeypatch.setattr(replay, "_MAX_BYTES", 1500)
    actions, gaps = replay.read_actions(stored, number)
    cuts = {gap.phase: gap.start for gap in gaps}
    assert 0 < cuts["first"] < 12 and 12 < cuts["second"] - 10**9 < 24
    assert all(action.start + action.rounds <= cuts[action.phase] for action in actions)
    assert [a.start for a in actions] == [a.start for a in whole if a.start < cuts[a.phase]]
    page = report(folder)[0].read_text("utf-8")
    assert f"no room for first from round {cuts['first']} to 11; second from" in page


def test_a_trace_that_an_earlier_release_cut_ends_there_in_all_phases(folder):
    stored = load_run(folder)
    stored.result.trace.cut_at = 5
    actions, gaps = replay.read_actions(stored, {node: int(node) for node in stored.graph})
    assert max(action.start + action.rounds for action in actions) == 5
    assert gaps == [(None, 5, stored.result.rounds, False)]


@pytest.mark.slow
def test_the_replay_reaches_every_phase_of_the_diameter_on_300_devices(tmp_path, open_report):
    command = [*COMMAND, "run", "diameter", "hubs:n=300", "--open", "--out", tmp_path]
    subprocess.run(command, check=True, env=os.environ | {"BROWSER": "true"})
    assert (tmp_path / "report.html").stat().st_size < 12_000_000
    phases = [phase.name for phase in load_run(tmp_path).result.phases if phase.max_energy]
    page, reached = open_report(tmp_path, is_written=True), {phases[0]}
    while page.is_enabled("#next-phase"):
        page.keyboard.press("P")
        reached.update(page.inner_text("#now").split(" · "))
    assert reached >= {*phases} and phases[-1] in page.inner_text("#now")
    page.select_option("#phase", label=phases[-2])
    assert phases[-2] in page.inner_text("#now") and page.evaluate(SHOWN)["nodes"]


@pytest.mark.slow
def test_the_page_says_what_the_traces_limit_left_out_and_names_ids(tmp_path, open_report):
    async def program(device):
        for phase, rounds in (("long", 500), ("short", 2)):
            with device.phase(phase):
                for count in range(rounds):
                    await device.transmit((device.id, count))

    run(program, nx.path_graph(["Ada", "Bo"]), trace="all", trace_limit=0.01, out=tmp_path)
    page, cut = open_report(tmp_path), load_run(tmp_path).result.trace.cut_at
    assert f"limit left out long from round {cut} to 499" in page.inner_text("#trace-note")
    page.keyboard.press("P")
    assert now(page) == 500 and "the rest of long is left out" in page.inner_text("#now")
    page.click("#events >> text=Ada transmits")
    assert page.inner_text("#payload") == "Ada transmits (@Ada, 0)"
    with pytest.raises(InputError, match=f"leaves out rounds {cut} to 499"):
        report(tmp_path, export="gif", rounds=range(cut + 1))


def test_a_range_of_rounds_exports_with_a_frame_for_each_awake_one(folder):
    assert radionet("report", folder, "--export", "gif", "--rounds", "9:1000000013").status == 0
    with Image.open(folder / "replay.gif") as animation:
        assert animation.n_frames == 5
    with pytest.raises(InputError, match="no traced device is awake"):
        report(folder, export="gif", rounds=range(50, 60))
    assert radionet("report", folder, "--rounds", "1:2").status == 2


def test_an_animation_needs_a_trace(tmp_path):
    run("sr", "path:n=2", out=tmp_path)
    assert "--trace all" in radionet("report", tmp_path, "--export", "gif").err


def test_open_traces_what_fits_and_names_the_page_with_or_without_a_browser(tmp_path, monkeypatch):
    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(opening.webbrowser, "open", opened.append)
    monkeypatch.setattr(opening.sys, "platform", "linux")
    monkeypatch.setattr(opening, "_MOST_TRACED", 4)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"):
        monkeypatch.delenv(name, raising=False)
    assert "report.html" in radionet("run", "flood", "path:n=3", "--open").out
    assert (opened, load_run("runs/flood-1").result.trace.devices) == ([], ["0", "1", "2"])
    monkeypatch.setenv("DISPLAY", ":0")
    assert radionet("run", "flood", "star:n=9", "--open", "--json").json["correct"]
    assert opened == [(tmp_path / "runs/flood-2/report.html").resolve().as_uri()]
    assert load_run("runs/flood-2").result.trace.devices == ["0", "1", "2", "3"]


@pytest.mark.slow
def test_a_jammer_a_long_sleep_and_a_far_round_are_shown_as_they_are(tmp_path, open_report):
    async def program(device):
        await device.listen()
        await device.sleep(10)
        device.log.info("later")
        await device.listen()
        await device.sleep(2**60)
        await device.listen()

    run(program, "path:n=2", jam="1", trace="all", out=tmp_path)
    page = open_report(tmp_path)
    assert ["1", "jam"] in page.evaluate(SHOWN)["nodes"] and "0 is jammed" in page.inner_text(
        "#events"
    )
    assert page.locator("#log .latest").count() == 0
    page.keyboard.press("N")
    assert (now(page), "later" in page.inner_text("#log .latest")) == (11, True)
    assert "everything from round 9,007" in page.inner_text("#trace-note")
    page.fill("#find", "1")
    assert "no output" in page.inner_text("#device-facts")
