import re
from dataclasses import replace

import networkx as nx
import pytest

from radionet.scenarios import Scenario, load_graph
from radionet.scenarios.hunting.smaller import smaller
from support import planted
from support.running import EXHAUSTIVE


async def idle(device):
    await device.sleep(5)
    return device.input


def failing_if(is_bad):
    return Scenario(idle, check=lambda graph, result: not is_bad(graph, result))


def test_each_step_leads_to_a_connected_graph_that_is_smaller():
    graph = load_graph("gnp:n=9,p=0.35")
    steps = list(smaller(graph, "3", may_merge=True))
    assert len(steps) > 20
    for step in steps:
        assert nx.is_connected(step) and (len(step), step.size()) < (9, graph.size())


@pytest.mark.slow
async def test_a_long_cycle_is_shortened(find):
    is_ring = failing_if(lambda graph, _: len(graph) >= 8 and {*dict(graph.degree).values()} == {2})
    found = await find(is_ring, runs=200)
    assert found.first_n > 8 and nx.is_isomorphic(load_graph(found.graph), nx.cycle_graph(8))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, *(pytest.param(k, marks=EXHAUSTIVE) for k in (1000, 2000))])
async def test_a_fault_of_one_run_in_thirty_gets_the_seeds_that_it_needs(find, seed):
    async def colouring(device):
        return device.rng.randrange(30)

    def check(graph, result):
        assert all(result.outputs[a] != result.outputs[b] for a, b in graph.edges)

    found = await find(Scenario(colouring, check=check), runs=500, seed=seed)
    assert found.graph == "edges:0-1" and found.trials == 50


@pytest.mark.slow
async def test_a_smaller_graph_is_found_that_is_no_part_of_the_first(find):
    is_bad = failing_if(lambda graph, _: len(graph) == 6 or graph.size() == 2 * len(graph) - 2 == 6)
    found = await find(is_bad)
    assert (found.first_n, found.n, found.edges) == (6, 4, 6)


async def test_another_fault_of_a_smaller_graph_does_not_take_the_place_of_the_first(find):
    def check(graph, result):
        assert len(graph) != 5, "five"
        assert len(graph) != 6, "six"

    found = await find(Scenario(idle, check=check), "path:n=6")
    assert found.n == 6 and "  failure  six\n           assert 6 != 6" in str(found)


@pytest.mark.slow
async def test_a_given_graph_shrinks_to_a_part_with_its_own_names(find):
    whole = load_graph("topohub:topozoo/Ulaknet")
    part = load_graph((await find(planted.counting, whole, table=3)).graph)
    assert nx.is_isomorphic(part, nx.star_graph(4))
    assert all(whole.has_edge(*link) for link in part.edges)


async def test_a_fault_stays_with_its_node_or_goes_with_it(find, repeat):
    city = nx.path_graph(["a", "b", "c d", "e-f", "g"])
    found = await find(planted.counting, city, crash=["c d@0", "g@99"])
    assert found.n == 2 and "c d" in load_graph(found.graph) and "g@99" not in found.command
    assert (await repeat(found.command))["deaths"].keys() == {"c d"}


async def test_the_only_node_with_a_role_is_kept(find, repeat, write):
    inputs = write("inputs.csv", "node,input\n" + "".join(f"{v},{v == 4}\n" for v in range(6)))
    found = await find(planted.echoing, "path:n=6", inputs=inputs)
    assert found.n == 3 and "4" in load_graph(found.graph)
    assert (await repeat(found.command))["failure"]["message"] == found.message


@pytest.mark.parametrize("graph", [None, "path:n=6"])
async def test_a_source_that_the_scenario_knows_by_name_is_not_shrunk_away(find, graph):
    scenario = replace(planted.echoing, inputs=lambda graph, rng: {v: v == "0" for v in graph})
    found = await find(scenario, graph)
    assert found.n == 3 and load_graph(found.graph).degree["0"] == 1


@pytest.mark.slow
async def test_a_node_that_a_parameter_names_keeps_its_name(find):
    def inputs(graph, rng, source: str):
        return {source: True}

    found = await find(replace(planted.echoing, inputs=inputs), source="5")
    assert found.n == 3 and load_graph(found.graph).degree["5"] == 1


@pytest.mark.parametrize("is_needed", [False, True])
async def test_positions_are_kept_only_if_the_failure_needs_them(find, is_needed):
    is_bad = failing_if(lambda graph, _: not is_needed or nx.get_node_attributes(graph, "pos"))
    assert ("@" in (await find(is_bad, "grid:n=4")).graph) == is_needed


async def test_a_link_keeps_its_quality(find, repeat):
    links = nx.path_graph(5)
    nx.set_edge_attributes(links, {link: 0.1 if 2 in link else 1 for link in links.edges}, "pdr")
    found = await find(planted.counting, links, link_quality=True)
    assert found.n == 2 and found.graph.endswith("=0.1")
    assert (await repeat(found.command))["status"] == "wrong"


async def test_a_link_keeps_its_contacts(find, repeat, write):
    contacts = write("met.csv", "node1,node2,start,end\na,b,0,99\nb,c,0,99\nc,d,50,60\nd,e,0,99\n")
    found = await find(planted.counting, contacts, round_seconds=2)
    assert found.graph in ("edges:c-d@25:30", "edges:d-c@25:30")
    assert (await repeat(found.command))["failure"]["message"] == found.message


async def beaconing(device):
    device.record("boot")
    while True:
        await device.transmit()


def check_undisturbed(graph, result):
    assert not result.deaths and len(result.records["boot"]) == len(graph)


beacons = Scenario(beaconing, check=check_undisturbed)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"outage": ["2@3:5", "1@90:95"]}, "edges:2 .*20 --outage 2@3:5 --seed"),
        ({"churn": "30:2"}, "--churn 30:2"),
        ({"battery": 5, "mains": ["0", "1"]}, "edges:2 .*--battery 5 --seed"),
        ({"battery_joules": 0.002, "radio": "cc2420", "mains": "0"}, "--battery-joules 0.002"),
    ],
)
async def test_a_network_that_lives_is_shrunk_with_its_faults(find, repeat, options, words):
    found = await find(beacons, "path:n=3", duration=20, **options)
    assert found.n == 1 and re.search(words, found.command)
    assert (await repeat(found.command))["status"] == "wrong"
