"""What is checked of a run's arguments, before it starts."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from math import ceil
from numbers import Integral
from typing import Any

from ..devices.terms import Terms
from .models.faults import Faults
from .models.model import Model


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


def terms_of(model: Model, channels: int, max_bytes: int | None) -> Terms:
    for name, value in {"channels": channels, "max_bytes": max_bytes}.items():
        is_whole = isinstance(value, Integral) and not isinstance(value, bool) and value >= 1
        if not is_whole and (value is not None or name == "channels"):
            raise ValueError(f"{name} cannot be {value!r}: give a whole number, 1 or more")
    return Terms(model.traits, int(channels), max_bytes and int(max_bytes))


def loss_of(model: Model, faults: Faults) -> float:
    """The largest chance, on any link, that a lone message is lost."""
    if not model.max_loss:
        return faults.max_loss
    return ceil(1e6 * (1 - (1 - model.max_loss) * (1 - faults.max_loss))) / 1e6
