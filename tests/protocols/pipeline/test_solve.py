"""Every device's answer, in every variant, against networkx on the whole graph."""

from collections import Counter
from itertools import combinations_with_replacement
from random import Random

import networkx as nx
import pytest

from radionet.protocols import diameter, min_cut, st_cut
from radionet.scenarios import load_graph
from radionet.scenarios.problems.truth import true_min_cut
from radionet.scenarios.topologies.survey import partition
from support.graphs import WITNESSES, random_hubs, real_networks, small_graphs, witness
from support.running import EXHAUSTIVE, VARIANTS, Events, answers, solve

slow = pytest.mark.slow
variants = pytest.mark.parametrize("variant", VARIANTS)


def quick_then_slow(values, quick, in_ci=8):
    marks = [[]] * quick + [[slow]] * in_ci
    return [
        pytest.param(value, marks=marks[place] if place < len(marks) else EXHAUSTIVE)
        for place, value in enumerate(values)
    ]


def check_st_cut(graph, variant, source, target, seed=1, epsilon=0.2):
    inputs = {source: "source", target: "target"}
    (answer,) = answers(st_cut, graph, variant, inputs=inputs, seed=seed, epsilon=epsilon)
    truth = nx.edge_connectivity(graph, source, target)
    assert abs(answer - truth) <= (0 if "gather" in variant else epsilon * truth)


def check_all(graph, variant, seed=1):
    assert answers(diameter, graph, variant, seed=seed) == {nx.diameter(graph)}
    if len(graph) > 1:
        assert answers(min_cut, graph, variant, seed=seed) == {nx.edge_connectivity(graph)}
        check_st_cut(graph, variant, *Random(seed).sample(list(graph), 2), seed)


@pytest.mark.parametrize("variant", quick_then_slow(VARIANTS[::-1], quick=3))
@pytest.mark.parametrize("name", WITNESSES)
def test_witnesses(name, variant):
    graph, known = witness(name), WITNESSES[name]
    assert answers(diameter, graph, variant) == {known["diameter"]}
    assert answers(min_cut, graph, variant) == {known["min_cut"]}
    # So small an ε leaves no whole number but the right one.
    check_st_cut(graph, variant, known["s"], known["t"], epsilon=0.1)


@variants
@pytest.mark.parametrize("size", quick_then_slow(range(1, 7), quick=4))
def test_all_small_connected_graphs(size, variant):
    for seed, graph in enumerate(small_graphs(size, size)):
        check_all(graph, variant, seed)


@pytest.mark.parametrize("seed", quick_then_slow(range(200), quick=1))
@pytest.mark.slow
def test_random_hub_graphs(seed):
    for variant in VARIANTS:
        check_all(random_hubs(seed), variant, seed)


def test_the_random_hub_graphs_have_cuts_of_every_kind():
    graphs = [random_hubs(seed) for seed in range(200)]
    cuts = [(true_min_cut(graph), min(degree for _, degree in graph.degree)) for graph in graphs]
    assert all(map(nx.is_planar, graphs))
    assert sum(cut >= 2 for cut, _ in cuts) >= 100
    assert sum(cut < degree for cut, degree in cuts) >= 20


@pytest.mark.parametrize(
    "variant", [pytest.param("paper", marks=pytest.mark.slow), "gather", "lean at √n"]
)
def test_s_and_t_as_hubs_and_in_each_type_together_and_apart(variant):
    graph = load_graph("hubs:n=60,seed=1,bridgeless=1")
    hubs, components = partition(graph)
    places = {"hub": [[hub] for hub in sorted(hubs)]}
    for kind, members in components:
        places.setdefault(kind, []).append(sorted(members))
    assert places.keys() == {"hub", 1, 2, 3}
    for first, second in combinations_with_replacement(places, 2):
        check_st_cut(graph, variant, places[first][0][0], places[second][1][-1])
    for kind in (1, 2, 3):
        members = max(places[kind], key=len)
        check_st_cut(graph, variant, members[0], members[-1])


@pytest.mark.parametrize("seed", quick_then_slow(range(100), quick=0, in_ci=3))
def test_st_cut_between_the_hubs_of_k_2_500(seed):
    graph, inputs = nx.complete_bipartite_graph(2, 500), {0: "source", 1: "target"}
    for variant in ("paper", "lean") if seed else ("paper", "lean", "gather"):
        (answer,) = answers(st_cut, graph, variant, inputs=inputs, seed=seed, epsilon=0.2)
        assert 400 <= answer <= 600


@pytest.mark.slow
def test_paper_sums_the_components_between_hubs_by_an_estimate():
    graph, inputs = nx.complete_bipartite_graph(2, 100), {0: "source", 1: "target"}
    found = Counter()
    for seed in range(4):
        log = Events()
        (answer,) = answers(st_cut, graph, "paper", inputs=inputs, seed=seed, log=log)
        assert [row["total"] for row in log.named("selected") if row["total"]] == [answer]
        assert [row["size"] for row in log.named("skeleton")] == [2]
        found[answer] += 1
    assert len(found) > 1


@pytest.mark.parametrize("graph", [nx.complete_graph(6), nx.complete_bipartite_graph(2, 9)])
def test_paper_takes_any_bound_on_the_genus(graph):
    assert answers(min_cut, graph, "paper", genus=200) == {nx.edge_connectivity(graph)}


def test_paper_gathers_when_no_degree_reaches_the_root_of_n():
    assert "convergecast" in solve(diameter, nx.path_graph(9), "paper").phases
    assert "selection" in solve(diameter, nx.path_graph(4), "paper").phases


@pytest.mark.parametrize("variant", ["lean", "lean at 3"])
@pytest.mark.parametrize(
    "spec",
    quick_then_slow(
        ["k3n:n=70", "clique:n=34", "scale-free:n=200", "torus:n=200", "k3n:n=600", "clique:n=90"]
        + [f"scale-free:n=1000,seed={seed}" for seed in (1, 2, 3)],
        quick=3,
        in_ci=1,
    ),
)
@pytest.mark.slow
def test_lean_needs_no_genus(spec, variant):
    graph = load_graph(spec)
    assert not nx.is_planar(graph)
    check_all(graph, variant)


@pytest.mark.parametrize("variant", ["paper", "lean"])
@pytest.mark.parametrize("spec", ["hard:n=100", "apollonian:n=60", "wheel:n=40", "torus:n=60"])
@pytest.mark.slow
def test_other_families(spec, variant):
    graph = load_graph(spec)
    genus = {"genus": 1} if variant == "paper" and "torus" in spec else {}
    assert answers(diameter, graph, variant, **genus) == {nx.diameter(graph)}
    assert answers(min_cut, graph, variant, **genus) == {nx.edge_connectivity(graph)}


QUICK_NETWORKS = ["topozoo/Ulaknet", "topozoo/Latnet", "sndlib/france"]


@pytest.mark.parametrize(
    "name", quick_then_slow(dict.fromkeys(QUICK_NETWORKS + real_networks()), 3)
)
def test_real_networks(name):
    graph = load_graph(f"topohub:{name}", largest_component=True)
    expected = {nx.diameter(graph, usebounds=True)}
    for variant in ("lean", "paper", "gather") if nx.is_planar(graph) else ("lean",):
        assert answers(diameter, graph, variant) == expected
    assert answers(min_cut, graph, "lean") == {true_min_cut(graph)}
    check_st_cut(graph, "lean", *Random(1).sample(list(graph), 2))
