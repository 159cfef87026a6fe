"""A broken selection gives a wrong answer on its witness, so the tests of answers can fail."""

from dataclasses import replace
from functools import partial
from itertools import permutations

import networkx as nx
import pytest

from radionet.channel import SimulationError
from radionet.protocols import Contest, Problem, ProtocolError, Total, Vertex, diameter
from radionet.protocols import solve as solve_problem
from radionet.protocols.maths.components import assemble
from radionet.protocols.pipeline.diameter import DIAMETER
from radionet.protocols.pipeline.min_cut import MIN_CUT
from radionet.protocols.pipeline.selection import Selection, make_entry
from radionet.protocols.tree.backbone import Hubs
from support.graphs import WITNESSES, witness
from support.running import answers

variants = pytest.mark.parametrize("variant", ["paper", "lean at √n"])


def changed(problem, prefix, **changes):
    """Change the contests whose names start so, or without changes, drop them."""
    contests = [
        replace(contest, **changes) if contest.name.startswith(prefix) else contest
        for contest in problem.contests
        if changes or not contest.name.startswith(prefix)
    ]
    return replace(problem, contests=tuple(contests))


BROKEN = {
    "omit_A2": ("diameter", changed(DIAMETER, "A", winners=1)),
    "omit_R": ("diameter", changed(DIAMETER, "R")),
    "only_k0": ("diameter", changed(DIAMETER, "A^k", indices=lambda q: range(1))),
    "cut_omit_c2": ("min_cut", changed(MIN_CUT, "c''")),
    "cut_cprime_one": ("min_cut", replace(MIN_CUT, total=Total(lambda shape: 1, epsilon=None))),
}


@variants
@pytest.mark.parametrize("name", BROKEN)
@pytest.mark.slow
def test_a_broken_selection_is_wrong_on_its_witness(name, variant):
    key, problem = BROKEN[name]
    program = partial(solve_problem, problem=problem)
    # Ties are broken by chance, and a lucky one can hide the fault.
    found = set().union(*(answers(program, witness(name), variant, seed=s) for s in range(1, 9)))
    assert found - {WITNESSES[name][key]}


@pytest.mark.parametrize("variant", ["paper", "lean", "gather"])
@pytest.mark.slow
def test_a_fourth_problem_needs_only_its_keys_and_its_answer(variant):
    def has_cycle(shape):
        return int(sum(map(len, shape.neighbours)) // 2 >= len(shape.neighbours))

    def is_tree(skeleton):
        edges = [(v.id, other) for v in skeleton.vertices() for other in v.neighbours]
        return nx.is_tree(nx.Graph(edges))

    contests = (Contest("cycle", 1, has_cycle), Contest("routes", 2, has_cycle, winners=2))
    program = partial(solve_problem, problem=Problem(contests=contests, answer=is_tree))
    graph = nx.union(nx.star_graph(40), nx.star_graph(range(50, 90)))
    graph.add_edge(1, 51)
    assert answers(program, graph, variant) == {True}
    for extra in [(2, 3), (2, 52), (0, 50)]:
        assert answers(program, nx.Graph([*graph.edges, extra]), variant) == {False}


@pytest.mark.parametrize("variant", ["paper", "lean"])
@pytest.mark.parametrize(
    "parts",
    [
        {"contests": (Contest("big", 2, lambda shape: 99, smallest=True),)},
        {"contests": (Contest("negative", 2, lambda shape: -1),)},
        {"total": Total(lambda shape: 99, epsilon=0.2)},
    ],
)
def test_a_key_or_weight_out_of_range_is_refused(parts, variant):
    program = partial(solve_problem, problem=Problem(answer=len, **parts))
    with pytest.raises(SimulationError, match=r"use . to ⌈√n⌉ = 6"):
        answers(program, nx.complete_bipartite_graph(2, 34), variant)


@pytest.mark.parametrize(
    ("step", "spoil", "message"),
    [
        ("protocols.tree.backbone.Hubs.of", lambda ids: Hubs((), frozenset()), "root's list"),
        ("protocols.pipeline.method.orient", lambda pairs: (), "learn of each other"),
    ],
)
@pytest.mark.parametrize("variant", ["paper", "lean"])
def test_a_missed_item_is_a_protocol_error(monkeypatch, step, spoil, message, variant):
    monkeypatch.setattr(f"radionet.{step}", spoil)
    with pytest.raises(SimulationError, match=f"ProtocolError.*{message}"):
        answers(diameter, nx.complete_bipartite_graph(2, 34), variant)


def test_a_component_with_a_member_missing_is_a_protocol_error():
    with pytest.raises(ProtocolError, match="member"):
        assemble([Vertex(1, (2, 9))], {9}, 100)


@pytest.mark.parametrize("lengths", list(permutations([2, 4, 7])))
def test_the_two_longest_paths_on_a_hub_win_in_whatever_order_they_answer(lengths):
    selection = Selection(DIAMETER, [(0,)], 10, 16)
    for length in lengths:
        path = nx.path_graph([0, *range(100 * length, 101 * length)])
        component = assemble((Vertex(v, tuple(path[v])) for v in path if v), {0}, 100)
        entry = make_entry(DIAMETER, (0,), component, 10)
        if entry.is_wanted(selection.wishes()):
            selection.take(entry)
    (finding,) = selection.findings()
    assert sorted(winner.component.size for winner in finding.winners) == [4, 7]
