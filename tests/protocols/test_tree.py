"""Labelings, and what travels along them."""

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import simulate

GRAPHS = {
    "one vertex": nx.empty_graph(1),
    "one edge": nx.path_graph(2),
    "path": nx.path_graph(25),
    "star": nx.star_graph(30),
    "grid": nx.grid_2d_graph(5, 5),
    "clique": nx.complete_graph(9),
}
graphs = pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)


async def along_tree(graph, cast, senders):
    async def program(device):
        tree = await protocols.lean_labeling(device)
        return tree, await cast(device, tree, device.input), device.round

    result = await simulate(graph, program, inputs={node: str(node) for node in senders})
    assert {left for *_, left in result.outputs.values()} == {result.rounds}
    (root,) = [node for node, (tree, *_) in result.outputs.items() if tree.label == 0]
    return root, {node: output for node, (_, output, _) in result.outputs.items()}


@graphs
@pytest.mark.parametrize("build", [protocols.good_labeling, protocols.lean_labeling])
async def test_a_labeling_is_good_and_has_one_root(graph, build):
    result = await simulate(graph, build)
    trees, by_id = result.outputs, {id: node for node, id in result.ids.items()}
    (root,) = [node for node in graph if trees[node].label == 0]
    assert {tree.root for tree in trees.values()} == {result.ids[root]}
    for node in graph.nodes - {root}:
        parent = by_id[trees[node].parent]
        assert parent in graph[node]
        assert trees[parent].label == trees[node].label - 1


@graphs
async def test_all_elect_the_same_device(graph):
    result = await simulate(graph, protocols.elect_leader)
    (leader,) = set(result.outputs.values())
    assert leader in result.ids.values()


@graphs
@pytest.mark.parametrize("count", [0, 1, None])
async def test_convergecast_brings_each_payload_to_the_root_once(graph, count):
    senders = list(graph)[:count]
    root, outputs = await along_tree(graph, protocols.convergecast, senders)
    assert sorted(outputs[root]) == sorted(map(str, senders))


@graphs
async def test_divergecast_brings_the_roots_payload_to_all(graph):
    root, outputs = await along_tree(graph, protocols.divergecast, graph)
    assert set(outputs.values()) == {str(root)}


@graphs
@pytest.mark.parametrize("count", [0, 1, 4])
@pytest.mark.parametrize("few", [False, True])
async def test_a_broadcast_brings_all_payloads_to_all_in_one_order(graph, count, few):
    def broadcast_few(device, tree, send):
        return protocols.broadcast_few(device, tree, send, max_sources=max(1, count))

    senders = list(graph)[::-1][:count]
    _, outputs = await along_tree(graph, broadcast_few if few else protocols.broadcast_all, senders)
    (payloads,) = set(outputs.values())
    assert sorted(payloads) == sorted(map(str, senders))


@graphs
async def test_all_learn_the_topology(graph):
    result = await simulate(graph, protocols.learn_topology)
    (vertices,) = set(result.outputs.values())
    learned = nx.Graph({vertex.id: vertex.neighbours for vertex in vertices})
    assert nx.utils.graphs_equal(learned, nx.relabel_nodes(graph, result.ids))


async def test_the_casts_run_along_a_labeling_that_the_program_built_itself():
    graph = nx.path_graph(30)
    ids = (await simulate(graph, lambda device: device.sleep())).ids

    async def program(device):
        tree = protocols.Labeling(*device.input)
        gathered = await protocols.convergecast(device, tree, tree.label)
        return await protocols.divergecast(device, tree, gathered)

    inputs = {node: (node, ids.get(node - 1), ids[0]) for node in graph}
    result = await simulate(graph, program, inputs=inputs)
    assert set(result.outputs.values()) == {tuple(graph)}
