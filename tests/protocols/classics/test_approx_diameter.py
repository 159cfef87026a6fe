"""The diameter by searches from a sample."""

from functools import partial

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Result, simulate_blocking
from radionet.protocols.classics import approx_diameter
from radionet.scenarios import InputError, load_graph, run
from radionet.scenarios.problems.classic_checks import check_approximation
from support.graphs import small_graphs
from support.running import EXHAUSTIVE, Events, lossy_run

SAMPLING = partial(protocols.approx_diameter, method="sampling")


def assert_within_two_thirds(graph, **options):
    (found,) = {*simulate_blocking(graph, SAMPLING, **options).outputs.values()}
    assert 2 * nx.diameter(graph) // 3 <= found <= nx.diameter(graph), options


@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=EXHAUSTIVE) for s in range(2, 10))])
def test_it_is_within_two_thirds(seed):
    specs = ["path:n=12", "grid:n=16"] + ["hubs:n=40", "disc:n=50"] * (seed > 1)
    for graph in [*small_graphs(1, 3 + 2 * (seed > 1)), *map(load_graph, specs)]:
        assert_within_two_thirds(graph, seed=seed)


def test_the_bound_holds_with_the_root_as_the_whole_sample(monkeypatch):
    monkeypatch.setattr(approx_diameter, "_sampling_rate", lambda n: 0)
    graph = nx.barbell_graph(2, 7)
    graph.add_edges_from((5, leaf) for leaf in range(11, 20))  # so the root tends to the middle
    for seed in range(5):
        assert_within_two_thirds(graph, seed=seed, model="local")


@pytest.mark.slow
def test_it_takes_far_fewer_searches_than_there_are_devices():
    events = Events()
    simulate_blocking(nx.star_graph(99), SAMPLING, model="local", log=events)
    assert 10 < len(events.named("reached")) / 99 < 45  # √(n ln n) is 21


@pytest.mark.parametrize("search", ["decay", "wave", "gather"])
def test_it_runs_on_each_search_and_under_loss(search):
    options = {"method": "sampling", "search": search, "model": "cd"}
    assert lossy_run("approx-diameter", "path:n=5", 0.2, 1, **options).correct


@pytest.mark.parametrize("model", ["no-cd", "beep"])
def test_a_wave_needs_collision_detection_and_the_rest_needs_messages(model):
    with pytest.raises(InputError, match="use cd, strong-cd or local"):
        run("approx-diameter", "path:n=3", search="wave", model=model)


@pytest.mark.parametrize(("method", "least"), [("leader", 5), ("sampling", 6)])
def test_the_check_holds_each_method_to_its_bound(method, least):
    def check(found):
        result = Result({"0": found}, {}, 0, {}, {}, {})
        return check_approximation(load_graph("path:n=11"), result, method)

    assert check(least) == check(10) == 10
    for found in (least - 1, 11):
        with pytest.raises(AssertionError):
            check(found)
