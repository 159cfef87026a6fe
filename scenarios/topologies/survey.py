"""What a graph is like, and whether the paper's method can help on it."""

from collections import Counter
from typing import Any

import networkx as nx

from ...protocols.constants import ceil_sqrt
from ...protocols.maths.components import component_type
from ...protocols.pipeline.lean import thresholds


def is_planar(graph: "nx.Graph[str]") -> bool:
    import rustworkx

    if graph.number_of_edges() > max(3, 3 * len(graph) - 6):
        return False
    # At n = 10,000 this is some 20 times as fast as networkx's test.
    compiled: rustworkx.PyGraph[str, None] = rustworkx.PyGraph()
    number = dict(zip(graph, compiled.add_nodes_from(list(graph)), strict=True))
    compiled.add_edges_from_no_data([(number[a], number[b]) for a, b in graph.edges])
    return rustworkx.is_planar(compiled)


def partition(graph: "nx.Graph[str]") -> tuple[set[str], list[tuple[int, set[str]]]]:
    """The paper's hubs, by its threshold √n, and each other component with its type."""
    hubs = {node for node, degree in graph.degree if degree >= ceil_sqrt(len(graph))}
    low = graph.copy()
    low.remove_nodes_from(hubs)
    components = []
    for members in nx.connected_components(low):
        touched = {other for node in members for other in graph[node] if other in hubs}
        components.append((component_type(len(members), len(touched), len(graph)), members))
    return hubs, components


def roles_in_graph(graph: "nx.Graph[str]") -> dict[str, str]:
    hubs, components = partition(graph)
    roles = {node: f"type {kind}" for kind, members in components for node in members}
    return roles | dict.fromkeys(hubs, "hub")


def survey(graph: "nx.Graph[str]") -> dict[str, Any]:
    """The figures of `radionet info`."""
    n, degrees = len(graph), dict(graph.degree)
    hubs, components = partition(graph)
    types = Counter(kind for kind, _ in components)
    in_type_3 = sum(len(members) for kind, members in components if kind == 3)
    sizes = sorted(map(len, nx.connected_components(graph)), reverse=True)
    max_degree, planar = max(degrees.values()), is_planar(graph)
    return {
        "format_version": 1,
        "format": graph.graph["format"],
        "n": n,
        "edges": graph.number_of_edges(),
        "max_degree": max_degree,
        "min_degree": min(degrees.values()),
        "positions": len(nx.get_node_attributes(graph, "pos")),
        "connected": len(sizes) == 1,
        "components": len(sizes),
        "component_sizes": sizes,
        "planar": planar,
        "hub_degree": ceil_sqrt(n),
        "hubs": sorted(hubs, key=lambda node: (-degrees[node], node)),
        "components_by_type": {str(kind): types[kind] for kind in (1, 2, 3)},
        "nodes_in_type_3": in_type_3,
        "outlook": _outlook(len(sizes) == 1, max_degree, bool(hubs), planar),
        "notes": graph.graph["notes"],
    }


def _outlook(connected: bool, max_degree: int, has_hubs: bool, planar: bool) -> str:
    if not connected:
        return "It is disconnected, so a run needs --largest-component."
    if not thresholds(max_degree):
        return "No saving: Δ is so small that gathering the whole graph is cheapest, as lean will."
    if not has_hubs:
        return "Little saving: no degree reaches √n, so gathering already costs Õ(√n) energy."
    if not planar:
        return "lean is exact here and may save energy, but its Õ(√n) bound needs a small genus."
    return "The method applies: lean needs Õ(√n) energy here, where gather needs Õ(Δ)."
