"""Where to draw each node."""

from math import cos, radians, sqrt
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.fft import irfft2, rfft2
from scipy.ndimage import map_coordinates
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..topologies.clique import has_implied_links
from ..topologies.sparse import adjacency_matrix

Points: TypeAlias = NDArray[np.float64]

_SMALL = 150
_CELLS = 192
_STEPS = 150
_GAP = 0.45
_PUSHES = 40
_PUSHED_NODES = 400_000  # over all pushes; a million nodes are too small to part anyway


def place(graph: "nx.Graph[str]") -> tuple[Points, str]:
    """A point for each node, in the graph's order, and a caption that says what they mean."""
    moves = any(graph.graph.get("tracks", {}).values())
    if has_implied_links(graph) and not moves:
        return _sunflower(len(graph)), "All pairs are linked, so no link is drawn."
    known = _positions(graph)
    is_vague = 2 * len(known) <= len(graph) or len(set(map(tuple, known.values()))) < 2
    if is_vague and not moves:
        return _computed(graph), "Positions are computed from the links."
    caption = "Nodes are at their real positions"
    if missing := len(graph) - len(known):
        caption += f"; {missing:,} that have none are drawn beside a neighbour"
        rng = np.random.default_rng(0)
        step = 0.03 * np.ptp(list(known.values()), axis=0).max()
        for parent, node in nx.bfs_edges(graph, next(iter(known))):
            if node not in known:
                angle = rng.uniform(0, 2 * np.pi)
                known[node] = known[parent] + step * np.array([np.cos(angle), np.sin(angle)])
    points = np.array([known[node] for node in graph], dtype=float)
    return points * (width_of_a_unit(graph), 1), caption + "."


def _positions(graph: "nx.Graph[str]") -> dict[str, Any]:
    known = {node: pos[:2] for node, pos in nx.get_node_attributes(graph, "pos").items()}
    return known | {node: t[0][1:] for node, t in graph.graph.get("tracks", {}).items() if t}


def width_of_a_unit(graph: "nx.Graph[str]") -> float:
    """Against its height. Away from the equator, a degree of longitude is the shorter."""
    ys = np.array([y for _, y in _positions(graph).values()])
    is_globe = graph.graph.get("geographic") and len(ys) and np.abs(ys).max() <= 90
    return cos(radians(ys.mean())) if is_globe else 1


def _sunflower(n: int) -> Points:
    """Evenly over a disc."""
    radius, angle = np.sqrt(np.arange(n) + 0.5), np.arange(n) * np.pi * (3 - sqrt(5))
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _computed(graph: "nx.Graph[str]") -> Points:
    if len(graph) < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[: len(graph)]
    if len(graph) <= _SMALL:
        # A hub's links are longer, so that its neighbours have room around it.
        spaced: nx.Graph[str] = nx.Graph()
        spaced.add_nodes_from(graph)
        for a, b in graph.edges:
            spaced.add_edge(a, b, weight=max(1, sqrt(max(graph.degree[a], graph.degree[b]) / 3)))
        found = nx.kamada_kawai_layout(spaced)
        return _apart(_across(np.array([found[node] for node in graph])))
    # networkx's and rustworkx's layouts take time quadratic in n: minutes at n = 10,000.
    matrix = adjacency_matrix(graph, float)
    return _apart(_frame(_spread(_by_distances(matrix), matrix)))


def _frame(points: Points) -> Points:
    """Lay the longer side across, and draw in the few nodes that lie far out."""
    points = points - np.median(points, axis=0)
    radius = np.linalg.norm(points, axis=1, keepdims=True) + 1e-12
    rim = np.percentile(radius, 92)
    points *= (
        np.where(radius > rim, rim + rim / 3 * np.tanh(3 * (radius / rim - 1)), radius) / radius
    )
    return _across(points)


def _across(points: Points) -> Points:
    turned: Points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return turned


def _apart(points: Points) -> Points:
    """Push apart the nodes whose dots would touch. Dots shrink with √n, and so does this gap."""
    n = len(points)
    gap = _GAP * np.ptp(points, axis=0).max() / sqrt(n)
    points = points + np.random.default_rng(0).normal(scale=gap / 100, size=points.shape)
    for _ in range(min(_PUSHES, _PUSHED_NODES // n)):
        # Only the nearest few push, or a dense spot would take quadratic time.
        distance, near = KDTree(points).query(points, range(2, min(n, 5) + 1))
        overlap = np.maximum(0, gap - distance) / (distance + 1e-12)
        points += 0.5 * ((points[:, None] - points[near]) * overlap[..., None]).sum(axis=1)
    return points


def _by_distances(matrix: Any) -> Points:
    """Multidimensional scaling from the distances to a few random pivots."""
    pivots = np.random.default_rng(0).choice(matrix.shape[0], 50, replace=False)
    distances = dijkstra(matrix, indices=pivots).T
    # A few long tails must not decide the whole picture.
    squares = np.minimum(distances, np.percentile(distances, 95)) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    points: Points = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    return points


def _spread(points: Points, matrix: Any) -> Points:
    """Links pull and all nodes push. The push comes from a density grid, by convolution."""
    n = len(points)
    tails, heads = matrix.nonzero()
    points *= sqrt(n) / 2 / (points.std(axis=0) + 1e-12)
    points += np.random.default_rng(0).normal(scale=sqrt(n) / 200, size=points.shape)
    offsets = np.fft.fftfreq(2 * _CELLS, 1 / (2 * _CELLS))
    across, down = np.meshgrid(offsets, offsets, indexing="ij")
    kernels = [rfft2(axis / np.maximum(across**2 + down**2, 1)) for axis in (across, down)]
    degree = np.bincount(tails, minlength=n)
    for step in np.geomspace(sqrt(n) / 20, sqrt(n) / 2000, _STEPS):
        cell = np.ptp(points, axis=0).max() / (_CELLS - 1)
        spots = ((points - points.min(axis=0)) / cell).T
        density = np.histogram2d(spots[0], spots[1], 2 * _CELLS, [[-0.5, 2 * _CELLS - 0.5]] * 2)[0]
        spectrum = rfft2(density)
        push = [map_coordinates(irfft2(spectrum * k), spots, order=1) / cell for k in kernels]
        links = points[heads] - points[tails]
        # A hub's links are long, and pull no harder for it; all others are kept short.
        stiffness = 4 * np.minimum(np.maximum(degree[tails], degree[heads]) / 4, sqrt(n)) ** -1.0
        stiffness *= sqrt(n) / 8
        pull = [np.bincount(tails, stiffness * links[:, axis], n) for axis in (0, 1)]
        force = np.array(push).T + np.array(pull).T
        size = np.linalg.norm(force, axis=1, keepdims=True)
        points += (
            force
            / (size + 1e-12)
            * np.minimum(size / np.bincount(tails, stiffness, n)[:, None], step)
        )
    return points
