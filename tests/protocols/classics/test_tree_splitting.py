"""Tree splitting, against the recursion for its mean number of slots."""

from functools import cache, partial
from math import comb, sqrt
from statistics import fmean

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Faults, SimulationError, simulate_blocking
from radionet.scenarios import InputError, run
from support.running import EXHAUSTIVE, radionet

STRONG = {"model": "strong-cd"}


@cache
def mean_slots(n, modified):
    if n < 2:
        return 1
    halves = sum(comb(n, i) / 2**n * mean_slots(i, modified) for i in range(n))
    return (1 + 2 * halves - modified / 2**n) / (1 - 2 ** (1 - n))


@pytest.mark.parametrize(
    ("n", "modified", "known", "deviation", "runs"),
    [
        (3, False, 7.667, 3.2, 400),
        (3, True, 7, 2.6, 400),
        pytest.param(10, False, 27.853, 5.8, 150, marks=pytest.mark.slow),
        pytest.param(10, True, 25.640, 4.5, 150, marks=EXHAUSTIVE),
        pytest.param(100, False, 287.539, 17, 16, marks=EXHAUSTIVE),
        pytest.param(100, True, 265.404, 14, 16, marks=EXHAUSTIVE),
    ],
)
def test_the_slots_follow_the_recursion(n, modified, known, deviation, runs):
    program, graph = partial(protocols.tree_splitting, modified=modified), nx.complete_graph(n)
    slots = (simulate_blocking(graph, program, seed=s, **STRONG).rounds for s in range(runs))
    assert mean_slots(n, modified) == pytest.approx(known, abs=0.001)
    assert fmean(slots) == pytest.approx(known, abs=4 * deviation / sqrt(runs))


@pytest.mark.parametrize("loss", [0, 0.5])
@pytest.mark.parametrize("modified", [False, True])
def test_each_names_a_round_in_which_it_alone_sent_and_all_stay_to_the_end(modified, loss):
    async def program(device):
        await device.sleep(7)
        return await protocols.tree_splitting(device, modified=modified), device.round

    steps = {node: [] for node in range(7)}
    options = {"observers": {v: steps[v].append for v in steps}, "faults": Faults(loss=loss)}
    result = simulate_blocking(nx.complete_graph(7), program, n=10**6, **options, **STRONG)
    for node, (round, end) in result.outputs.items():
        senders = [v for v in steps for s in steps[v] if s.start == round and s.transmissions()]
        assert (senders, end) == ([node], result.rounds)


def test_it_ends_beside_a_jammer():
    options = {"faults": Faults(jammers=[0]), **STRONG}
    with pytest.raises(SimulationError, match="did not end in time"):
        simulate_blocking(nx.complete_graph(3), protocols.tree_splitting, **options)


def test_it_needs_one_hop():
    with pytest.raises(InputError, match="use clique"):
        run("tree-splitting", "path:n=3", **STRONG)


@pytest.mark.parametrize(
    ("words", "modified"),
    [("--modified --json", True), ("--json --modified", True), ("--modified false --json", False)],
)
def test_modified_is_a_switch(words, modified):
    done = radionet("run", "tree-splitting", "clique:n=1", "--model", "strong-cd", *words.split())
    assert (done.json["params"]["modified"], done.json["correct"]) == (modified, True)
