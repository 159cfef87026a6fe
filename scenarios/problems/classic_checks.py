"""The outside view of the classic protocols: each one's answer, check and metrics."""

from collections import Counter
from collections.abc import Iterable
from hashlib import blake2b
from statistics import fmean
from typing import Any

import networkx as nx

from ...channel import Result
from ..common.text import brief
from ..topologies.clique import is_complete
from .common import Graph, verdict
from .truth import true_diameter


def _share(truths: Iterable[Any]) -> float:
    return fmean([bool(truth) for truth in truths] or [1])


def informed(graph: Graph, result: Result[Any]) -> int:
    return sum(output is not None for output in result.outputs.values())


def check_flood(graph: Graph, result: Result[Any]) -> None:
    sent = set(result.inputs.values())
    wrong = {
        node: "never got the message" if got is None else f"got {brief(got)}, which nobody sent"
        for node, got in result.outputs.items()
        if got not in sent
    }
    verdict(None, wrong)


def measure_flood(graph: Graph, result: Result[Any]) -> dict[str, float]:
    return {"informed": informed(graph, result) / len(graph)}


def _distances(graph: Graph, result: Result[Any]) -> dict[str, int]:
    sources = list(result.inputs)
    if is_complete(graph):
        return dict.fromkeys(graph, 1) | dict.fromkeys(sources, 0)
    return {node: d for d, layer in enumerate(nx.bfs_layers(graph, sources)) for node in layer}


def deepest(graph: Graph, result: Result[int | None]) -> int:
    return max(distance or 0 for distance in result.outputs.values())


def check_bfs(graph: Graph, result: Result[int | None]) -> Any:
    truth = _distances(graph, result)
    wrong = {
        node: f"found the distance {found}, not {truth[node]}"
        for node, found in result.outputs.items()
        if found != truth[node]
    }
    return verdict(max(truth[node] for node in result.outputs), wrong)


def measure_bfs(graph: Graph, result: Result[int | None]) -> dict[str, float]:
    truth = _distances(graph, result)
    exact = _share(found == truth[node] for node, found in result.outputs.items())
    return {"exact": exact, "depth": deepest(graph, result)}


def check_approximation(graph: Graph, result: Result[int], method: str) -> Any:
    truth = true_diameter(graph)
    least = 2 * truth // 3 if method == "sampling" else (truth + 1) // 2
    wrong = {
        node: f"answered {found}, which is not from {least} to the diameter {truth}"
        for node, found in result.outputs.items()
        if not least <= found <= truth
    }
    return verdict(truth, wrong)


def measure_approximation(graph: Graph, result: Result[int]) -> dict[str, float]:
    return {"of_diameter": min(result.outputs.values()) / (true_diameter(graph) or 1)}


def pairs(graph: Graph, result: Result[int | None]) -> int:
    return informed(graph, result) // 2


def _linked_within(graph: Graph, nodes: list[str]) -> dict[str, str]:
    """Each of these nodes that is next to another of them, with that one."""
    among = set(nodes)
    pairs = (
        (node, next((other for other in graph[node] if other in among), None)) for node in nodes
    )
    return {node: other for node, other in pairs if other is not None}


def check_matching(graph: Graph, result: Result[int | None]) -> None:
    outputs, by_id = result.outputs, {id: node for node, id in result.ids.items()}
    free = _linked_within(graph, [node for node, partner in outputs.items() if partner is None])
    wrong = {node: f"is unmatched, like its neighbour {other!r}" for node, other in free.items()}
    for node, partner in outputs.items():
        if partner is not None and by_id.get(partner) not in graph[node]:
            wrong[node] = f"chose the ID {brief(partner)}, which is no neighbour's"
        elif partner is not None and outputs.get(by_id[partner]) != result.ids[node]:
            wrong[node] = f"chose {by_id[partner]!r}, which did not choose it"
    verdict(None, wrong)


def measure_matching(graph: Graph, result: Result[int | None]) -> dict[str, float]:
    return {"matched": informed(graph, result) / len(graph)}


def members(graph: Graph, result: Result[bool]) -> int:
    return sum(result.outputs.values())


def check_independent(graph: Graph, result: Result[bool]) -> None:
    members = [node for node, is_member in result.outputs.items() if is_member]
    clashes = _linked_within(graph, members)
    verdict(
        None, {node: f"is a member, like {other!r} next to it" for node, other in clashes.items()}
    )
    covered = {other for node in members for other in (node, *graph[node])}
    left_out = [node for node in result.outputs if node not in covered]
    verdict(None, dict.fromkeys(left_out, "is no member, and next to none"))


def measure_independent(graph: Graph, result: Result[bool]) -> dict[str, float]:
    return {"members": members(graph, result) / len(graph)}


def frame(graph: Graph, result: Result[int]) -> int:
    return max(result.outputs.values()) + 1


def check_slots(graph: Graph, result: Result[int]) -> None:
    slots, wrong = result.outputs, {}
    for listener in graph:
        around = [node for node in (listener, *graph[listener]) if node in slots]
        uses = Counter(slots[node] for node in around)
        for node in around:
            if uses[slots[node]] > 1:
                wrong[node] = f"shares the slot {slots[node]} with another around {listener!r}"
    verdict(None, wrong)


def measure_slots(graph: Graph, result: Result[int]) -> dict[str, float]:
    dead = Counter(other for node in result.deaths for other in (node, *graph[node]))
    least = max(degree + 1 - dead[node] for node, degree in graph.degree)
    return {"slots": frame(graph, result), "over_least": frame(graph, result) / least}


def links_heard(graph: Graph, result: Result[frozenset[int]]) -> int:
    return sum(map(len, result.outputs.values()))


def check_discovery(graph: Graph, result: Result[frozenset[int]], slots: int | None) -> None:
    """With `slots` given, to miss a neighbour is no fault."""
    by_id, wrong = {id: node for node, id in result.ids.items()}, {}
    for node, found in result.outputs.items():
        if any(by_id.get(other) not in graph[node] for other in found):
            wrong[node] = "names a device that is not its neighbour"
        elif slots is None and len(found) < len(graph[node]):
            wrong[node] = f"found {len(found)} of its {len(graph[node])} neighbours"
    verdict(None, wrong)


def measure_discovery(graph: Graph, result: Result[frozenset[int]]) -> dict[str, float]:
    links = 2 * graph.number_of_edges()
    return {"found": links_heard(graph, result) / links if links else 1}


def measure_election(graph: Graph, result: Result[int]) -> dict[str, float]:
    return {"leaders": len(set(result.outputs.values()))}


def link_weight(first: int, second: int) -> int:
    """From 0 to 65,535, as if drawn at random. Both ends can work it out from their IDs."""
    return int.from_bytes(blake2b(b"%d %d" % (first, second), digest_size=2).digest())


def _to_parents(result: Result[int | None]) -> list[list[int]]:
    outputs = result.outputs.items()
    return [sorted((result.ids[node], parent)) for node, parent in outputs if parent is not None]


def tree_weight(graph: Graph, result: Result[int | None]) -> int:
    return sum(link_weight(*ends) for ends in _to_parents(result))


def check_tree(graph: Graph, result: Result[int | None]) -> Any:
    """With ties ordered by the IDs there is one such tree, and the devices choose only its root."""
    ids, ranked = result.ids, nx.empty_graph(result.ids.values())
    links = (sorted((ids[a], ids[b])) for a, b in graph.edges)
    for rank, (_, a, b) in enumerate(sorted((link_weight(a, b), a, b) for a, b in links)):
        ranked.add_edge(a, b, rank=rank)
    tree = nx.minimum_spanning_tree(ranked, "rank")
    root = min(result.outputs, key=lambda node: result.outputs[node] is not None)
    parents = dict(nx.bfs_predecessors(tree, ids[root]))
    wrong = {
        node: f"has the parent {parent}, not {parents.get(ids[node])}, with {root!r} as the root"
        for node, parent in result.outputs.items()
        if parent != parents.get(ids[node])
    }
    # As in the answer, a device that died has no link to its parent.
    ends = (sorted((ids[node], parents[ids[node]])) for node in result.outputs if node != root)
    return verdict(sum(link_weight(*pair) for pair in ends), wrong)


def measure_tree(graph: Graph, result: Result[int | None]) -> dict[str, float]:
    return {"mean_weight": tree_weight(graph, result) / max(1, len(_to_parents(result)))}
