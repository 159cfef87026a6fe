import runpy

import networkx as nx
import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies import families
from radionet.scenarios.topologies.families import FAMILIES
from radionet.scenarios.topologies.hub_graphs import hub_graph
from radionet.scenarios.topologies.survey import survey
from support.graphs import SHARED

NOT_PLANAR = {"k3n", "torus", "disc", "waypoint", "clique", "scale-free", "gnp"}


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_has_its_size_and_planarity_and_repeats(name):
    for n in (FAMILIES[name].min_n, 90):
        graph = load_graph(f"{name}:n={n}")
        assert len(graph) == n + {"k2n": 2, "k3n": 3}.get(name, 0)
        assert list(graph.edges) == list(load_graph(f"{name}:n={n}").edges)
    assert survey(graph)["planar"] == nx.is_planar(graph) == (name not in NOT_PLANAR)
    if "seed" in FAMILIES[name].options:
        assert list(graph.edges) != list(load_graph(f"{name}:n=90,seed=2").edges)


@pytest.mark.skipif(not (SHARED / "hub_graph.py").exists(), reason="../shared is absent")
@pytest.mark.parametrize("n", [20, 60, 1000])
@pytest.mark.parametrize("bridgeless", [False, True])
def test_hubs_are_the_graphs_that_the_targets_name(n, bridgeless):
    reference = runpy.run_path(str(SHARED / "hub_graph.py"))["random_hub_graph"]
    for seed in (1, 2, 3):
        assert nx.utils.graphs_equal(hub_graph(n, seed, bridgeless), reference(n, seed, bridgeless))


def test_the_hard_family_has_many_hubs_and_large_components():
    facts = survey(load_graph("hard:n=2500"))
    assert len(facts["hubs"]) >= 25
    assert 50 <= facts["components_by_type"]["2"] <= 100


def test_gnp_is_drawn_given_that_it_is_connected():
    """At p = 1/2 the 38 connected graphs on 4 nodes are equally likely, and 16 are trees."""
    trees = sum(nx.is_tree(load_graph(f"gnp:n=4,p=0.5,seed={seed}")) for seed in range(400))
    assert abs(trees - 400 * 16 / 38) < 40  # four standard deviations


def test_gnp_gives_up_where_it_is_never_connected(monkeypatch):
    monkeypatch.setattr(families, "_GNP_PATIENCE", 1000)
    with pytest.raises(InputError, match=r"give a larger p, such as 0\.092"):
        load_graph("gnp:n=100,p=0.001")


def test_a_survey_counts_components_by_type():
    graph = nx.complete_bipartite_graph(2, 6)
    graph.add_edges_from([(0, "leaf"), (1, "a"), ("a", "b"), ("b", "c"), ("c", "d")])
    facts = survey(load_graph(graph))
    assert (facts["hubs"], facts["components_by_type"]) == (["0", "1"], {"1": 1, "2": 6, "3": 1})


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("hub:n=100", "did you mean 'hubs'"),
        ("hubs", "give n, at least 20"),
        ("hubs:n=ten", "whole number"),
        ("hubs:n=100,sead=1", "did you mean 'seed'"),
        ("path:n=1000000000", "limit"),
        ("clique:n=100000000", "limit"),
        ("disc:n=50,range=0.01", "disconnected"),
        ("gnp:n=9,p=1.5", "at most 1"),
        ("gnp:n=100000,p=0.9", "limit"),
        ("topohub:topozoo/Ulaknt", "did you mean 'topozoo/Ulaknet'"),
        ("topohub:ulaknet", "did you mean 'topozoo/Ulaknet'"),
        ("no/such/file.gml", "there is no file"),
    ],
)
def test_a_bad_name_gets_its_cure(spec, message):
    with pytest.raises(InputError, match=message):
        load_graph(spec)
