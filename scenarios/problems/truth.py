"""The right answers, computed on the whole graph. This shares no code with the reductions."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np

# networkx searches so many edges in less time and memory than SciPy takes to be imported.
_EDGES_BEFORE_SCIPY = 1_000_000


def true_diameter(graph: "nx.Graph[Any]") -> int:
    # networkx's own method of bounds. Twins defeat it, and two of a kind have
    # all the distances that more would.
    seen: Counter[frozenset[Any]] = Counter()
    kept = []
    for node, around in graph.adjacency():
        seen[twins := frozenset(around)] += 1
        if seen[twins] <= 2:
            kept.append(node)
    searches = _searches(graph, kept)
    at_least, at_most = np.zeros(len(kept)), np.full(len(kept), np.inf)
    central = True
    while at_most.max() > at_least.max():
        unsettled = np.flatnonzero(at_least < at_most)
        source = unsettled[at_least[unsettled].argmin() if central else at_most[unsettled].argmax()]
        distance = next(searches)(source)
        at_least = np.maximum(at_least, np.maximum(distance, distance.max() - distance))
        at_most = np.minimum(at_most, distance.max() + distance)
        central = not central
    return int(at_least.max())


def _searches(graph: "nx.Graph[Any]", kept: list[Any]) -> Iterator[Callable[[Any], Any]]:
    """Each gives the distances among the kept nodes, from the one at a place."""

    def search(place: Any) -> Any:
        distances = nx.single_source_shortest_path_length(graph, kept[place])
        return np.array([distances[node] for node in kept], float)

    yield from repeat(search, _EDGES_BEFORE_SCIPY // (graph.number_of_edges() + len(graph)))
    from scipy.sparse.csgraph import dijkstra

    from ..topologies.sparse import adjacency_matrix

    matrix = adjacency_matrix(graph, float, kept)
    yield from repeat(lambda place: dijkstra(matrix, indices=place))


def true_min_cut(graph: "nx.Graph[Any]") -> int:
    """A cut below the minimum degree has a node of any dominating set on each side (Matula)."""
    best = min(degree for _, degree in graph.degree)
    if best == 1 or nx.has_bridges(graph):
        return 1
    if best == 2:
        return 2
    dominating, covered = [], set[Any]()
    for node in sorted(graph, key=lambda node: -graph.degree[node]):
        if node not in covered:
            dominating.append(node)
            covered.update(graph[node])
    return min([best, *_flows(graph, dominating[0], dominating[1:])])


def true_st_cut(graph: "nx.Graph[Any]", source: Any, target: Any) -> int:
    return _flows(graph, source, [target])[0]


def _flows(graph: "nx.Graph[Any]", source: Any, targets: list[Any]) -> list[int]:
    from scipy.sparse.csgraph import maximum_flow

    from ..topologies.sparse import adjacency_matrix

    place = {node: place for place, node in enumerate(graph)}
    matrix = adjacency_matrix(graph, np.int32)
    return [int(maximum_flow(matrix, place[source], place[end]).flow_value) for end in targets]
