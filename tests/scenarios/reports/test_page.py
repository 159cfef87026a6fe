"""What the page says, and how it answers to the mouse and the keys, in a real browser."""

import csv

import pytest

from radionet.scenarios import load_run, run
from support.pages import SHOWN, choose, doing, middle, now

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def hubs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hubs")
    run("diameter", "hubs:n=300", trace="all", trace_limit=1, radio="cc2420", loss=0.01, out=folder)
    return folder


def busiest_round(page):
    """Goes to the one of the first rounds that has the most arrows."""
    page.check("input[value=replay]")
    arrows = []
    for frame in range(8):
        page.fill("#slider", str(frame))
        arrows.append(page.locator("#overlay [data-link]").count())
    page.fill("#slider", str(arrows.index(max(arrows))))
    return now(page)


def hover(page, x, y):
    page.mouse.move(x, y)
    return page.wait_for_selector("#network .hovertext").text_content()


def test_each_figure_of_joules_has_one_name_and_the_panel_has_both(tmp_path, open_report):
    run("flood", "disc:n=100", model="sinr", radio="cc2420", out=tmp_path)
    page = open_report(tmp_path)
    rows = list(csv.DictReader((tmp_path / "devices.csv").read_text().splitlines()))
    assert page.locator("input[value=joules]").count() == 0
    ways = {"airtime_joules": "joules by airtime", "joules": "joules by whole slots"}
    for column, name in ways.items():
        joules, node = max((float(row[column]), row["node"]) for row in rows)
        assert f"{joules:.3g}\nmax {name}" in page.inner_text(".figures")
        page.check(f"input[value='{name}']")
        page.wait_for_selector(f"#network .colorbar >> text={name}")
        choose(page, node)
        assert f"{joules:.3g} {name}" in page.inner_text("#device-facts")
        page.mouse.move(0, 0)
        page.wait_for_selector("#network .hovertext", state="detached")
        assert hover(page, *middle(page, "#overlay circle")).endswith(f"{name} {joules:.3g}")


def test_channels_show_in_the_picture_and_in_words_and_outputs_are_names(tmp_path, open_report):
    run("discovery", "grid:n=25", channels=4, slots=300, trace="all", out=tmp_path)
    page, stored = open_report(tmp_path), load_run(tmp_path)
    channels = {row["node"]: row.get("channel", 0) for row in stored.trace(rounds=range(1))}
    marks = page.locator("#overlay .channel").all()
    assert {m.get_attribute("data-node"): int(m.text_content()) for m in marks} == channels
    assert len(set(channels.values())) == 4 and "its channel" in page.inner_text("#network-legend")
    for channel, node in {channel: node for node, channel in channels.items()}.items():
        assert f" on channel {channel}" in doing(page, node)
    choose(page, "0")
    assert page.inner_text("#device-facts").endswith(("output [@1, @5]", "output [@5, @1]"))


def test_the_panel_says_what_any_device_does_however_busy_the_round(hubs, open_report):
    page = open_report(hubs)
    round = busiest_round(page)
    assert page.inner_text("#events").endswith("more")
    words = {"transmit": "transmits", "sender": "receives", "collided": "Collision", "lost": "Lost"}
    expected = {
        row["node"]: words.get(next(iter(row.get("observer", [row["event"]]))), "listens")
        for row in load_run(hubs).trace(rounds=range(round, round + 1))
    }
    said = dict(page.evaluate("everybody.map((device) => [data.names[device], doing(device)])"))
    assert [node for node in said if expected.get(node, "sleeps") not in said[node]] == []
    last = [node for node, word in expected.items() if word == "transmits"][-1]
    assert f"{last} transmits" not in page.inner_text("#events").splitlines()
    assert doing(page, last).startswith(f"{last} transmits")


def test_a_dot_under_an_arrow_takes_the_click_and_its_tooltip_is_on_top(hubs, open_report):
    page = open_report(hubs)
    busiest_round(page)
    covered = page.evaluate("""() => {
        const spot = spotsNow(), box = element("overlay").getBoundingClientRect();
        return everybody.filter((device) => (arrowAt(spot(device))?.device ?? device) !== device)
            .map((device) => [data.names[device], box.left + spot(device).x, box.top + spot(device).y]);
    }""")  # noqa: E501
    assert len(covered) > 20
    for name, x, y in covered[:: len(covered) // 5]:
        page.mouse.click(x, y)
        assert page.inner_text("#device-name") == name
    assert hover(page, x + 1, y).startswith(f"{name}energy")
    box = page.locator("#network .hovertext text").bounding_box()
    with_overlay = page.screenshot(clip=box)
    page.evaluate("element('overlay').style.background = 'red'")
    assert page.screenshot(clip=box) == with_overlay


def test_the_stage_of_the_winners_shows_type_3_as_kept(hubs, open_report):
    page = open_report(hubs)
    kept = sum(row["type"] == 3 for row in load_run(hubs).events(event="component"))
    page.click("#stages >> text=winners")
    assert kept and f"type 3: always kept ({kept})" in page.inner_text("#network-legend")


def test_a_small_window_has_the_picture_the_player_the_captions_and_the_loss(hubs, open_report):
    page = open_report(hubs)
    assert page.viewport_size == {"width": 1280, "height": 720}
    assert "1% loss" in page.inner_text("header")
    for button in [*page.locator("#stages button").all(), page.locator("input[value=replay]")]:
        button.click()
        for part in page.locator("#network, #player, #caption, #about").all():
            box = part.bounding_box()
            assert box["y"] > 0 and box["y"] + box["height"] <= 720
    assert page.evaluate("scrollY") == 0


def test_the_keys_go_on_working_after_the_list_of_phases_and_after_find(hubs, open_report):
    page = open_report(hubs)
    page.focus("#phase")
    phases = page.locator("#phase option").all_text_contents()
    for phase in phases[1:3]:
        page.keyboard.press("ArrowDown")
        assert phase in page.inner_text("#now")
    before = now(page)
    page.keyboard.press("ArrowRight")
    assert now(page) > before
    page.fill("#slider", "0")
    page.click("#find")
    page.keyboard.type("65n")
    assert (page.input_value("#find"), page.inner_text("#device-name")) == ("65", "65")
    assert now(page) > 0 and "65" in dict(page.evaluate(SHOWN)["nodes"])
    page.click("#find")
    page.keyboard.type("999")
    assert page.inner_text("#not-found") == "No device has “999” in its name."
    assert page.is_visible("#not-found") and page.inner_text("#device-name") == "65"


def test_a_leaf_receives_only_its_own_share_of_an_exchange(tmp_path, open_report):
    async def program(device):
        others = sorted(await device.exchange())
        await device.exchange(to={id: f"for {place}" for place, id in enumerate(others)})

    result = run(program, "star:n=4", model="local", trace="all", out=tmp_path)
    page = open_report(tmp_path)
    page.keyboard.press("ArrowRight")
    for place, leaf in enumerate(sorted("123", key=lambda node: result.devices[node].id)):
        assert doing(page, leaf).endswith(f"and receives {{@0: 'for {place}'}}")


@pytest.mark.parametrize(
    ("model", "second"),
    [("beep-cd", "1 beeps, and gets collision"), ("local", "1 sends a beep, and receives nothing")],
)
def test_jamming_is_shown_in_every_model(tmp_path, open_report, model, second):
    async def program(device):
        await device.listen()
        await (device.exchange() if device.model.exchanges else device.transmit())

    run(program, "path:n=3", model=model, jam="0", trace="all", out=tmp_path)
    page = open_report(tmp_path)
    shown = page.evaluate(SHOWN)
    assert dict(shown["nodes"]) == {"0": "jam", "1": "jammed", "2": "listen"}
    assert shown["links"] == [["jam", "0", "1"]]
    assert [doing(page, "0"), doing(page, "1")] == ["0 jams", "1 is jammed: 0 jams"]
    assert {"jams", "is jammed"} <= set(page.inner_text("#network-legend").splitlines())
    page.keyboard.press("ArrowRight")
    assert doing(page, "1") == f"{second}, since it is jammed by 0"
    assert ["jam", "0", "1"] in page.evaluate(SHOWN)["links"]


def test_beeps_are_called_beeps_and_the_idle_are_told_apart(tmp_path, open_report):
    async def program(device):
        await {"sends": device.transmit, "listens": device.listen}.get(device.input, device.sleep)()

    options = {"inputs": {0: "sends", 1: "listens"}, "crash": "3@0", "trace": list("0123")}
    run(program, "path:n=5", model="beep", out=tmp_path, **options)
    page = open_report(tmp_path)
    said = ["0 beeps", "1 hears a beep from 0", "2 sleeps", "3 is dead", "4 is not traced"]
    assert [doing(page, name) for name in "01234"] == said
    legend = ["beeps", "hears a beep", "is dead", "sleeps, or is not traced"]
    assert page.inner_text("#network-legend").splitlines() == legend
    assert "0 beeps" in page.inner_text("#events")
