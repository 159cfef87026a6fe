"""What is checked of a run's arguments, before it starts."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any


def read_adjacency(graph: Any) -> dict[Hashable, Collection[Hashable]]:
    """Each node's neighbours, without loops or repeats."""
    if not hasattr(graph, "adjacency"):
        raise TypeError(f"the graph must be a networkx graph, not a {type(graph).__name__}")
    if graph.is_directed():
        raise ValueError("radio links go both ways: pass graph.to_undirected()")
    if not len(graph):
        raise ValueError("the graph has no nodes: give it at least one")
    return {
        node: dict.fromkeys(other for other in around if other != node)
        if node in around
        else around
        for node, around in graph.adjacency()
    }


def require_nodes(role: str, named: Iterable[Hashable], nodes: Mapping[Hashable, Any]) -> None:
    for node in named:
        if node not in nodes:
            example = next(iter(nodes))
            raise ValueError(
                f"{role} names {node!r}, which is not a node: the graph's look like {example!r}"
            )


def require_links(links: Iterable[tuple[Any, Any]], graph: Any) -> None:
    for sender, listener in links:
        if sender == listener or not graph.has_edge(sender, listener):
            raise ValueError(
                f"delivery names the link {(sender, listener)!r}, which the graph does not have: "
                "name two neighbours, the sender first"
            )
