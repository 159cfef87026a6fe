"""The checks of the problems that run for ever can fail, and the others end on a living network."""

from dataclasses import replace
from itertools import cycle

import networkx as nx
import pytest

from radionet.channel.models import MODELS
from radionet.scenarios import run
from radionet.scenarios.problems.catalogue import PROBLEMS
from radionet.scenarios.testing import hunt
from support.commands import cell, every_command, parse
from support.running import EXHAUSTIVE, ONE_HOP


def run_spoiled(problem, change):
    """With its records changed on their way to the check."""
    scenario = PROBLEMS[problem]

    def check(graph, result):
        scenario.check(graph, replace(result, records=result.records | change(result.records)))

    return run(replace(scenario, check=check), "path:n=4", duration=2000)


def changed(name, how):
    return lambda records: {name: [each._replace(**how(each)) for each in records[name]]}


AT_ONCE = changed("latency", lambda each: {"round": each.round - each.value, "value": 0})
LATER = changed("latency", lambda each: {"value": each.value + 1})


@pytest.mark.parametrize(
    ("problem", "change", "message"),
    [
        ("trickle", LATER, "nobody made one"),
        ("trickle", AT_ONCE, "hops away"),
        ("collect", LATER, "nobody took"),
        ("collect", AT_ONCE, "hops away"),
        ("collect", changed("origin", lambda each: {"value": 0}), "nobody took"),
        ("collect", changed("latency", lambda each: {"node": "1"}), "is no sink"),
        ("collect", lambda all: {name: all[name] * 2 for name in ("origin", "latency")}, "twice"),
    ],
)
def test_what_cannot_have_happened_is_caught(problem, change, message):
    assert run_spoiled(problem, dict).correct
    result = run_spoiled(problem, change)
    assert (result.status, message in result.failure.message) == ("wrong", True)


@pytest.mark.parametrize("problem", ["trickle", "collect"])
@pytest.mark.parametrize(
    "options", [{"duration": 0}, {"battery": 0}, {"loss": 1, "duration": 1500}]
)
def test_where_nothing_arrives_there_is_no_latency(problem, options):
    result = run(problem, "path:n=3", **options)
    assert (result.correct, result.metrics["latency"]) == (True, None)


@pytest.mark.parametrize(
    "runs", [pytest.param(15, marks=pytest.mark.slow), pytest.param(300, marks=EXHAUSTIVE)]
)
@pytest.mark.parametrize(
    ("problem", "busy"), [("trickle", {"update_at": 90}), ("collect", {"period": 90})]
)
async def test_no_hunt_finds_a_failure_under_all_faults_at_once(problem, busy, runs):
    faults = {"churn": "700:60", "wake_within": 200, "loss": 0.2, "battery": 1500}
    assert (await hunt(problem, runs=runs, up_to=12, duration=3000, **busy, **faults)).runs == runs


ONE_SHOT = [
    pytest.param(each, marks=[] if each == "flood" else pytest.mark.slow)
    for each in every_command()
    if PROBLEMS[parse(each)[0]].is_one_shot
]


@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=EXHAUSTIVE) for s in range(2, 7))])
@pytest.mark.parametrize("command", ONE_SHOT)
def test_a_one_shot_problem_promises_nothing_on_a_living_network_and_ends(command, seed):
    name, params = parse(command)
    params |= {"source": 0, "target": 1} if name == "st-cut" else {}
    params |= {"seed": seed, "model": next(m for m in MODELS if cell(command, m) == "yes")}
    still = nx.complete_graph(5) if name in ONE_HOP else nx.lollipop_graph(3, 3)
    rounds = max(8, run(name, still, **params).rounds)
    moving = still.copy()
    moving.graph["contacts"] = {
        edge: [(0, rounds * i // 8), (rounds * (i + 1) // 8, None if i % 2 else rounds)]
        for edge, i in zip(still.edges, cycle(range(7)))
    }
    far = 1000 * rounds
    for graph, fault, words in [
        (still, {"outage": f"1@{rounds // 3}:{rounds // 2}"}, "reboots"),
        (still, {"outage": ["0@1:2", f"2@2:{3 * rounds}"]}, "reboots"),
        (still, {"churn": f"{2 * rounds}:{rounds // 8}", "duration": far}, "reboots"),
        (moving, {}, "links that come and go"),
    ]:
        result = run(name, graph, **params, **fault)
        assert any(f"no guarantee under {words}" in note for note in result.notes)
        assert result.correct or (result.failure.message and not result.failure.traceback), fault
        assert result.status != "error", fault
        # Churn may restart a device again and again. Only that can keep it from its end.
        assert all(len(result.outages[node]) > 100 for node in result.unfinished), fault
