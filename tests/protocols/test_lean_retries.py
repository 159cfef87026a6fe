"""Each way in which `lean` and `gather` try again or stop early, forced, ends well."""

from contextlib import contextmanager
from functools import partial
from importlib import import_module
from unittest.mock import patch

import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.protocols import Problem, Total, diameter, lean_labeling, min_cut, st_cut
from radionet.protocols import solve as solve_problem
from radionet.protocols.local.poll import plan_poll
from radionet.protocols.maths.constants import Budget
from radionet.protocols.pipeline import connectors, groundwork, hub_turns, lean, low_components
from radionet.protocols.tree import epochs, hub_list
from radionet.scenarios import load_graph
from support.running import Events, answers, lean_thresholds, solve

labeling = import_module("radionet.protocols.tree.lean_labeling")
both = pytest.mark.parametrize("variant", ["lean", "gather"])


def retries(log, key):
    return sorted({row[key] for row in log.named("retry") if key in row})


@contextmanager
def changed(module, **values):
    plans = (hub_list.plan_passes, epochs.plan_epochs, epochs.components_pace, epochs.hubs_pace)
    with patch.multiple(module, **values):
        for plan in plans:
            plan.cache_clear()
        yield
    for plan in plans:
        plan.cache_clear()


def hurried(device, questions, more_rounds, failure):
    return plan_poll(device, questions, 0, failure)


def test_the_shares_of_a_budget_never_sum_to_more_than_it():
    budget = Budget(0.01, 12)
    assert budget.take(5) + sum(budget.take() for _ in range(7)) == pytest.approx(0.005)
    assert sum(budget.take() for _ in range(999)) + budget.take_rest() == pytest.approx(0.005)


@both
def test_too_many_hubs_double_the_threshold(variant):
    graph, log = nx.circulant_graph(150, range(1, 10)), Events()
    graph.add_edges_from((150, vertex) for vertex in range(150))
    assert answers(diameter, graph, variant, log=log) == {2}
    assert retries(log, "threshold") == [15]
    hubs = [row["node"] for row in log.named("role") if row["role"] == "hub"]
    assert hubs == [150] * (variant == "lean")


@both
def test_past_the_last_threshold_all_learn_their_neighbours(variant):
    graph, log = nx.complete_graph(40), Events()
    assert answers(min_cut, graph, variant, log=log) == {39}
    assert retries(log, "threshold") == [15]
    assert [row["degree"] for row in log.named("neighbours")] == [39] * 40


@both
def test_hubs_that_miss_the_list_object_and_travel_again(variant):
    graph, log = load_graph("hard:n=200"), Events()
    with changed(hub_list, FIRST_HANDSHAKES=0):
        assert answers(diameter, graph, variant, log=log) == {nx.diameter(graph)}
    assert retries(log, "capacity")[0] == 0


def test_the_last_pass_lists_the_hubs_even_if_no_thanks_arrive():
    graph, planned = load_graph("hard:n=200"), hub_list.plan_passes

    def only_the_last(*arguments):
        return (planned(*arguments)[-1]._replace(thanks=epochs.Decay(1, 0)),)

    with patch.object(hub_list, "plan_passes", only_the_last):
        assert answers(diameter, graph, "lean") == {nx.diameter(graph)}


@both
@pytest.mark.parametrize("problem", [diameter, min_cut])
def test_a_poll_that_runs_out_of_time_goes_on_in_a_longer_turn(variant, problem):
    graph, log = load_graph("hubs:n=200,bridgeless=1"), Events()
    truth = nx.diameter(graph) if problem is diameter else nx.edge_connectivity(graph)

    with changed(hub_turns, FIRST_QUESTIONS=1, plan_poll=hurried):
        assert answers(problem, graph, variant, log=log) == {truth}
    assert retries(log, "questions")[0] == 1


def test_a_short_question_that_brings_nothing_is_followed_by_a_sure_one():
    graph = load_graph("hubs:n=200")

    def deaf(device, questions, more_rounds, failure):
        poll = plan_poll(device, questions, more_rounds, failure)
        return poll._replace(short=epochs.Decay(device.max_degree, 0))

    with changed(hub_turns, plan_poll=deaf):
        assert answers(diameter, graph, "lean") == {nx.diameter(graph)}


@pytest.mark.parametrize("crowd", [0, 1, 7, 300, 2000])
async def test_a_hub_hears_a_crowd_in_about_e_rounds_each(crowd):
    async def program(device):
        poll, heard = plan_poll(device, 128, 4 * device.max_degree, 1e-4), []
        if device.input == "hub":
            return await poll.lead(device, heard.append, (None,)), sorted(heard)
        if device.input is not None:
            await poll.answer(device, 0, device.input)

    inputs = {0: "hub"} | {leaf: leaf for leaf in range(1, crowd + 1)}
    result = await simulate(nx.star_graph(2000), program, inputs=inputs)
    assert result.outputs[0] == (True, list(range(1, crowd + 1)))
    assert result.energy[0] < 400 + 3.2 * crowd


@pytest.mark.parametrize("cap", [1, 2, 5])
async def test_clusters_that_hit_the_cap_split_and_merge_under_a_higher_one(cap):
    graph = nx.path_graph(60)
    with changed(epochs, first_cap=lambda n: cap):
        result = await simulate(graph, lambda device: labeling.label_network(device, 1e-4))
    ((root, bound),) = {(tree.root, bound) for tree, bound in result.outputs.values()}
    (place,) = [node for node in graph if result.ids[node] == root]
    assert [tree.label for tree, _ in result.outputs.values()] == [abs(v - place) for v in graph]
    assert bound >= 30


@pytest.mark.parametrize("constant", ["_SPLIT", "_MISS"])
@pytest.mark.parametrize("spec", ["grid:n=100", "hubs:n=150"])
def test_missed_offers_and_short_checks_only_cost_time(spec, constant):
    graph = load_graph(spec)
    with changed(epochs, **{constant: {"_SPLIT": 0.3 * len(graph), "_MISS": 0.6}[constant]}):
        assert answers(diameter, graph, "lean") == {nx.diameter(graph)}


def test_a_component_deeper_than_the_tree_raises_its_own_cap():
    graph = nx.wheel_graph(400)
    assert answers(min_cut, graph, "lean") == {3}
    with changed(low_components, components_pace=lambda n, degree: epochs.Pace(((1, 1),), 1)):
        assert answers(diameter, nx.wheel_graph(40), "lean") == {2}


@both
@pytest.mark.parametrize("needed", [False, True])
def test_a_wrong_guess_at_the_connectors_only_costs_time(needed, variant):
    async def guess(device, components):
        await connectors.name_connectors(device, components)
        return needed, ()

    graph = load_graph("hard:n=200")
    with changed(groundwork, name_connectors=guess):
        assert answers(diameter, graph, variant) == {nx.diameter(graph)}


@pytest.mark.parametrize("program", [diameter, partial(diameter, variant="gather"), lean_labeling])
async def test_rounds_follow_the_depth_and_not_n(program):
    graph = nx.star_graph(40)
    small, large = [(await simulate(graph, program, n=n)).rounds for n in (10**3, 10**6)]
    assert large < 8 * small


def test_an_st_cut_below_the_counted_totals_needs_no_more_of_them():
    graph = nx.complete_bipartite_graph(2, 300)
    result = solve(st_cut, graph, "lean", inputs={0: "source", 5: "target"})
    assert set(result.outputs.values()) == {2}
    assert "publication/totals" not in result.phases


def test_a_total_that_is_no_capacity_is_always_finished():
    def total(skeleton):
        return sum(finding.total or 0 for finding in skeleton.findings) // 100

    problem = Problem(total=Total(lambda shape: 1, epsilon=0.1), answer=total)
    graph = nx.complete_bipartite_graph(2, 350)
    assert answers(partial(solve_problem, problem=problem), graph, "lean") == {3}


def test_a_large_st_cut_is_counted_while_that_is_cheaper_than_an_estimate():
    graph, log = nx.complete_bipartite_graph(2, 300), Events()
    assert answers(st_cut, graph, "lean", inputs={0: "source", 1: "target"}, log=log) == {300}
    assert not log.named("estimating")


def test_components_that_the_poll_has_no_time_for_are_estimated():
    graph, log = nx.complete_bipartite_graph(2, 300), Events()
    with changed(lean, plan_poll=hurried):
        (answer,) = answers(st_cut, graph, "lean", inputs={0: "source", 1: "target"}, log=log)
    (row,) = log.named("estimating")
    rest = 300 - row["counted"]
    assert 0 < rest < 300
    assert abs(answer - 300) <= 0.2 * rest


@both
@pytest.mark.parametrize("threshold", [1, 2, 5, 100])
def test_the_reductions_hold_for_any_threshold(threshold, variant):
    graph = load_graph("hubs:n=40,seed=2,bridgeless=1")
    with lean_thresholds(threshold):
        assert answers(diameter, graph, variant) == {nx.diameter(graph)}
        assert answers(min_cut, graph, variant) == {nx.edge_connectivity(graph)}


@pytest.mark.parametrize("spec", ["hubs:n=200", "wheel:n=60", "grid:n=30", "clique:n=40"])
def test_gather_learns_the_whole_graph(spec):
    graph, whole = load_graph(spec), Problem(answer=lambda skeleton: skeleton.core)
    result = solve(partial(solve_problem, problem=whole), graph, "gather")
    (vertices,) = set(result.outputs.values())
    truth = {result.ids[v]: tuple(sorted(result.ids[w] for w in graph[v])) for v in graph}
    assert sorted((vertex.id, vertex.neighbours) for vertex in vertices) == sorted(truth.items())


@pytest.mark.parametrize("degree", [32, 127, 128, 1000, 10**6])
def test_thresholds_double_up_to_a_quarter_of_the_degree(degree):
    ladder = groundwork.thresholds(degree)
    assert ladder == tuple(2**bits - 1 for bits in range(4, 4 + len(ladder)))
    assert ladder[-1] > degree / 8 - 1


@pytest.mark.slow
def test_lean_spends_less_than_gather_where_a_hub_has_many_components():
    graph = nx.star_graph(1500)
    spent = {name: solve(diameter, graph, name).max_energy for name in ("lean", "gather")}
    assert 1.5 * spent["lean"] < spent["gather"]
