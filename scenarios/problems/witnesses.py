"""What a diameter or a cut looks like. Devices learn only its size, so the observer finds one.

It is a true one, even where the devices' answer is wrong or an estimate. Only a report asks for
it, so SciPy is imported late.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ..storage.records import RunResult
from ..topologies.loading import find_node


class Witness(NamedTuple):
    """A `path`, or else one `side` of a cut, with the two `ends` that it had to part."""

    path: Sequence[str] = ()
    side: Collection[str] = ()
    ends: Sequence[str] = ()


def of_diameter(graph: "nx.Graph[str]", result: RunResult, skeleton: Collection[str]) -> Witness:
    if result.correct and skeleton:  # its distances are the network's
        graph = graph.copy()  # a subgraph's order would differ from process to process
        graph.remove_nodes_from([node for node in graph if node not in skeleton])
    return Witness(path=longest_shortest_path(graph, result.expected))


def of_min_cut(graph: "nx.Graph[str]", result: RunResult, skeleton: Collection[str]) -> Witness:
    return Witness(side=side_of_minimum_cut(graph, result.expected))


def of_st_cut(graph: "nx.Graph[str]", result: RunResult, skeleton: Collection[str]) -> Witness:
    ends = [find_node(graph, str(result.params[end]), end) for end in ("source", "target")]
    return Witness(side=side_of_source(graph, *ends), ends=ends)


def longest_shortest_path(graph: "nx.Graph[str]", diameter: int) -> list[str]:
    """Empty if no two nodes are so far apart."""
    from scipy.sparse.csgraph import dijkstra

    from ..topologies.sparse import adjacency_matrix

    nodes, matrix = list(graph), adjacency_matrix(graph, float)
    at_least, at_most = np.zeros(len(nodes)), np.full(len(nodes), np.inf)
    while len(hopeful := np.flatnonzero(at_most >= diameter)):
        source = hopeful[at_least[hopeful].argmax()]
        distance = dijkstra(matrix, indices=source)
        if distance.max() >= diameter:
            ends = nodes[source], nodes[distance.argmax()]
            return nx.shortest_path(graph, *ends) if distance.max() == diameter else []
        at_least = np.maximum(at_least, distance)
        at_most = np.minimum(at_most, distance.max() + distance)
    return []


def side_of_minimum_cut(graph: "nx.Graph[str]", size: int) -> set[str]:
    """Empty if no cut has that many edges."""
    if size == 1:  # a bridge between two parts tells more than a lone node
        bridges: Any = nx.bridges(graph)
        for a, b in bridges:
            if min(graph.degree[a], graph.degree[b]) > 1:
                return set(nx.node_connected_component(nx.restricted_view(graph, [], [(a, b)]), a))
    for node, degree in graph.degree:
        if degree == size:
            return {node}
    # A cut below the minimum degree has a node of any dominating set on each side.
    dominating, covered = [], set[str]()
    for node in sorted(graph, key=lambda node: -graph.degree[node]):
        if node not in covered:
            dominating.append(node)
            covered.update(graph[node])
    cuts = _cuts(graph, dominating[0], dominating[1:])
    return next((side for found, side in cuts if found == size), set())


def side_of_source(graph: "nx.Graph[str]", source: str, target: str) -> set[str]:
    return next(_cuts(graph, source, [target]))[1]


def _cuts(
    graph: "nx.Graph[str]", source: str, targets: list[str]
) -> Iterator[tuple[int, set[str]]]:
    """For each target, the size of a least cut and the source's side of it."""
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    from ..topologies.sparse import adjacency_matrix

    nodes, matrix = list(graph), adjacency_matrix(graph, np.int32)
    start = nodes.index(source)
    for target in targets:
        flow = maximum_flow(matrix, start, nodes.index(target))
        spare: Any = matrix - flow.flow
        spare.eliminate_zeros()
        reached = breadth_first_order(spare, start, return_predecessors=False)
        yield int(flow.flow_value), {nodes[at] for at in reached}
