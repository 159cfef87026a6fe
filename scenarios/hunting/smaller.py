"""From a case to smaller ones. Each stays connected, and keeps what its options name."""

from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx

from ..common.text import brief
from ..running.node_inputs import named_inputs, read_inputs
from ..running.options import OPTIONS, READING
from ..topologies.loading import find_node
from ..topologies.written import write_out
from .candidates import part_of, renamed
from .cases import Case, defaults

_LONGEST_NAME = 30_000  # about what a command may hold on Windows
_NAMING_NODES = [name for name, field in OPTIONS.items() if (field.title or "").startswith("NODE")]


def moved(case: Case, graph: "nx.Graph[str]", spec: str, nodes: "nx.Graph[str]") -> Case | None:
    """The case, whose `graph` gives way to `spec` with these `nodes`.

    A fault or an input goes with its node. None if that takes away a role, such as the only source.
    """
    options = case.options
    changes: dict[str, Any] = defaults(READING)
    for name in _NAMING_NODES:
        entries = (_by_name(entry, name, graph) for entry in getattr(options, name))
        changes[name] = tuple(entry for node, entry in entries if node in nodes)
    if options.inputs is None:
        return case.changed(graph=spec, **changes)
    if case.inputs is None:
        inputs = read_inputs(options.inputs, graph)
    else:
        inputs = named_inputs(case.inputs, graph, "inputs")
    kept = {node: value for node, value in inputs.items() if node in nodes}
    if _roles(inputs, len(graph)) - {brief(value) for value in kept.values()}:
        return None
    is_whole = (
        len(kept) == len(inputs)
        and case.inputs is None
        and not nx.get_node_attributes(graph, "file_id")
    )
    return Case(options, None if is_whole else kept).changed(graph=spec, **changes)


def _by_name(entry: str, option: str, graph: "nx.Graph[str]") -> tuple[str, str]:
    """An entry's node, and the entry with that node's name in place of its id in a file."""
    name, at, rest = entry.rpartition("@") if "@" in str(OPTIONS[option].title) else (entry, "", "")
    node = find_node(graph, name, option)
    return node, node + at + rest


def _roles(inputs: Mapping[str, Any], n: int) -> set[str]:
    """The values of the inputs, unless most nodes have one of their own, as with weights."""
    values = {brief(value) for value in inputs.values() if value is not None}
    return values if len(values) <= max(2, n / 2) else set()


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
