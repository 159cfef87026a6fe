"""All that a medium knows of a run, checked before it starts."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .faults import Faults
from .step import Observer


@dataclass(frozen=True)
class Setting:
    adjacency: Mapping[Hashable, Collection[Hashable]]
    ids: Mapping[Hashable, int]
    detect: bool
    seed: int
    faults: Faults
    observers: Mapping[Any, Observer]

    @property
    def is_single_hop(self) -> bool:
        return all(len(around) == len(self.adjacency) - 1 for around in self.adjacency.values())

    def jammers_around(self, node: Hashable) -> list[Hashable]:
        around = self.adjacency[node]
        if len(self._jammers) < len(around):
            return [jammer for jammer in self._jammers if jammer in around]
        return [other for other in around if other in self.faults.jammers]

    @cached_property
    def _jammers(self) -> list[Hashable]:
        return [node for node in self.adjacency if node in self.faults.jammers]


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
