"""From a case to smaller ones. Each stays connected, and keeps what its options name."""

from collections.abc import Collection, Iterator
from typing import Any

import networkx as nx

from ..running.node_inputs import named_inputs, read_inputs
from ..running.options import OPTIONS, READING
from ..topologies.loading import find_node
from ..topologies.written import write_out
from .candidates import part_of, renamed
from .cases import Case, defaults

_LONGEST_NAME = 30_000  # about what a command may hold on Windows
_NAMING_NODES = [name for name, field in OPTIONS.items() if (field.title or "").startswith("NODE")]


def moved(case: Case, spec: str, nodes: Collection[str], *, is_part: bool) -> Case:
    """The case on the graph of this name, which has these `nodes`.

    A fault goes with its node. So does an input, if this `is_part` of a graph that was given.
    """
    options, graph, inputs = case.options, case.graph, case.inputs
    changes = defaults(READING) | {"graph": spec}
    for name in _NAMING_NODES:
        entries = (_by_name(entry, name, graph) for entry in getattr(options, name))
        changes[name] = tuple(entry for node, entry in entries if node in nodes)
    if is_part and options.inputs is not None:
        inputs = {node: value for node, value in _inputs(case).items() if node in nodes}
    return Case(options, inputs).changed(**changes)


def _inputs(case: Case) -> dict[str, Any]:
    if case.inputs is not None:
        return named_inputs(case.inputs, case.graph, "inputs")
    return {} if case.options.inputs is None else read_inputs(case.options.inputs, case.graph)


def named_nodes(case: Case) -> set[str]:
    """Those of its options, inputs and parameters."""
    options, graph = case.options, case.graph
    entries = ((entry, name) for name in _NAMING_NODES for entry in getattr(options, name))
    values = (v if isinstance(v, list | tuple) else [v] for v in options.params.values())
    return {
        *(_by_name(entry, name, graph)[0] for entry, name in entries),
        *(each for value in values for each in value if isinstance(each, str)),
        *_inputs(case),
    }


def without_gaps(graph: "nx.Graph[str]", kept: Collection[str]) -> "nx.Graph[str]":
    """Numbered from 0 like all graphs of the search, since a scenario may count on its node "0".

    As few nodes as possible get a new name, and none of those that are `kept`.
    """
    usual = dict.fromkeys(map(str, range(len(graph))))
    free = (name for name in usual if name not in graph)
    return renamed(graph, {v: v if v in usual or v in kept else next(free) for v in graph})


def _by_name(entry: str, option: str, graph: "nx.Graph[str]") -> tuple[str, str]:
    """An entry's node, and the entry with that node's name in place of its id in a file."""
    name, at, rest = entry.rpartition("@") if "@" in str(OPTIONS[option].title) else (entry, "", "")
    node = find_node(graph, name, option)
    return node, node + at + rest


def smaller(
    graph: "nx.Graph[str]", centre: str | None, may_merge: bool
) -> Iterator["nx.Graph[str]"]:
    """Large steps first, and those first that spare the `centre`."""
    first = centre if centre is not None and centre in graph else next(iter(graph))
    nodes = list(nx.single_source_shortest_path_length(graph, first))[::-1]
    for dropped in _chunks(nodes):
        rest = part_of(graph, set(nodes).difference(dropped))
        pieces = sorted(nx.connected_components(rest), key=lambda p: (first not in p, -len(p)))
        yield from (part_of(rest, piece) for piece in pieces[:2])
    for a, b in graph.edges if may_merge else ():  # the only way to shorten a cycle
        merged = part_of(graph, set(graph) - {b})
        merged.add_edges_from((a, other) for other in graph[b] if other != a)
        yield merged
    bridges = {frozenset(link) for link in nx.bridges(graph)}
    for links in _chunks([link for link in graph.edges if frozenset(link) not in bridges]):
        thinner = part_of(graph, graph)
        thinner.remove_edges_from(links)
        if nx.is_connected(thinner):
            yield thinner


def _chunks(items: list[Any]) -> Iterator[list[Any]]:
    """Halves, then quarters, and so on to single ones."""
    size = len(items)
    while size > 1:
        size = (size + 1) // 2
        yield from (items[start : start + size] for start in range(0, len(items), size))


def plainer(graph: "nx.Graph[str]", present: str, may_rename: bool) -> Iterator["nx.Graph[str]"]:
    """The same links, in the order of the length of their ``edges:``, up to the `present` one.

    Some lack the positions, the ratios or the contacts.
    """
    order = list(nx.dfs_preorder_nodes(graph, min(graph, key=graph.degree.__getitem__)))
    names = {node: str(place) if may_rename else node for place, node in enumerate(order)}
    found = {}
    for kept in ((), ("quality",), ("contacts",), ("pos",), ("pos", "quality", "contacts")):
        for each in (renamed(graph, names), part_of(graph, graph)):
            each.graph = {key: value for key, value in graph.graph.items() if key in kept}
            for _, attributes in () if "pos" in kept else each.nodes(data=True):
                attributes.clear()
            found[write_out(each)] = each
    for name in sorted(found, key=len):
        if name == present or len(name) > _LONGEST_NAME:
            return
        yield found[name]


def outline(graph: "nx.Graph[str]") -> tuple[Any, ...]:
    """The same for graphs of one shape, and seldom for others."""
    degree = dict(graph.degree)
    return tuple(sorted(tuple(sorted(degree[v] for v in graph[u])) for u in graph))
