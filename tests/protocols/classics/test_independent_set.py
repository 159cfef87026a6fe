"""The independent sets of the models with feedback, and of the sleeping model."""

from functools import partial
from math import exp, sqrt
from statistics import fmean

import networkx as nx
import numpy as np
import pytest

from radionet import protocols
from radionet.channel import Faults, SimulationError, simulate_blocking
from radionet.scenarios import InputError, load_graph, run
from radionet.scenarios.sweeps.study import read_study
from support.graphs import small_graphs
from support.running import EXHAUSTIVE, lossy_run

MODELS = {"feedback": "beep-cd", "luby": "local", "sleeping": "local"}


def runs(method, graph, seeds, wait=False, **options):
    program = partial(protocols.independent_set, method=method, wait=wait)
    for seed in seeds:
        result = simulate_blocking(graph, program, model=MODELS[method], seed=seed, **options)
        members = {node for node, is_member in result.outputs.items() if is_member}
        assert nx.is_dominating_set(graph, members) and not graph.subgraph(members).edges, seed
        yield result


@pytest.mark.parametrize("seeds", [[1], pytest.param(range(2, 40), marks=EXHAUSTIVE, id="many")])
@pytest.mark.parametrize("method", MODELS)
def test_each_is_right_also_under_loss_and_loose_bounds(method, seeds):
    for graph in [*small_graphs(1, 4), *map(load_graph, ["disc:n=60", "hubs:n=60"])]:
        assert list(runs(method, graph, seeds))
    options = {"method": method, "model": MODELS[method], "n_bound": 10**9}
    for seed in seeds:
        assert lossy_run("independent-set", "grid:n=9", "by link", seed, **options).correct


@pytest.mark.parametrize("method", MODELS)
def test_all_leave_in_the_same_round(method):
    async def program(device):
        await device.sleep(7)
        await protocols.independent_set(device, method=method)
        return device.round

    result = simulate_blocking(nx.path_graph(9), program, model=MODELS[method])
    assert len({*result.outputs.values()}) == 1


def steps_on_a_clique(n):
    """All share p = 2^-j. Silence lowers j, a collision raises it, and a lone beep ends the run."""
    moves = np.zeros((40, 40))
    for j in range(39):
        p = 0.5 ** (j + 1)
        moves[j, max(0, j - 1)] = (1 - p) ** n
        moves[j, j + 1] = 1 - (1 - p) ** n - n * p * (1 - p) ** (n - 1)
    return np.linalg.solve(np.eye(40) - moves, np.ones(40))[0]


@pytest.mark.parametrize(
    ("n", "known", "count"), [(10, 4.496, 150), pytest.param(100, 7.825, 200, marks=EXHAUSTIVE)]
)
def test_feedback_on_a_clique_follows_its_chain(n, known, count):
    steps = fmean(each.rounds / 2 for each in runs("feedback", nx.complete_graph(n), range(count)))
    assert steps_on_a_clique(n) == pytest.approx(known, abs=0.001)
    assert steps == pytest.approx(known, abs=4 * 3 / sqrt(count))


def test_with_feedback_a_device_tries_about_once():
    graph = nx.gnp_random_graph(200, 0.5, seed=1)
    results = runs("feedback", graph, range(6))
    tries = (sum(each.transmitted.values()) - sum(each.outputs.values()) for each in results)
    assert 1.0 <= fmean(tries) / len(graph) <= 1.2


def test_whom_the_feedback_leaves_undecided_the_ranks_decide():
    async def program(device):
        draw = device.rng.random
        device.rng.random = lambda: 1 if device.round < 2 * (8 * 3 + 32) else draw()  # never try
        return await protocols.independent_set(device), device.round

    outputs = simulate_blocking(nx.complete_graph(5), program, model="beep-cd").outputs.values()
    assert sum(member for member, _ in outputs) == len({round for _, round in outputs}) == 1


def test_luby_takes_one_phase_on_a_clique_and_a_hub_joins_once_in_its_degree_and_one():
    assert {each.max_energy for each in runs("luby", nx.complete_graph(20), range(3))} == {2}
    stars = nx.Graph((hub, (hub, leaf)) for hub in range(300) for leaf in range(3))
    (result,) = runs("luby", stars, [1])
    at_once = fmean(result.outputs[hub] and result.energy[hub] == 2 for hub in range(300))
    assert at_once == pytest.approx(1 / 4, abs=4 * sqrt(3 / 16 / 300))


@pytest.mark.parametrize(
    ("n", "deviation", "count"), [(2, 4.3, 200), pytest.param(10, 1.7, 1500, marks=EXHAUSTIVE)]
)
def test_sleeping_on_a_clique_the_mean_device_is_awake_6_and_3_nths_rounds(n, deviation, count):
    results = runs("sleeping", nx.complete_graph(n), range(count))
    awake = fmean(fmean(each.energy.values()) for each in results)
    assert awake == pytest.approx(6 + 3 / n, abs=4 * deviation / sqrt(count))


def test_sleeping_gives_the_random_greedy_set():
    (result,) = runs("sleeping", nx.cycle_graph(1000), [1])
    assert sum(result.outputs.values()) == pytest.approx(500 * (1 - exp(-2)), abs=4 * 4.3)


@pytest.mark.parametrize("method", MODELS)
def test_each_ends_beside_a_jammer(method):
    program = partial(protocols.independent_set, method=method)
    options = {"model": MODELS[method], "faults": Faults(jammers=[0])}
    assert simulate_blocking(nx.path_graph(3), program, **options).outputs[2] in (True, False)


@pytest.mark.parametrize(
    ("model", "method"), [("local", "luby"), ("strong-cd", "feedback"), ("sender-cd", "ranks")]
)
def test_the_default_is_the_models_own(model, method):
    plain = run("independent-set", "grid:n=9", model=model)
    assert plain.devices == run("independent-set", "grid:n=9", model=model, method=method).devices


@pytest.mark.parametrize(
    ("options", "cure"),
    [({"method": "best"}, "one of 'auto'"), ({"method": "luby", "cd": True}, "leave it out")],
)
def test_what_cannot_work_is_named(options, cure):
    with pytest.raises(SimulationError, match=cure):
        simulate_blocking(nx.path_graph(2), partial(protocols.independent_set, **options))


def test_in_a_study_each_method_goes_to_the_problems_that_have_it():
    def methods(*listed):
        study = {"problem": ["bfs", "independent-set"], "graphs": "path:n=3"}
        planned = read_study(study | {"params": {"method": listed}}).runs
        return [(each.options.problem[0], each.given.get("method")) for each in planned]

    assert methods("gather") == [("b", "gather"), ("i", None)]
    assert methods("auto", "luby") == [("b", "auto"), ("i", "auto"), ("i", "luby")]
    with pytest.raises(InputError, match="'method' cannot be 'lubi'"):
        methods("gather", "lubi")
