import pytest

from radionet.scenarios import InputError, Scenario
from radionet.scenarios.testing import hunt


async def idle(device):
    return device.n


def noting(graphs):
    return Scenario(idle, check=lambda graph, result: graphs.append(graph))


async def test_a_graph_that_is_refused_is_passed_over_and_uses_up_no_run():
    tried = await hunt("single-hop-election", up_to=5, runs=12)
    assert (tried.runs, tried.largest, tried.all_up_to) == (12, 5, 2)
    assert tried.passed_over and "needs all pairs linked" in str(tried)


async def test_a_model_that_needs_positions_gets_graphs_that_have_them():
    tried = await hunt("aloha", model="sinr", slots=3, up_to=4, runs=6)
    assert (tried.runs, tried.all_up_to) == (6, 0)


async def test_a_model_in_which_the_problem_cannot_run_is_refused_at_once():
    with pytest.raises(InputError, match=r"^diameter cannot run in the model beep"):
        await hunt("diameter", model="beep")


async def test_a_graph_on_which_every_device_crashes_is_no_failure():
    graphs = []
    await hunt(noting(graphs), jam="0", up_to=3, runs=9)
    assert {len(graph) for graph in graphs} == {2, 3}


async def test_a_given_graph_comes_first_and_then_its_parts():
    graphs = []
    tried = await hunt(noting(graphs), "wheel:n=6", runs=12)
    whole, parts = graphs[:6], graphs[6:]
    assert {len(graph) for graph in whole} == {6} and tried.on_given == len(parts) == 6
    assert all(len(part) < 6 and whole[0].has_edge(*link) for part in parts for link in part.edges)


async def test_a_check_that_raises_is_no_verdict_on_the_protocol():
    broken = Scenario(idle, check=lambda graph, result: result.outputs["2"])
    with pytest.raises(InputError, match=r"(?s)check raised KeyError.*To repeat it: run\("):
        await hunt(broken)
    assert (await hunt(broken, "path:n=5", runs=10)).passed_over  # its parts may lack that node
