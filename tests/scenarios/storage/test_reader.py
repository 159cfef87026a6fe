"""Logs, traces, and folders that are not as they should be."""

import json
import shutil
from collections import Counter

import networkx as nx
import pytest

from radionet.scenarios import InputError, load_graph, load_run, run
from support.graphs import ROOT, ULAKNET
from support.running import radionet


def test_the_log_tells_each_devices_story(folder):
    stored = load_run(folder)
    events = list(stored.events())
    assert all(row.keys() >= {"node", "device", "round", "phase", "event"} for row in events)
    counts = Counter(row["event"] for row in events)
    assert counts["label"] == counts["role"] == counts["answer"] == 76
    assert counts["component"] == 75
    assert counts["winner"] > 0 and counts["skeleton"] == 1
    for node, device in stored.result.devices.items():
        done = [row for row in events if row["node"] == node and row["event"] == "phase_done"]
        assert sum(row["energy"] for row in done) == device.energy == sum(device.phases.values())


def test_the_contested_components_in_the_skeleton_are_the_winners(folder):
    events = list(load_run(folder).events())
    inside, won = (
        [id for row in events if row["event"] == event for id in row["members"]]
        for event in ("skeleton", "winner")
    )
    small = (row for row in events if row["event"] == "component" and row["type"] < 3)
    contested = {row["device"] for row in small}
    assert sorted(won) == sorted(contested.intersection(inside))
    assert 0 < len(won) < len(contested)


def test_the_stored_graph_is_the_runs(folder):
    original = load_graph(ULAKNET)
    for stored in (load_run(folder).graph, load_graph(folder / "graph.json")):
        assert nx.utils.edges_equal(stored.edges, original.edges)
        assert tuple(stored.nodes["Van"]["pos"]) == original.nodes["Van"]["pos"]


@pytest.mark.parametrize(
    ("flags", "keep"),
    [
        (["--device", "Van"], lambda row: row["node"] == "Van"),
        (["--phase", "degrees"], lambda row: row["phase"] == "degrees"),
        (["--event", "role", "--device", "Ankara"], lambda row: row.get("role") == "hub"),
        (["--rounds", "0:200000"], lambda row: row["round"] <= 200000),
        (["--rounds", "200000:"], lambda row: row["round"] >= 200000),
    ],
)
def test_filters_keep_exactly_the_matching_events(folder, flags, keep):
    everything = map(json.loads, (folder / "devices.jsonl").read_text("utf-8").splitlines())
    shown = list(map(json.loads, radionet("logs", folder, "--json", *flags).out.splitlines()))
    assert shown == list(filter(keep, everything)) != []


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ("diameter", {"variant": "gather", "model": "cd"}),
        ("min-cut", {"variant": "paper", "failure_probability": 0.1}),
        ("all-sr", {"loss": 0.2, "jam": "4", "battery": 100, "model": "cd"}),
    ],
)
def test_a_full_trace_is_each_devices_energy_and_changes_nothing(tmp_path, problem, options):
    graph = nx.lollipop_graph(3, 2)
    traced = run(problem, graph, out=tmp_path, trace="all", **options)
    awake, ends = Counter(), {}
    for row in load_run(tmp_path).trace():
        assert row["round"] >= ends.get(row["node"], 0)
        ends[row["node"]] = row["round"] + row["rounds"]
        awake[row["node"]] += row["rounds"]
    assert awake == Counter({node: device.energy for node, device in traced.devices.items()})
    differ = {"trace", "options"}
    assert traced.model_dump(exclude=differ) == run(problem, graph, **options).model_dump(
        exclude=differ
    )


def test_a_trace_has_ranges_of_silence_and_says_who_collided(tmp_path, write):
    program = write(
        "p.py",
        "async def program(device):\n"
        "    if device.input:\n"
        "        return await device.window(99, transmit=dict.fromkeys(device.input, 'hi'))\n"
        "    for _ in range(99):\n"
        "        await device.listen()\n",
    )
    inputs = str(write("in.json", '{"1": [40, 50], "2": [40]}'))
    run(str(program), "star:n=3", inputs=inputs, out=tmp_path / "run", trace="0")
    rows = [
        (r["round"], r["rounds"], r["heard"], r.get("observer"))
        for r in load_run(tmp_path / "run").trace()
    ]
    assert rows == [
        (0, 40, "silence", None),
        (40, 1, "silence", {"collided": ["1", "2"]}),
        (41, 9, "silence", None),
        (50, 1, "message", {"sender": "1"}),
        (51, 48, "silence", None),
    ]


@pytest.mark.parametrize(
    ("file", "change", "message"),
    [
        ("result.json", lambda text: text[:100], "damaged"),
        ("result.json", lambda text: text.replace('"n":', '"m":'), "damaged .n: Field required"),
        ("result.json", lambda text: '{"format_version": 2}', "upgrade radionet"),
        ("graph.json", lambda text: "[]", "damaged"),
        ("devices.jsonl", lambda text: "oops\n" + text, "line 1"),
    ],
)
def test_a_damaged_or_newer_folder_gets_a_clear_message(folder, tmp_path, file, change, message):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / file).write_text(change((copy / file).read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=message):
        stored = load_run(copy)
        stored.graph, list(stored.events())


def test_a_log_cut_in_mid_line_reads_up_to_there(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "devices.jsonl").write_bytes((folder / "devices.jsonl").read_bytes()[:-9])
    assert list(load_run(copy).events()) == list(load_run(folder).events())[:-1]


def test_a_folder_of_format_1_opens_whole():
    stored = load_run(ROOT / "tests/stored/run-1")
    assert (stored.result.answer, list(stored.graph.edges)) == (1, [("0", "1")])
    assert [row["answer"] for row in stored.events(event="answer")] == [1, 1]
    assert sum(row["rounds"] for row in stored.trace()) == stored.result.devices["0"].energy


def test_so_do_those_with_link_quality_joules_and_implied_links():
    stored = load_run(ROOT / "tests/stored/run-1-from-0.2.0")
    assert (stored.result.radio.name, stored.result.metrics) == ("cc2420", {"found": 0.75})
    assert stored.graph.graph["quality"].links["b", "a"] == 0.7
    assert sum(row["rounds"] for row in stored.trace()) == stored.result.energy.total
    stored = load_run(ROOT / "tests/stored/run-1-clique")
    assert (stored.result.answer, stored.graph.number_of_edges()) == ("24", 5050)


def test_so_does_one_with_exchanges_and_airtime():
    stored = load_run(ROOT / "tests/stored/run-1-from-0.3.0")
    assert [row["event"] for row in stored.trace()] == ["exchange"] * stored.result.energy.total
    assert 0 < stored.result.radio.airtime.joules.max < stored.result.radio.joules.max


def test_so_does_one_with_records_outages_and_movement():
    stored = load_run(ROOT / "tests/stored/run-1-from-0.4.0")
    result = stored.result
    assert (result.unfinished, result.outages, result.first_death) == (["0"], {"1": [(20, 30)]}, 44)
    assert {name: len(each) for name, each in result.records.items()} == {
        "latency": 2,
        "sent": 5,
        "update": 1,
    }
    assert stored.graph.graph["contacts"] and stored.graph.graph["tracks"].keys() == {*"012"}
