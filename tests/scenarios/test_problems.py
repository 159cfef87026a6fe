"""Every problem is checked, and every check can fail."""

from dataclasses import replace
from random import Random

import networkx as nx
import pytest

from radionet.scenarios import load_graph, run
from radionet.scenarios.problems.catalogue import PROBLEMS
from support.running import ONE_HOP, ONLY_IN

ENDS = {"st-cut": {"source": "0", "target": "1"}}
SPOILED = dict.fromkeys(["tdma", "tree-splitting"], lambda all: all["1"])
SPOILED["aloha"] = lambda all: 1000  # it sent in some of these slots


def spoil(output):
    if isinstance(output, bool):
        return not output
    if isinstance(output, frozenset):
        return output - {min(output)}
    if output is None:
        return 1
    if isinstance(output, int):
        return 2 * output + 1
    if hasattr(output, "tree"):
        return output._replace(tree=spoil(output.tree))
    if hasattr(output, "label"):
        return output._replace(label=output.label + 2)
    if hasattr(output, "key"):
        return output._replace(key=output.key + 1)
    return output[1:]


def run_spoiled(problem, graph, change):
    """The built-in scenario, with its outputs changed on their way to its check."""
    scenario = PROBLEMS[problem]

    def check(graph, result, **params):
        spoiled = replace(result, outputs=change(result.outputs))
        return scenario.check(graph, spoiled, **scenario.parameters.for_role("check", params))

    return run(replace(scenario, check=check), graph, **(ENDS | ONLY_IN).get(problem, {}))


@pytest.mark.parametrize("problem", [name for name in PROBLEMS if PROBLEMS[name].is_one_shot])
def test_a_check_passes_the_run_and_catches_one_spoiled_output(problem):
    graph = "clique:n=9" if problem in (*ONE_HOP, "tdma") else "wheel:n=9"
    assert run_spoiled(problem, graph, dict).correct
    spoiled = SPOILED.get(problem, lambda all: spoil(all["0"]))
    result = run_spoiled(problem, graph, lambda all: all | {"0": spoiled(all)})
    assert (result.status, result.failure.node in load_graph(graph)) == ("wrong", True)


@pytest.mark.parametrize(
    ("problem", "outputs", "message"),
    [
        ("matching", [None, None, None], "is unmatched"),
        ("independent-set", [False, False, True], "next to none"),
        ("independent-set", [True, True, False], "next to it"),
        ("tdma", [0, 1, 0], "shares the slot 0"),
        ("approx-diameter", [0, 0, 0], "to the diameter"),
        ("approx-diameter", [3, 3, 3], "to the diameter"),
        ("flood", [None, None, None], "never got"),
        ("flood", ["x", "x", "x"], "nobody sent"),
        ("discovery", [{1}, {2}, {3}], "not its neighbour"),
    ],
)
def test_each_way_to_break_a_classic_is_caught(problem, outputs, message):
    result = run_spoiled(problem, "path:n=3", lambda all: dict(zip("012", outputs, strict=True)))
    assert (result.status, message in result.failure.message) == ("wrong", True)


@pytest.mark.parametrize("problem", ["convergecast", "broadcast", "broadcast-all"])
def test_a_cast_that_loses_a_message_is_caught(problem):
    def short(outputs):
        return {node: got._replace(payloads=got.payloads[1:]) for node, got in outputs.items()}

    assert run_spoiled(problem, "path:n=5", short).status == "wrong"


def test_senders_and_receivers_can_be_chosen(write):
    result = run("all-sr", "path:n=5", sender=["0", "2"], receiver=["1", "4"])
    assert (result.answer, sorted(result.outputs["1"]), result.devices["3"].energy) == (
        1,
        ["0", "2"],
        0,
    )
    result = run("max-sr", "star:n=4", inputs=str(write("keys.csv", "node,key\n1,5\n2,200\n")))
    assert result.outputs["0"] == {"key": 200, "payload": "2"}
    assert run("broadcast", "path:n=5", senders=0).answer == 0


async def test_run_works_inside_a_running_loop_and_on_a_networkx_graph():
    assert run("diameter", nx.petersen_graph()).answer == 2


def mixed_faults(rng, graph):
    node, rounds = lambda: rng.choice(list(graph)), int(10 ** rng.uniform(0, 7))
    faults = {
        "loss": rng.choice([0.001, 0.02, 0.3, 1]),
        "crash": [f"{node()}@{rounds}"],
        "jam": [node()],
        "battery": int(10 ** rng.uniform(0, 5)),
    }
    return dict(rng.sample(list(faults.items()), rng.choice([1, 1, 2, 4])))


@pytest.mark.slow
@pytest.mark.parametrize(
    "seeds", [range(80), pytest.param(range(80, 200), marks=pytest.mark.exhaustive)]
)
def test_under_faults_a_run_is_right_or_says_that_it_is_not(seeds):
    statuses = set()
    for seed in seeds:
        rng = Random(seed)
        problem, variant = (
            rng.choice(["diameter", "min-cut", "st-cut"]),
            rng.choice(["lean", "paper", "gather"]),
        )
        graph = load_graph(rng.choice(["hubs:n=20", "k2n:n=33", "grid:n=12", "wheel:n=34"]))
        options = mixed_faults(rng, graph) | ENDS.get(problem, {})
        result = run(
            problem, graph, variant=variant, seed=seed, model=rng.choice(["cd", "no-cd"]), **options
        )
        truth = (
            nx.diameter(graph)
            if problem == "diameter"
            else nx.edge_connectivity(graph, *ENDS.get(problem, {}).values())
        )
        statuses.add(result.status)
        if result.correct:
            assert result.outputs.keys() == graph.nodes - result.deaths.keys() != set()
            margin = 0.2 * truth * (problem == "st-cut")
            assert all(abs(output - truth) <= margin for output in result.outputs.values())
        else:
            assert result.failure.message
            assert result.failure.traceback is None
    assert statuses >= {"correct", "failed"}


def test_the_result_says_who_died_and_when():
    result = run("sr", "path:n=4", sender="0", crash="1@3", jam="3", battery=5)
    deaths = {node: (death.round, death.cause) for node, death in result.deaths.items()}
    assert deaths.items() >= {"2": (5, "battery"), "3": (0, "jam")}.items()


def test_devices_that_disagree_fail_a_run_even_without_the_check():
    result = run("leader-election", "path:n=6", crash="2@0", check=False)
    assert result.status == "wrong"
