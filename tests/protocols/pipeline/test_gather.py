from functools import partial

import pytest

from radionet.protocols import Problem
from radionet.protocols import solve as solve_problem
from radionet.scenarios import load_graph
from support.running import solve


@pytest.mark.parametrize("spec", ["hubs:n=200", "wheel:n=60", "grid:n=30", "clique:n=40"])
def test_gather_learns_the_whole_graph(spec):
    graph, whole = load_graph(spec), Problem(answer=lambda skeleton: skeleton.core)
    result = solve(partial(solve_problem, problem=whole), graph, "gather")
    (vertices,) = set(result.outputs.values())
    truth = {result.ids[v]: tuple(sorted(result.ids[w] for w in graph[v])) for v in graph}
    assert sorted((vertex.id, vertex.neighbours) for vertex in vertices) == sorted(truth.items())
