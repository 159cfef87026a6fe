"""The minimum spanning tree of the sleeping model, and the variant that gathers along it."""

from functools import partial
from random import Random
from statistics import fmean

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import SimulationError, simulate_blocking
from radionet.scenarios import InputError, load_graph, run, sweep
from support.graphs import small_graphs
from support.running import EXHAUSTIVE, lossy_run

LOCAL = {"model": "local"}


def drawn_weight(a, b):
    return Random(f"{a} {b}").random()


def assert_is_minimum(graph, seed, weight=drawn_weight, **options):
    program = partial(protocols.minimum_spanning_tree, weight=weight)
    result = simulate_blocking(graph, program, seed=seed, **LOCAL, **options)
    weighted = nx.relabel_nodes(nx.Graph(graph), result.ids)
    for a, b in weighted.edges:
        weighted[a][b]["weight"] = weight(*sorted((a, b)))
    parents = {result.ids[v]: parent for v, parent in result.outputs.items() if parent is not None}
    tree = weighted.edge_subgraph(parents.items())
    assert len(parents) == tree.size() == len(graph) - nx.number_connected_components(graph)
    assert len(graph) == 1 or nx.is_forest(tree)
    assert tree.size("weight") == pytest.approx(nx.minimum_spanning_tree(weighted).size("weight"))
    return result


@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=EXHAUSTIVE) for s in range(2, 12))])
def test_the_tree_is_that_of_networkx(seed):
    for graph in [*small_graphs(1, 4), *map(load_graph, ["grid:n=25", "hubs:n=24", "path:n=16"])]:
        assert_is_minimum(graph, seed)


def test_ties_loose_bounds_small_messages_and_several_parts_do_no_harm():
    assert_is_minimum(nx.complete_graph(12), 1, lambda a, b: (a + b) % 2)
    assert_is_minimum(nx.wheel_graph(12), 1, n=10**9, max_bytes=64)
    assert_is_minimum(nx.disjoint_union(nx.cycle_graph(5), nx.complete_graph(4)), 1)


@pytest.mark.slow
@pytest.mark.exhaustive
def test_its_energy_grows_as_the_logarithm():
    def energy(n):
        return fmean(assert_is_minimum(nx.path_graph(n), seed).max_energy for seed in range(4))

    assert energy(512) < 2.2 * energy(32)  # the logarithms are as 9 to 5


def test_all_leave_in_the_same_round():
    async def program(device):
        await device.sleep(7)
        await protocols.minimum_spanning_tree(device)
        return device.round

    assert len({*simulate_blocking(nx.path_graph(9), program, **LOCAL).outputs.values()}) == 1


@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=EXHAUSTIVE) for s in range(2, 12))])
@pytest.mark.parametrize("problem", ["diameter", "min-cut", "st-cut"])
def test_in_local_the_three_problems_take_the_tree_by_default(problem, seed):
    for spec, loss in ((f"hubs:n=24,seed={seed}", 0), ("wheel:n=4", "by link")):
        result = lossy_run(problem, spec, loss, seed, **LOCAL)
        assert (result.correct, result.variant, result.answer) == (True, "tree", result.expected)
        assert "--variant tree" in result.command


def test_the_function_has_the_same_default_and_a_named_variant_stays_itself():
    graph = load_graph("grid:n=16")
    plain = simulate_blocking(graph, protocols.diameter, seed=1, **LOCAL)
    tree, lean = run("diameter", graph, **LOCAL), run("diameter", graph, variant="lean", **LOCAL)
    assert plain.rounds == tree.rounds != lean.rounds
    assert (lean.variant, run("diameter", graph, model="cd").variant) == ("lean", "lean")


@pytest.mark.parametrize("n", [60, pytest.param(1000, marks=EXHAUSTIVE)])
def test_the_diameter_takes_at_most_300_awake_rounds(n):
    result = run("diameter", f"hubs:n={n}", **LOCAL)
    assert result.correct and result.energy.max <= 300


def test_the_tree_is_refused_where_messages_collide():
    with pytest.raises(InputError, match="variant tree cannot run in the model cd: use local"):
        run("diameter", "path:n=3", variant="tree", model="cd")
    with pytest.raises(SimulationError, match="use local"):
        simulate_blocking(nx.path_graph(2), partial(protocols.diameter, variant="tree"))


@pytest.mark.slow
@pytest.mark.exhaustive
def test_a_study_gets_each_models_default_and_never_takes_the_tree_for_lean(tmp_path):
    study = {"problem": "diameter", "graphs": "path:n=4", "model": ["no-cd", "local"]}

    def variants(**more):
        rows = sweep(study | more, tmp_path, workers=1)
        return sorted((row["model"], row["variant"]) for row in rows)

    assert variants() == [("local", "tree"), ("no-cd", "lean")]
    grown = variants(variants=["lean", "tree"])
    assert grown == [("local", "lean"), ("local", "tree"), ("no-cd", "lean")]


@pytest.mark.parametrize("problem", ["labeling", "leader-election", "broadcast"])
def test_a_problem_that_builds_no_such_tree_does_not_take_its_name(problem):
    with pytest.raises(InputError, match="variant cannot be 'tree'"):
        run(problem, "path:n=3", variant="tree", **LOCAL)
