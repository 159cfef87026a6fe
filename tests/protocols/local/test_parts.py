"""Under a limit the protocols send in parts, and are as right as without one.

The simulator itself ends a run at the first message that is too long.
"""

from functools import partial

import networkx as nx
import pytest

from radionet.channel import Faults, simulate_blocking
from radionet.protocols import Problem, diameter, min_cut, st_cut
from radionet.protocols import solve as solve_problem
from radionet.protocols.pipeline import low_components
from radionet.protocols.tree import hub_list
from radionet.scenarios import load_graph, run
from support.graphs import WITNESSES, random_hubs, witness
from support.retries import both, changed, retries
from support.running import EXHAUSTIVE, Events, answers, solve

slow = pytest.mark.slow
# With this bound on n, IDs are as long as they get in a run that anybody can wait for.
TIGHT = {"max_bytes": 64, "n": 2**21 - 1}
WHOLE = partial(solve_problem, problem=Problem(answer=lambda skeleton: skeleton.core))


def check(graph, variant, air, seed=1):
    ends = dict(zip(list(graph)[:: len(graph) - 1], ("source", "target"), strict=True))
    ask = partial(answers, graph=graph, variant=variant, air=air, seed=seed)
    assert ask(diameter) == {nx.diameter(graph)}
    assert ask(min_cut) == {nx.edge_connectivity(graph)}
    assert ask(st_cut, inputs=ends, epsilon=0.1) == {nx.edge_connectivity(graph, *ends)}


@pytest.mark.parametrize("variant", ["lean at 3", pytest.param("gather at 3", marks=slow)])
@pytest.mark.parametrize("name", [name for name in WITNESSES if len(witness(name)) < 60])
def test_witnesses(name, variant):
    found = answers(diameter, witness(name), variant, air={"max_bytes": 64})
    assert found == {WITNESSES[name]["diameter"]}


@pytest.mark.parametrize("variant", ["lean at 3", "gather at 3", "gather", "tree"])
@pytest.mark.parametrize("loss", [0, pytest.param(0.3, marks=slow)])
@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=EXHAUSTIVE) for s in range(2, 30))])
def test_random_hub_graphs_with_long_ids(variant, loss, seed):
    air = TIGHT | {"faults": Faults(loss=loss), "model": "local" if variant == "tree" else "no-cd"}
    check(random_hubs(seed), variant, air, seed)


@both
@pytest.mark.parametrize(
    "spec",
    ["clique:n=40", *(pytest.param(s, marks=slow) for s in ("hard:n=400", "scale-free:n=300"))],
)
def test_long_tables_many_hubs_and_large_components(spec, variant):
    graph = load_graph(spec)
    assert answers(diameter, graph, variant, air=TIGHT) == {nx.diameter(graph)}


@pytest.mark.parametrize("max_bytes", [65, 116, 300, 70_000])
@pytest.mark.parametrize("spec", ["hubs:n=60", "wheel:n=40"])
def test_gather_learns_the_whole_graph_and_all_hear_it(spec, max_bytes):
    graph = load_graph(spec)
    result = solve(WHOLE, graph, "gather at 3", air={"max_bytes": max_bytes})
    (vertices,) = set(result.outputs.values())
    truth = {result.ids[v]: tuple(sorted(result.ids[w] for w in graph[v])) for v in graph}
    assert sorted((vertex.id, vertex.neighbours) for vertex in vertices) == sorted(truth.items())


@pytest.mark.parametrize("variant", ["lean", "gather"])
@pytest.mark.parametrize("length", [3000, pytest.param(10**6, marks=slow)])
def test_a_component_that_is_too_long_for_the_first_stream_gets_a_longer_one(variant, length):
    mark, graph = "x" * length, nx.star_graph(33)
    graph.add_edge(1, 2)
    marks = Problem(answer=lambda skeleton: max(len(v.mark or "") for v in skeleton.core))

    def program(device, variant):
        return solve_problem(device, marks, mark=device.input, variant=variant)

    with changed(low_components, _BYTES_A_LAYER=1):
        found = answers(program, graph, variant, inputs={1: mark}, air={"max_bytes": 64})
    assert found == {length}


def test_hubs_that_a_short_list_has_no_room_for_travel_again():
    graph, log = nx.balanced_tree(4, 3), Events()
    with changed(hub_list, _HUBS_GUESS=0):
        assert answers(diameter, graph, "lean at 3", air=TIGHT, log=log) == {6}
    assert retries(log, "capacity")


@pytest.mark.parametrize("model", ["no-cd", "local"])
@pytest.mark.parametrize("loss", [0, pytest.param(0.3, marks=slow)])
@pytest.mark.parametrize(("problem", "options"), [("tdma", {}), ("bfs", {"method": "gather"})])
def test_a_table_for_all_comes_down_in_parts(problem, options, loss, model):
    assert run(problem, "hubs:n=50", max_bytes=64, loss=loss, model=model, **options).correct


@pytest.mark.parametrize(
    ("spec", "air", "most", "slower"),
    [
        ("topohub:topozoo/Ulaknet", {"max_bytes": 116}, 1500, 2),
        ("topohub:topozoo/Ulaknet", {"model": "cd"}, 1100, 1.1),
        pytest.param("hubs:n=1000", {"max_bytes": 116}, 2600, 2, marks=slow),
        pytest.param("hubs:n=1000", {"model": "cd"}, 1450, 1.1, marks=slow),
        pytest.param("grid:n=1024", {"max_bytes": 116}, 1400, 4, marks=slow),
    ],
)
def test_frames_cost_little_and_collision_detection_saves(spec, air, most, slower):
    graph = load_graph(spec)
    result = simulate_blocking(graph, diameter, **air)
    assert result.max_energy <= most
    assert result.rounds <= slower * simulate_blocking(graph, diameter).rounds
