"""c(S), c′(S) and c″(S), and the cuts of G◇ and G• (Section 5).

The graph libraries are imported where they are used, so that a diameter does not wait for them.
"""

from collections import Counter
from typing import Any, TypeAlias

from ..errors import ProtocolError
from .components import Shape
from .skeleton import Skeleton, edges

# How many parallel edges join each pair of vertices, smaller vertex first.
Multigraph: TypeAlias = Counter[tuple[int, int]]


def inner_cut(shape: Shape) -> int:
    """c(S) or c″(S): the smallest cut of G⁺[S] that leaves its hubs on one side."""
    return _min_cut(_shape_graph(shape, merge_hubs=True))


def cut_between_hubs(shape: Shape) -> int:
    """c′(S): the smallest cut of G⁺[S] that parts u from v."""
    return _max_flow(_shape_graph(shape, merge_hubs=False), 0, 1)


def skeleton_min_cut(skeleton: Skeleton) -> int:
    """The least of the winners' inner cuts and the minimum cut of G◇ (Lemma 5.1)."""
    candidates = [inner_cut(winner.component.shape()) for winner in skeleton.winners()]
    if len(skeleton.core) > 1:  # one vertex has no cut
        candidates.append(_min_cut(_reduced_graph(skeleton)))
    if not candidates:
        raise ProtocolError("the graph that it learned has no edge")
    return min(candidates)


def skeleton_st_cut(skeleton: Skeleton) -> int:
    """The minimum s–t cut of G•."""
    ends = [[v.id for v in skeleton.core if v.mark == mark] for mark in ("source", "target")]
    if list(map(len, ends)) != [1, 1]:
        raise ProtocolError(
            f"it learned of {len(ends[0])} sources and {len(ends[1])} targets: "
            "one device needs the input 'source', and another 'target'"
        )
    return _max_flow(_reduced_graph(skeleton), ends[0][0], ends[1][0])


def _reduced_graph(skeleton: Skeleton) -> Multigraph:
    graph = Counter(edges(skeleton.core))
    for finding in skeleton.findings:
        if finding.total:
            graph[min(finding.hubs), max(finding.hubs)] += finding.total
    return graph


def _shape_graph(shape: Shape, merge_hubs: bool) -> Multigraph:
    return Counter(
        (0 if merge_hubs and a < shape.hubs else a, b)
        for a, around in enumerate(shape.neighbours)
        for b in around
        if a < b
    )


def _min_cut(graph: Multigraph) -> int:
    import rustworkx

    degrees: Counter[int] = Counter()
    for (a, b), count in graph.items():
        degrees[a] += count
        degrees[b] += count
    compiled: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    number = dict(zip(degrees, compiled.add_nodes_from(list(degrees)), strict=True))
    compiled.add_edges_from([(number[a], number[b], count) for (a, b), count in graph.items()])
    if not degrees or not rustworkx.is_connected(compiled):
        raise ProtocolError("the graph that it learned is not connected")
    # Stoer-Wagner is quadratic, and cuts of 1 and 2 rarely need it.
    bridges: set[Any] = rustworkx.bridges(compiled)
    if any(compiled.get_edge_data(a, b) == 1 for a, b in bridges):
        return 1
    if min(degrees.values()) == 2:
        return 2
    cut = rustworkx.stoer_wagner_min_cut(compiled, float)
    assert cut is not None
    return int(cut[0])


def _max_flow(graph: Multigraph, source: int, target: int) -> int:
    import networkx as nx

    network: nx.Graph[int] = nx.Graph()
    network.add_nodes_from((source, target))
    network.add_edges_from((a, b, {"capacity": count}) for (a, b), count in graph.items())
    return int(nx.maximum_flow_value(network, source, target, flow_func=nx.flow.edmonds_karp))
