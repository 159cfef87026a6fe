"""Each way in which `lean` and `gather` try again or stop early, forced, ends well."""

from functools import partial

import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.protocols import Problem, Total, diameter, min_cut, st_cut
from radionet.protocols import solve as solve_problem
from radionet.protocols.local.poll import plan_poll
from radionet.protocols.pipeline import connectors, groundwork, hub_turns, lean, low_components
from radionet.protocols.tree import epochs
from radionet.scenarios import load_graph
from support.retries import both, changed, retries
from support.running import Events, answers, lean_thresholds, solve


def hurried(device, questions, more_rounds, failure):
    return plan_poll(device, questions, 0, failure)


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


@pytest.mark.slow
def test_lean_spends_less_than_gather_where_a_hub_has_many_components():
    graph = nx.star_graph(1500)
    spent = {name: solve(diameter, graph, name).max_energy for name in ("lean", "gather")}
    assert 1.5 * spent["lean"] < spent["gather"]
