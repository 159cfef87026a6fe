"""The classic protocols, against their checkers, closed forms and networkx."""

from functools import cache, partial
from itertools import combinations
from math import comb, log
from random import Random

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import SimulationError, simulate_blocking
from radionet.devices import Mask
from radionet.protocols.classics.flood import draw_phase, phase_length
from radionet.scenarios import InputError, load_graph, run
from radionet.scenarios.topologies.hub_graphs import two_sets_graph
from support.chances import near
from support.running import lossy_run

slow = pytest.mark.slow
WAYS = {
    "flood": ("flood", {"senders": 2}),
    "bfs": ("bfs", {"senders": 2}),
    "wave": ("bfs", {"model": "cd"}),
    "gathered bfs": ("bfs", {"method": "gather", "senders": 2}),
    "approx-diameter": ("approx-diameter", {}),
    "matching": ("matching", {}),
    "independent-set": ("independent-set", {}),
    "independent-set with cd": ("independent-set", {"model": "cd"}),
    "tdma": ("tdma", {}),
    "discovery": ("discovery", {}),
}
GRAPHS = ["path:n=12", "grid:n=20", "star:n=36", "disc:n=25", "topohub:topozoo/Abilene"]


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


@slow
@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("way", [*WAYS, "election", "election with cd"])
def test_with_a_large_failure_probability_fewer_runs_fail(way, loss):
    problem, options = WAYS.get(
        way, ("single-hop-election", {"model": "cd"} if "cd" in way else {})
    )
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
