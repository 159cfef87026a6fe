"""What a graph is like, and whether the paper's method can help on it."""

from collections import Counter, defaultdict
from typing import Any

import networkx as nx
import rustworkx

from ...channel.clock.collector import collector_paused
from ...protocols.maths.components import component_type
from ...protocols.maths.constants import ceil_sqrt
from ...protocols.pipeline.groundwork import thresholds
from .clique import has_implied_links

Parts = tuple[set[str], list[tuple[int, set[str]]]]


def _compiled(graph: "nx.Graph[str]") -> "rustworkx.PyGraph[str, None]":
    """At n = 10,000, rustworkx tests planarity some 20 times as fast as networkx."""
    compiled: rustworkx.PyGraph[str, None] = rustworkx.PyGraph()
    number = dict(zip(graph, compiled.add_nodes_from(list(graph)), strict=True))
    for a, (_, around) in enumerate(graph.adjacency()):
        compiled.add_edges_from_no_data([(a, b) for b in map(number.__getitem__, around) if a < b])
    return compiled


def is_planar(graph: "nx.Graph[str]") -> bool:
    return graph.number_of_edges() <= 3 * len(graph) and rustworkx.is_planar(_compiled(graph))


def partition(graph: "nx.Graph[str]") -> Parts:
    """The paper's hubs, by its threshold √n, and each other component with its type."""
    return _partition(_compiled(graph))


def _partition(compiled: "rustworkx.PyGraph[str, None]") -> Parts:
    """Takes the hubs out of `compiled`."""
    names = compiled.nodes()
    q = ceil_sqrt(len(names))
    hubs = [node for node in range(len(names)) if compiled.degree(node) >= q]
    hubs_beside = defaultdict(list)
    for hub in hubs:
        for node in compiled.neighbors(hub):
            hubs_beside[node].append(hub)
    compiled.remove_nodes_from(hubs)
    components = []
    for members in rustworkx.connected_components(compiled):
        touched = {hub for node in members for hub in hubs_beside.get(node, ())}
        kind = component_type(len(members), len(touched), len(names))
        components.append((kind, {names[node] for node in members}))
    return {names[hub] for hub in hubs}, components


def roles_in_graph(graph: "nx.Graph[str]") -> dict[str, str]:
    hubs, components = partition(graph)
    roles = {node: f"type {kind}" for kind, members in components for node in members}
    return roles | dict.fromkeys(hubs, "hub")


def _structure(graph: "nx.Graph[str]") -> tuple[list[int], bool, Parts]:
    """The sizes of its components, whether it is planar, and its partition."""
    if has_implied_links(graph):
        return [len(graph)], False, (set(graph), [])
    compiled = _compiled(graph)
    sizes = sorted(map(len, rustworkx.connected_components(compiled)), reverse=True)
    return sizes, rustworkx.is_planar(compiled), _partition(compiled)


@collector_paused()
def survey(graph: "nx.Graph[str]") -> dict[str, Any]:
    """The figures of `radionet info`."""
    n, degrees = len(graph), dict(graph.degree)
    sizes, planar, (hubs, components) = _structure(graph)
    types = Counter(kind for kind, _ in components)
    in_type_3 = sum(len(members) for kind, members in components if kind == 3)
    max_degree = max(degrees.values())
    return {
        "format_version": 1,
        "format": graph.graph["format"],
        "n": n,
        "edges": sum(degrees.values()) // 2,
        "max_degree": max_degree,
        "min_degree": min(degrees.values()),
        "positions": len(nx.get_node_attributes(graph, "pos")),
        "quality": quality.describe() if (quality := graph.graph.get("quality")) else None,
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
    return (
        "The method applies: lean needs Õ(√n) energy here, where gather needs Õ(Δ). "
        "It pays once a hub has several hundred small components."
    )
