"""A trace's size limit, and how a trace is printed."""

import json
from collections import Counter

import networkx as nx
import pytest

from radionet.scenarios import load_run, run
from radionet.scenarios.storage.details import with_names
from support.running import radionet

LENGTHS = {"a": 300, "b": 3, "c": 400, "d": 200, "e": 3}


async def phased(device):
    for phase, rounds in [*LENGTHS.items(), ("b", 2)]:
        with device.phase(phase):
            sent = {round: round for round in range(rounds) if device.rng.random() < 0.5}
            await device.window(rounds, transmit=sent)


def rounds_of(folder):
    return {
        (row["phase"], round, row["node"], row["event"], row.get("payload"))
        for row in load_run(folder).trace()
        for round in range(row["round"], row["round"] + row["rounds"])
    }


@pytest.mark.parametrize("limit", [0.01, 0.05])
def test_the_phases_share_the_limit_and_each_is_whole_before_its_cut(tmp_path, limit):
    trace = run(phased, "path:n=3", trace="all", trace_limit=limit, out=tmp_path).trace
    run(phased, "path:n=3", trace="all", out=tmp_path / "whole")
    assert {phase: end for phase, (_, end) in trace.left_out.items()} == {
        "a": 300,
        "c": 703,
        "d": 903,
    }
    assert trace.cut_at == trace.left_out["a"][0] and trace == load_run(tmp_path).result.trace

    def before_the_cuts(folder):
        return {at for at in rounds_of(folder) if at[1] < trace.left_out.get(at[0], [999])[0]}

    assert before_the_cuts(tmp_path) == before_the_cuts(tmp_path / "whole")
    sizes = Counter()
    for line in (tmp_path / "trace.jsonl").read_bytes().splitlines(keepends=True):
        sizes[json.loads(line)["phase"]] += len(line)
    assert 0.9 * limit < sizes.total() / 10**6 <= limit
    assert max(sizes[phase] for phase in "acd") - min(sizes[phase] for phase in "acd") < 800


def test_a_trace_that_just_fits_is_whole(tmp_path):
    run(phased, "path:n=3", trace="all", out=tmp_path / "whole")
    limit = ((tmp_path / "whole/trace.jsonl").stat().st_size + 1) / 10**6
    assert run(phased, "path:n=3", trace="all", trace_limit=limit, out=tmp_path).trace.complete
    assert rounds_of(tmp_path) == rounds_of(tmp_path / "whole")


def test_the_limit_stops_the_trace_and_not_the_run_and_what_it_cut_is_not_called_sleep(tmp_path):
    flags = ["--trace", "all", "--trace-limit", 0.01, "--out", tmp_path]
    status, out, err = radionet("run", "diameter", "path:n=9", *flags)
    assert (status, "Correct" in out, "trace stopped" in err) == (0, True, True)
    cut = load_run(tmp_path).result.trace.cut_at
    assert "asleep or left out" in radionet("logs", tmp_path, "--trace", "--rounds", cut).out


def test_a_trace_is_printed_by_round_with_each_transmission_first(tmp_path):
    run("all-sr", "clique:n=4", trace="all", out=tmp_path)
    rows = list(map(json.loads, radionet("logs", tmp_path, "--trace", "--json").out.splitlines()))
    order = [(row["round"], row["event"] == "listen") for row in rows]
    assert (order == sorted(order), len(rows)) == (True, len(list(load_run(tmp_path).trace())))


def test_the_table_says_when_a_device_slept_or_was_dead_and_names_ids_in_payloads(tmp_path):
    async def program(device):
        await device.sleep(2)
        await (device.transmit((device.id, 7)) if device.input else device.listen())
        await device.sleep(5)
        await device.listen()

    graph = nx.path_graph(["Ada", "Bo"])
    run(program, graph, inputs={"Ada": True}, crash="Ada@5", trace="all", out=tmp_path)

    def table(*flags):
        lines = radionet("logs", tmp_path, "--trace", *flags).out.splitlines()
        return [" ".join(line.split()) for line in lines[1:]]

    assert table("--device", "Ada") == [
        "Ada 0 asleep rounds=2",
        "Ada 2 main transmit rounds=1 payload=(@Ada, 7)",
        "Ada 3 asleep rounds=2",
        "Ada 5 dead rounds=4",
    ]
    assert table("--device", "Bo", "--rounds", "4:4") == ["Bo 4 main asleep rounds=1"]
    assert len(table("--event", "asleep")) == 4


def test_only_a_whole_number_is_taken_for_an_id():
    text = "(512, -512, 0.512, 512.5, x512, 0512, 5120, {512: 1}, 512…"
    assert (
        with_names(text, {512: "A"}) == "(@A, -512, 0.512, 512.5, x512, 0512, 5120, {@A: 1}, 512…"
    )


@pytest.mark.parametrize(("model", "heard"), [("cd", "collision"), ("beep", "message")])
def test_a_long_window_next_to_a_jammer_is_a_few_rows(tmp_path, model, heard):
    async def program(device):
        got = await device.window(10**11, transmit={5: None}, listen=True)
        return bool(got.at(10**10)), got.count()

    options = {"model": model, "jam": "0", "trace": "1", "radio": "cc2420", "battery": 10**12}
    result = run(program, "path:n=2", out=tmp_path, **options)
    assert result.outputs["1"] == ([True, 10**11 - 1] if model == "beep" else [False, 0])
    rows = [(row["round"], row["rounds"], row.get("heard")) for row in load_run(tmp_path).trace()]
    assert rows == [(0, 5, heard), (5, 1, None), (6, 10**11 - 6, heard)]
