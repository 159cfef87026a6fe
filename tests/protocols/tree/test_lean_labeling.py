from functools import partial
from importlib import import_module

import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.protocols import diameter, lean_labeling
from radionet.protocols.tree import epochs
from radionet.scenarios import load_graph
from support.retries import changed
from support.running import answers

labeling = import_module("radionet.protocols.tree.lean_labeling")


@pytest.mark.parametrize("cap", [1, 2, 5])
async def test_clusters_that_hit_the_cap_split_and_merge_under_a_higher_one(cap):
    graph = nx.path_graph(60)
    with changed(epochs, first_cap=lambda n: cap, _GRID_DEPTH=1):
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


@pytest.mark.parametrize("program", [diameter, partial(diameter, variant="gather"), lean_labeling])
async def test_rounds_follow_the_depth_and_not_n(program):
    graph = nx.star_graph(40)
    small, large = [(await simulate(graph, program, n=n)).rounds for n in (10**3, 10**6)]
    assert large < 8 * small
