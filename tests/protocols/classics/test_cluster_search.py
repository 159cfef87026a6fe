"""The search by clusters: exact whatever it guesses, in short messages, and cheap from afar."""

from functools import partial

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Faults, simulate_blocking
from radionet.protocols.classics import cluster_search
from radionet.protocols.local.decay import plan_decay
from radionet.scenarios import load_graph, run
from support.graphs import small_graphs
from support.running import EXHAUSTIVE, Events

SEEDS = [1, *(pytest.param(seed, marks=EXHAUSTIVE) for seed in range(2, 9))]


def search(graph, sources, max_distance=None, **options):
    """The run, held to networkx, and the guesses of its retries."""

    async def program(device):
        await device.sleep(7)
        own = partial(protocols.bfs, method="clusters", max_distance=max_distance)
        return await own(device, device.input), device.round

    events, inputs = Events(), dict.fromkeys(sources, True)
    result = simulate_blocking(graph, program, inputs=inputs, log=events, **options)
    truth = nx.multi_source_dijkstra_path_length(graph, sources, max_distance) if sources else {}
    assert result.outputs == {node: (truth.get(node), result.rounds) for node in graph}, options
    return result, sorted({row["hops"] for row in events.named("retry")})


@pytest.fixture
def guess(monkeypatch):
    def guess(periods, hops):
        monkeypatch.setattr(cluster_search, "plan_periods", lambda slots: periods)
        monkeypatch.setattr(cluster_search, "guess_hops", lambda slots: hops)

    return guess


@pytest.mark.parametrize("seed", SEEDS)
def test_the_distances_are_those_of_networkx(seed):
    specs = ["cycle:n=20", "hubs:n=24"] + ["disc:n=100", "grid:n=144", "path:n=150"] * (seed > 1)
    for graph in [*small_graphs(1, 3 + 2 * (seed > 1)), *map(load_graph, specs)]:
        search(graph, list(graph)[: 1 + seed % 2], seed=seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_loss_loose_bounds_a_limit_and_no_source_do_no_harm(seed):
    graph = nx.path_graph(7)
    search(graph, [0], seed=seed, faults=Faults(loss=0.3), n=10**6, max_degree=9)
    for limit in (0, 3):
        search(graph, [0], limit, seed=seed, model="cd")
    search(graph, [], seed=seed, model="local")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("periods", [[16], [4, 16]])
def test_a_guess_that_is_too_small_is_noticed_and_doubled(guess, periods, seed):
    guess(periods, 1)  # on a cycle, the front may also come round the wrong way
    retries = search(nx.cycle_graph(60), [0], seed=seed, model="cd")[1]
    assert retries and retries == [2 << each for each in range(len(retries))]


@pytest.mark.parametrize("seed", SEEDS)
def test_with_a_hop_for_each_slot_and_one_no_warning_is_missed(guess, seed):
    guess([3], 4)
    assert not search(nx.grid_2d_graph(3, 12), [(0, 0)], seed=seed, model="cd")[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_scales_work_within_each_other(guess, seed):
    guess([2, 4, 8], 9)
    assert not search(nx.path_graph(24), [0], seed=seed, model="cd")[1]


def test_the_check_sees_a_distance_that_is_too_large_and_a_missing_one():
    async def program(device):
        place, depth = await cluster_search.label_network(device, 1e-6)
        tree = cluster_search.SpanningTree(
            device, cluster_search.Budget(1e-6, 3), place, depth, None
        )
        return [await cluster_search._all_are_right(tree, each, 4) for each in device.input]

    claims = zip([0, 1, 2, 2, 1], [0, 1, 2, 3, 1], [0, 1, 2, 5, 1], strict=True)
    result = simulate_blocking(nx.cycle_graph(5), program, inputs=dict(enumerate(claims)))
    assert all(verdicts == [True, False, False] for verdicts in result.outputs.values())


def test_a_longer_way_gets_more_scales():
    assert [len(cluster_search.plan_periods(10**power)) for power in range(3, 7)] == [1, 2, 3, 4]


def test_its_messages_are_short():
    assert run("bfs", "grid:n=49", method="clusters", sender="0", max_bytes=24).correct


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.timeout(1800)
def test_from_the_end_of_a_long_path_it_takes_at_most_half_the_energy_of_decay():
    n = 10_000
    slot = plan_decay(2, 1e-4 / n, 0).rounds  # by Decay, the far end listens through n - 2 slots
    result = run("bfs", f"path:n={n}", method="clusters", sender="0")
    assert result.correct and result.energy.max <= (n - 2) * slot / 2
