"""The graphs that a hunt tries, and how it shares its runs among them."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from math import ceil, sqrt
from random import Random
from typing import Any

import networkx as nx

from ..topologies.families import FAMILIES
from ..topologies.written import write_out

ATLAS_UP_TO = 7
_SMALL_SHARE = 0.6
_FIRST_PASS, _GROWTH = 60, 4
# The random families come more often, since each time they are another graph.
_LARGER = (
    *("star", "gnp", "path", "disc", "cycle", "tree", "clique", "gnp:p=0.5", "grid", "hubs"),
    *("wheel", "gnp", "k2n", "disc", "apollonian", "tree", "scale-free", "k3n", "torus", "hard"),
)


@dataclass(eq=False)
class Source:
    """Names a graph whenever it is asked. One of the atlas `is_one_shape`, under any names."""

    draw: Callable[[Random], str]
    is_one_shape: bool = False
    has_run: bool = False


@dataclass
class Shelf:
    """The sources of graphs of one size, which take turns. One that is refused is removed."""

    weight: float
    sources: deque[Source] = field(default_factory=deque)


@cache
def atlas(n: int) -> "list[nx.Graph[int]]":
    """Every connected graph of n nodes, sparse ones first."""
    return [graph for graph in _whole_atlas() if len(graph) == n and nx.is_connected(graph)]


_whole_atlas = cache(nx.graph_atlas_g)


def all_graphs(up_to: int, most_edges: int | None = None) -> list[Shelf]:
    """Those of the atlas, and then the families. `most_edges` limits those of the largest size."""
    shelves = []
    for n in range(1, min(up_to, ATLAS_UP_TO) + 1):
        shapes = atlas(n)
        if n == up_to and most_edges is not None:
            shapes = [graph for graph in shapes if graph.number_of_edges() <= most_edges]
        # Mixed, so that a hunt with few runs still gets dense graphs.
        shapes = Random(n).sample(shapes, len(shapes)) if n > 5 else shapes
        sources = [Source(partial(_shuffled, graph), True) for graph in shapes]
        if n > 2:  # for what needs positions
            sources.append(Source(partial(_of_family, "disc", n)))
        shelves.append(Shelf(sqrt(len(shapes) + 1), deque(sources)))
    sizes = list(_sizes(ATLAS_UP_TO + 1, up_to))
    weight = sum(shelf.weight for shelf in shelves) * (1 / _SMALL_SHARE - 1) / (len(sizes) or 1)
    for place, n in enumerate(sizes):
        names = deque(name for name in _LARGER if n >= FAMILIES[name.partition(":")[0]].min_n)
        names.rotate(-3 * place)
        sources = [Source(partial(_of_family, name, n)) for name in names]
        shelves.append(Shelf(weight, deque(sources)))
    return shelves


def parts_of(graph: "nx.Graph[str]", up_to: int) -> list[Shelf]:
    """Connected parts of this graph."""
    sizes = _sizes(2, min(up_to, len(graph) - 1))
    # Several sources, so that a few refusals do not end a size.
    return [Shelf(1, deque(Source(partial(_part, graph, n)) for _ in range(50))) for n in sizes]


def covered(shelves: list[Shelf]) -> int:
    """Up to how many nodes every connected graph has been run."""
    for n, shelf in enumerate(shelves[:ATLAS_UP_TO], 1):
        if sum(each.is_one_shape and each.has_run for each in shelf.sources) < len(atlas(n)):
            return n - 1
    return len(shelves[:ATLAS_UP_TO])


def _sizes(least: int, most: int) -> Iterator[int]:
    """Each up to 32, and then ever fewer."""
    is_any = least <= most
    while least < most:
        yield least
        least = least + 1 if least < 32 else ceil(least * 1.2)
    if is_any:
        yield most


def _shuffled(graph: "nx.Graph[int]", rng: Random) -> str:
    """Under other names each time, since a node that an option names should be anywhere."""
    names = dict(zip(graph, map(str, rng.sample(range(len(graph)), len(graph))), strict=True))
    return write_out(renamed(graph, dict(sorted(names.items(), key=lambda pair: pair[1]))))


def renamed(graph: "nx.Graph[Any]", names: dict[Any, str]) -> "nx.Graph[str]":
    """The nodes that have new `names`, in that order."""
    copy: nx.Graph[str] = nx.Graph()
    copy.add_nodes_from((name, graph.nodes[node]) for node, name in names.items())
    copy.add_edges_from((names[a], names[b]) for a, b in graph.edges(names) if b in names)
    return copy


def part_of(graph: "nx.Graph[str]", nodes: Iterable[str]) -> "nx.Graph[str]":
    """Unlike networkx's subgraph, this keeps the order of the nodes."""
    kept = set(nodes)
    part = renamed(graph, {node: node for node in graph if node in kept})
    part.graph.update(graph.graph)
    return part


def _of_family(family: str, n: int, rng: Random) -> str:
    name, _, options = family.partition(":")
    n -= {"k2n": 2, "k3n": 3}.get(name, 0)
    seed = f",seed={rng.randrange(10**6)}" if "seed" in FAMILIES[name].options else ""
    return f"{name}:n={n}{options and ','}{options}{seed}"


def _part(graph: "nx.Graph[str]", n: int, rng: Random) -> str:
    chosen: set[str] = set()
    border = [rng.choice(list(graph))]
    while len(chosen) < n:
        node = border.pop(rng.randrange(len(border)))
        if node not in chosen:
            chosen.add(node)
            border += graph[node]
    return write_out(part_of(graph, chosen))


def in_turn(shelves: list[Shelf], runs: int) -> Iterator[Shelf]:
    """A shelf for each run. Each pass goes from small to large, and is longer than the last.

    So a fault of large graphs does not wait for all seeds of the small ones.
    """
    length = _FIRST_PASS
    while runs and (shelves := [shelf for shelf in shelves if shelf.sources]):
        length, total = min(length, runs), sum(shelf.weight for shelf in shelves)
        share, given = 0.0, 0
        for shelf in shelves:
            share += shelf.weight / total
            while given < round(share * length):
                given += 1
                if shelf.sources:
                    yield shelf
                    runs -= bool(shelf.sources)  # or else all were refused, and nothing ran
        length *= _GROWTH
