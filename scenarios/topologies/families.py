"""Seeded graph families, written ``name:n=1000,seed=2``."""

from collections.abc import Callable
from functools import partial
from math import isfinite, isqrt, log, pi, sqrt
from random import Random
from typing import Any, NamedTuple

import networkx as nx

from ..common.errors import InputError, suggest
from .clique import link_all
from .draft import Draft
from .hub_graphs import disjointness_graph, hard_graph, hub_graph, torus_with_hubs
from .moving.waypoint import random_waypoints
from .numbers import is_whole, number
from .ranges import link_within

_GNP_PATIENCE = 10**6  # nodes and edges that may be drawn in vain


class Family(NamedTuple):
    build: Callable[..., "nx.Graph[int]"]
    summary: str
    min_n: int = 1
    options: tuple[str, ...] = ()
    edges: Callable[[int], int] = lambda n: n  # about the least, for n nodes


def _grid(n: int) -> "nx.Graph[int]":
    width = isqrt(n - 1) + 1
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from((v, {"pos": (v % width, v // width)}) for v in range(n))
    graph.add_edges_from((v - 1, v) for v in range(n) if v % width)
    graph.add_edges_from((v - width, v) for v in range(width, n))
    return graph


def _apollonian(n: int, seed: int) -> "nx.Graph[int]":
    rng, faces = Random(seed), [(0, 1, 2)]
    graph: nx.Graph[int] = nx.cycle_graph(3)
    for new in range(3, n):
        place = rng.randrange(len(faces))
        a, b, c = faces[place]
        graph.add_edges_from([(a, new), (b, new), (c, new)])
        faces[place] = (a, b, new)
        faces += [(a, c, new), (b, c, new)]
    return graph


def _tree(n: int, seed: int) -> "nx.Graph[int]":
    rng = Random(seed)
    code = [rng.randrange(n) for _ in range(n - 2)]
    graph: nx.Graph[int] = nx.from_prufer_sequence(code) if n > 1 else nx.empty_graph(1)
    return graph


def _within_range(
    build: Callable[[float], Draft], first: float, given: float | None
) -> "nx.Graph[Any]":
    """Without a given range, start at the first and widen until connected."""
    reach = given or first
    while not (graph := build(reach).finish("family")).graph["connected"] and not given:
        reach *= 1.1
    graph.graph["disc_range"] = reach
    return graph


def _unit_disc(n: int, seed: int, **options: float) -> "nx.Graph[int]":
    rng = Random(seed)
    points = [(rng.random(), rng.random()) for _ in range(n)]

    def build(reach: float) -> Draft:
        draft = Draft("disc")
        for key, point in enumerate(points):
            draft.node(key, None, point)
        link_within(points, reach, draft)
        return draft

    threshold = sqrt(log(n + 1) / (pi * n))  # of connectivity
    return _within_range(build, threshold, options.get("range"))


def _waypoint(
    n: int, seed: int, speed: float = 0.001, rounds: int = 1000, **options: float
) -> "nx.Graph[int]":
    build = partial(random_waypoints, n, seed, speed, rounds)
    return _within_range(build, sqrt(2 * log(n + 1) / (pi * n)), options.get("range"))


def _connected_gnp(n: int, seed: int, p: float | None = None) -> "nx.Graph[int]":
    """Drawn again until it is connected. The default p is twice the threshold for that."""
    enough = min(1, 2 * log(n + 1) / n)
    p = enough if p is None else p
    rng, draft, edges = Random(seed), Draft(f"gnp:n={n},p={p:g}"), int(p * n * (n - 1) / 2)
    draft.expect(n, edges)
    for _ in range(_GNP_PATIENCE // (n + edges + 20) + 3):
        graph: nx.Graph[int] = nx.fast_gnp_random_graph(n, p, rng)
        if nx.is_connected(graph):
            return graph
    draft.fail(f"such a graph is hardly ever connected: give a larger p, such as {enough:.2g}")


SEED = ("seed",)
FAMILIES = {
    "hubs": Family(hub_graph, "planar, 3 to 5 hubs of degree Θ(n)", 20, ("seed", "bridgeless")),
    "hard": Family(hard_graph, "planar, √n/2 hubs, varied components near √n in size", 20, SEED),
    "disjointness": Family(
        disjointness_graph, "planar, the √n lower bound's graphs", 16, ("seed", "meet")
    ),
    "path": Family(nx.path_graph, "a line"),
    "cycle": Family(nx.cycle_graph, "a ring", 3),
    "star": Family(lambda n: nx.star_graph(n - 1), "one hub and n - 1 leaves"),
    "grid": Family(_grid, "a square grid; the last row may be short", edges=lambda n: 2 * n),
    "wheel": Family(nx.wheel_graph, "one hub inside a ring", 4, edges=lambda n: 2 * n),
    "tree": Family(_tree, "a uniformly random tree", 1, SEED),
    "k2n": Family(
        lambda n: nx.complete_bipartite_graph(2, n),
        "K_{2,n}: hubs 0 and 1, n others",
        edges=lambda n: 2 * n,
    ),
    "k3n": Family(
        lambda n: nx.complete_bipartite_graph(3, n),
        "K_{3,n}: hubs 0 to 2, n others",
        edges=lambda n: 3 * n,
    ),
    "apollonian": Family(_apollonian, "a random planar triangulation", 3, SEED, lambda n: 3 * n),
    "torus": Family(torus_with_hubs, "nine hubs on a torus, genus 1", 9, SEED),
    "disc": Family(_unit_disc, "unit disc graph in the unit square", 1, ("seed", "range")),
    "waypoint": Family(
        _waypoint, "disc, with nodes that move", 1, ("seed", "range", "speed", "rounds")
    ),
    "clique": Family(lambda n: link_all(nx.empty_graph(n)), "all pairs linked: a single hop"),
    "scale-free": Family(
        lambda n, seed: nx.barabasi_albert_graph(n, 2, seed), "Barabási-Albert, m = 2", 3, SEED
    ),
    "gnp": Family(_connected_gnp, "connected, each pair linked with chance p", 1, ("p", "seed")),
}
_ALIASES = {"unit-disc": "disc", "unit-disk": "disc", "disk": "disc", "torus-hubs": "torus"}


def family_name(spec: str) -> str | None:
    name = spec.partition(":")[0].strip().lower().replace("_", "-")
    name = _ALIASES.get(name, name)
    return name if name in FAMILIES else None


def parse_family(spec: str) -> tuple[Family, dict[str, Any]]:
    """Check a family's options, without building it."""
    name = family_name(spec) or ""
    family, known = FAMILIES[name], ("n", *FAMILIES[name].options)
    options: dict[str, Any] = {}
    for item in filter(str.strip, spec.partition(":")[2].split(",")):
        key, _, text = (part.strip() for part in item.lower().partition("="))
        if key not in known:
            cure = suggest(key, known, f"it takes {', '.join(known)}, as in {name}:n=100")
            raise InputError(f"{spec}: the family has no option {key!r}: {cure}")
        if key in options:
            raise InputError(f"{spec}: {key} is given twice: keep one")
        options[key] = _parse_value(spec, key, text)
    if options.get("n", -1) < family.min_n:
        raise InputError(f"{spec}: give n, at least {family.min_n}, as in {name}:n=100")
    Draft(spec).expect(options["n"], family.edges(options["n"]))
    return family, ({"seed": 1} if "seed" in known else {}) | options


def _parse_value(spec: str, key: str, text: str) -> float:
    if key in ("range", "speed"):
        value = number(text)
        if value is None or not (isfinite(value) and value > 0):
            raise InputError(f"{spec}: {key} must be a positive number, not {text!r}")
        return value
    if key == "p":
        value = number(text)
        if value is None or not 0 < value <= 1:
            raise InputError(f"{spec}: p must be above 0 and at most 1, not {text!r}")
        return value
    if not is_whole(text):
        raise InputError(f"{spec}: {key} must be a whole number, not {text!r}")
    return int(text)


def build_family(spec: str) -> "nx.Graph[str]":
    family, options = parse_family(spec)
    draft = Draft(spec)
    built = family.build(**options)
    draft.copy(built)
    graph = draft.finish("family")
    if reach := built.graph.get("disc_range"):
        graph.graph["disc_range"] = reach
        if "range" not in options:
            graph.graph["notes"].append(f"chose range={reach!r}, widened until it is connected")
    return graph
