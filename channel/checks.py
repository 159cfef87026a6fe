"""What is checked of a run's arguments, before it starts."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain
from math import ceil, inf
from numbers import Integral
from typing import Any

from ..devices.terms import Terms
from .mistakes.telling import tell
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


def require_faults(faults: Faults, graph: Any, model: Model) -> None:
    batteries = faults.battery if isinstance(faults.battery, Mapping) else ()
    named = (faults.crashes, faults.jammers, faults.wakes, faults.outages, batteries)
    require_nodes("faults", chain(*named), graph)
    for role, links, cure in (
        ("delivery", faults.delivery, "name two neighbours, the sender first"),
        ("contacts", faults.contacts, "add it to the graph, or leave it out"),
    ):
        for link in links:
            if link[0] == link[1] or not graph.has_edge(*link):
                raise ValueError(
                    f"{role} names the link {link!r}, which the graph does not have: {cure}"
                )
    require_still(faults, model)


def require_still(faults: Faults, model: Model) -> None:
    if faults.contacts and model.reaches_all:
        raise ValueError(
            f"the model {model.name} needs devices that stand still, and this run has contacts: "
            "choose another model, such as cd"
        )


def warn_of_unborn(faults: Faults) -> None:
    for node, crash in faults.crashes.items():
        if crash < (wake := faults.wakes.get(node, 0)):
            text = f"device {node!r} crashes in round {crash} and wakes in {wake}, so it never runs"
            tell("unborn", f"{text}: to bring one back, use outages (--outage NODE@A:B)", None)


def bound(true: Any, most: float = inf, **named: Any) -> Any:
    """What the devices are told: the truth, or the bound that is given under one of its names."""
    given = {name: told for name, told in named.items() if told is not None}
    if len(given) > 1:
        raise ValueError(f"{' and '.join(given)} are one bound: give only {next(iter(given))}")
    for name, told in given.items():
        if not true <= told <= most:
            cure = f"give {true:g} to {most}" if most < inf else f"this graph needs at least {true}"
            raise ValueError(f"{name}={told} is no upper bound: {cure}")
    return next(iter(given.values()), true)


def whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise ValueError(f"{name} cannot be {value!r}: give a whole number, {least} or more")
    return int(value)


def terms_of(model: Model, channels: int, max_bytes: int | None) -> Terms:
    limit = None if max_bytes is None else whole("max_bytes", max_bytes, 1)
    return Terms(model.traits, whole("channels", channels, 1), limit)


def loss_of(model: Model, faults: Faults) -> float:
    """The largest chance, on any link, that a lone message is lost."""
    if not model.max_loss:
        return faults.max_loss
    return ceil(1e6 * (1 - (1 - model.max_loss) * (1 - faults.max_loss))) / 1e6
