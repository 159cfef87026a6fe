"""The classic protocols, against their checkers, closed forms and networkx."""

from functools import cache, partial
from itertools import combinations
from math import comb, log, prod, sqrt
from random import Random

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Faults, SimulationError, simulate_blocking
from radionet.devices import Mask
from radionet.protocols.classics.flood import draw_phase, phase_length
from radionet.scenarios import InputError, load_graph, run
from radionet.scenarios.topologies.hub_graphs import two_sets_graph
from support.running import lossy_run

slow = pytest.mark.slow
CD = {"model": "cd"}
WAYS = {
    "flood": ("flood", {"senders": 2}),
    "bfs": ("bfs", {"senders": 2}),
    "wave": ("bfs", CD),
    "gathered bfs": ("bfs", {"method": "gather", "senders": 2}),
    "approx-diameter": ("approx-diameter", {}),
    "matching": ("matching", {}),
    "independent-set": ("independent-set", {}),
    "independent-set with cd": ("independent-set", CD),
    "tdma": ("tdma", {}),
    "discovery": ("discovery", {}),
}
GRAPHS = ["path:n=12", "grid:n=20", "star:n=36", "disc:n=25", "topohub:topozoo/Abilene"]


def near(share, chance, trials):
    return abs(share - chance) < 4 * sqrt(chance * (1 - chance) / trials)


@pytest.mark.parametrize("seeds", [[1], pytest.param(range(2, 26), marks=slow, id="many")])
@pytest.mark.parametrize("way", WAYS)
def test_each_passes_its_checker(way, seeds):
    problem, options = WAYS[way]
    for graph in map(load_graph, GRAPHS):
        for seed in seeds:
            assert run(problem, graph, seed=seed, **options).correct, (graph, seed)


@pytest.mark.parametrize("way", WAYS)
def test_each_works_alone_in_a_pair_under_loose_bounds_and_under_loss(way):
    problem, options = WAYS[way]
    assert run(
        problem, "path:n=1", **options | ({"senders": 1} if "senders" in options else {})
    ).correct
    assert run(problem, "path:n=2", n_bound=1000, degree_bound=9, **options).correct
    assert lossy_run(problem, "grid:n=9", "by link", 1, **options).correct


@pytest.mark.parametrize("loss", [0, 0.4])
@pytest.mark.parametrize("model", ["no-cd", "cd"])
@pytest.mark.slow
def test_the_election_needs_only_a_loose_bound(model, loss):
    for n in (1, 2, 3, 5, 17, 120):
        for seed in range(1, 5):
            options = {"model": model, "loss": loss, "seed": seed, "n_bound": 10**6}
            assert run("single-hop-election", f"clique:n={n}", **options).correct


def test_collision_detection_makes_the_election_cheaper():
    def energy(model):
        options = {"model": model, "n_bound": 10**9}
        runs = (run("single-hop-election", "clique:n=30", seed=s, **options) for s in range(10))
        return sum(result.energy.max for result in runs)

    assert 3 * energy("cd") < energy("no-cd")


@slow
@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("way", [*WAYS, "election", "election with cd"])
def test_with_a_large_failure_probability_fewer_runs_fail(way, loss):
    problem, options = WAYS.get(way, ("single-hop-election", CD if "cd" in way else {}))
    graph = load_graph("wheel:n=7" if way in WAYS else "clique:n=3")
    options = options | {"loss": loss, "failure_probability": 0.2}
    assert sum(not run(problem, graph, seed=s, **options).correct for s in range(60)) <= 12


@pytest.mark.parametrize(
    "call",
    [
        lambda d: protocols.flood(d, d.input),
        lambda d: protocols.bfs(d, bool(d.input)),
        protocols.approx_diameter,
        protocols.maximal_matching,
        protocols.independent_set,
        protocols.tdma_slot,
        protocols.discover_neighbours,
        protocols.single_hop_election,
    ],
)
def test_all_leave_in_the_same_round_so_that_another_protocol_can_follow(call):
    async def program(device):
        await device.sleep(7)
        await call(device)
        return device.round

    graph = nx.complete_graph(5) if call is protocols.single_hop_election else nx.path_graph(6)
    assert len(set(simulate_blocking(graph, program, inputs={0: "x"}).outputs.values())) == 1


def test_with_no_source_in_reach_a_search_ends_with_none():
    async def program(device):
        return await protocols.flood(device, device.input), await protocols.bfs(
            device, device.input
        )

    outputs = simulate_blocking(nx.Graph([(0, 1), (2, 3)]), program, inputs={0: "x"}).outputs
    assert list(outputs.values()) == [("x", 0), ("x", 1), (None, None), (None, None)]


def test_the_wave_costs_a_round_for_each_layer():
    result = run("bfs", "path:n=9", sender="0", **CD)
    assert [result.devices[str(d)].energy for d in range(8)] == [d + 1 for d in range(8)]


@cache
def heard_in_a_phase(length, senders):
    if senders < 2 or length == 1:
        return senders == 1
    staying = range(senders + 1)
    return sum(comb(senders, k) * heard_in_a_phase(length - 1, k) for k in staying) / 2**senders


@pytest.mark.parametrize(("senders", "chance"), [(2, 0.5), (4, 0.671), (13, 1 / log(4))])
def test_a_decay_phase_matches_its_closed_form(senders, chance):
    length, phases = phase_length(senders), 1500

    async def program(device):
        heard = 0
        for _ in range(phases):
            mine = [] if device.input else [(Mask(draw_phase(device.rng, length)), 1)]
            heard += bool(await device.window(length, transmit=mine, listen=bool(device.input)))
        return heard / phases

    share = simulate_blocking(nx.star_graph(senders), program, inputs={0: True}).outputs[0]
    assert heard_in_a_phase(length, senders) == pytest.approx(chance, abs=0.01)
    assert near(share, heard_in_a_phase(length, senders), phases)


def test_a_decay_phase_succeeds_half_of_the_time_or_more():
    assert all(
        heard_in_a_phase(phase_length(d), m) >= 0.5 for d in range(70) for m in range(1, d + 1)
    )


def test_an_isolated_edge_stays_unmatched_as_its_closed_form_says():
    edges, steps, degree = 1500, 100, 4
    graph = nx.Graph((2 * edge, 2 * edge + 1) for edge in range(edges))
    program = partial(protocols.maximal_matching, steps=steps)
    outputs = simulate_blocking(graph, program, max_degree=degree).outputs
    rates = (1 / (2 + 3 * degree * (1 - step / steps)) for step in range(steps))
    chance = prod(1 - rate**2 / 2 for rate in rates)
    assert near(list(outputs.values()).count(None) / len(graph), chance, edges)


def test_under_heavy_loss_a_matching_is_still_mutual():
    graph = nx.Graph((2 * edge, 2 * edge + 1) for edge in range(200))
    result = simulate_blocking(graph, protocols.maximal_matching, faults=Faults(loss=0.6))
    assert all(result.outputs[node] == result.ids[node ^ 1] for node in graph)


@pytest.mark.parametrize(("p", "listen", "slots"), [(0.05, 0.05, 500), (0.2, 0.8, 12)])
def test_discovery_matches_its_closed_form(p, listen, slots):
    graph = nx.grid_2d_graph(24, 24, periodic=True)
    found = run("discovery", graph, p=p, listen=listen, slots=slots)
    chance = 1 - (1 - p * listen * (1 - p) ** 3) ** slots
    assert found.correct and near(found.metrics["found"], chance, 2 * len(graph))
    assert found.energy.mean == pytest.approx(slots * (p + listen), rel=0.03)


def test_in_a_frame_of_the_schedule_each_hears_each_neighbour_and_no_collision():
    async def program(device):
        slot = await protocols.tdma_slot(device)
        heard = await device.window(device.max_degree**2 + 1, transmit={slot: 1}, listen=True)
        return heard.count(), heard.collisions

    graph = load_graph("disc:n=40")
    outputs = simulate_blocking(graph, program, model="cd").outputs
    assert outputs == {node: (degree, ()) for node, degree in graph.degree}


@pytest.mark.parametrize(
    ("problem", "options", "cure"),
    [
        ("single-hop-election", {}, "clique"),
        ("bfs", {"method": "wave"}, "no-cd: use cd, "),
        ("flood", {"senders": 0}, "1 or more"),
        ("discovery", {"p": 0.6, "listen": 0.6}, "sum to at most 1"),
        ("discovery", {"p": 0.9}, "--slots"),
    ],
)
def test_what_cannot_work_is_refused(problem, options, cure):
    with pytest.raises(InputError, match=cure):
        run(problem, "star:n=30", **options)


def test_the_lower_bounds_graph_is_longest_exactly_when_its_sets_meet():
    m, rng = 4, Random(1)
    sets = [chosen for size in (1, 2, 3) for chosen in combinations(range(1, m + 1), size)]
    for first, second in (rng.choices(sets, k=2) for _ in range(60)):
        graph = two_sets_graph(first, second, m)
        assert nx.is_planar(graph)
        assert nx.diameter(graph) <= 2 * m + 6
        assert (nx.diameter(graph) == 2 * m + 6) == bool({*first} & {*second})


@pytest.mark.parametrize(("meet", "is_longest"), [(1, True), (0, False)])
def test_its_family_has_both_kinds(meet, is_longest):
    result = run("diameter", f"disjointness:n=110,meet={meet}")  # m is 6
    assert (result.correct, result.answer == 18) == (True, is_longest)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(protocols.maximal_matching, steps=-1), "steps must be"),
        (partial(protocols.discover_neighbours, slots=-1), "slots must be"),
        (partial(protocols.discover_neighbours, p=0.5), "give slots"),
        (partial(protocols.bfs, is_source=True, max_distance=-1), "max_distance must be"),
    ],
)
def test_a_count_that_cannot_work_is_named(call, message):
    with pytest.raises(SimulationError, match=message):
        simulate_blocking(nx.path_graph(2), call, max_degree=2000)
