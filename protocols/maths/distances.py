"""The keys of the diameter's contests (Section 4), and the diameter of G*."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ..errors import ProtocolError
from .components import Shape
from .skeleton import Skeleton, edges

Neighbours: TypeAlias = Sequence[Sequence[int]]


def distances_from(neighbours: Neighbours, source: int) -> list[int]:
    distance = [-1] * len(neighbours)
    distance[source] = 0
    reached = [source]
    for vertex in reached:
        further = distance[vertex] + 1
        for other in neighbours[vertex]:
            if distance[other] < 0:
                distance[other] = further
                reached.append(other)
    if len(reached) < len(neighbours):
        raise ProtocolError("the graph that it learned is not connected")
    return distance


def reach(shape: Shape) -> int:
    """ecc(u, S), the key of A₁ and A₂."""
    return max(distances_from(shape.neighbours, 0))


def span(shape: Shape) -> int:
    """The diameter of G⁺[S], the key of B."""
    return graph_diameter(shape.neighbours)


def crossing(shape: Shape) -> int:
    """The distance from u to v through S, the key of R."""
    return distances_from(shape.neighbours, 0)[1]


def reach_from_first(shape: Shape, offsets: range) -> list[int | None]:
    """For each k, ecc(u, S^{u,k}): how far those are from u that are k or more nearer to it."""
    return _reach_by_offset(shape, offsets, 0, 1)


def reach_from_second(shape: Shape, offsets: range) -> list[int | None]:
    return _reach_by_offset(shape, offsets, 1, 0)


def _reach_by_offset(shape: Shape, offsets: range, u: int, v: int) -> list[int | None]:
    to_u, to_v = (distances_from(shape.neighbours, hub)[2:] for hub in (u, v))
    waiting = sorted((far - near, near) for near, far in zip(to_u, to_v, strict=True))
    keys: list[int | None] = []
    best = 0
    for k in reversed(offsets):
        while waiting and waiting[-1][0] >= k:
            best = max(best, waiting.pop()[1])
        keys.append(best or None)
    return keys[::-1]


def span_with_detour(shape: Shape, lengths: range) -> list[int]:
    """For each l, φ^l(S): the span of G⁺[S] if a path of length l also joins u and v."""
    inside = np.array([distances_from(shape.neighbours, s) for s in range(len(shape.neighbours))])
    to_ends = inside[0][:, None] + inside[1][None, :]
    to_ends = np.minimum(to_ends, to_ends.T)
    return [int(np.minimum(inside, to_ends + length).max()) for length in lengths]


def skeleton_diameter(skeleton: Skeleton) -> int:
    vertices = skeleton.vertices()
    number = {vertex.id: place for place, vertex in enumerate(vertices)}
    neighbours: list[list[int]] = [[] for _ in vertices]
    for a, b in edges(vertices):
        if a not in number or b not in number:
            raise ProtocolError("the graph that it learned has a vertex missing")
        neighbours[number[a]].append(number[b])
        neighbours[number[b]].append(number[a])
    return graph_diameter(neighbours)


def graph_diameter(neighbours: Neighbours) -> int:
    """Bound all eccentricities by a few searches, then settle the vertices still in doubt."""
    size = len(neighbours)
    lower, upper = np.zeros(size, dtype=int), np.full(size, size)
    best = 0
    for search in range(16):
        source = int(
            upper.argmax() if search % 2 else np.where(lower < upper, lower, size).argmin()
        )
        distance = np.array(distances_from(neighbours, source))
        eccentricity = int(distance.max())
        best = max(best, eccentricity)
        lower = np.maximum(lower, np.maximum(distance, eccentricity - distance))
        upper = np.minimum(upper, eccentricity + distance)
        if upper.max() <= best:
            return best
    doubtful = np.flatnonzero(upper > best).tolist()
    batches = (doubtful[first : first + 8192] for first in range(0, len(doubtful), 8192))
    return max(best, *(_largest_eccentricity(neighbours, batch) for batch in batches))


def _largest_eccentricity(neighbours: Neighbours, sources: list[int]) -> int:
    """Search from all sources at once, with one bit for each."""
    everybody = (1 << len(sources)) - 1
    seen = [0] * len(neighbours)
    for bit, source in enumerate(sources):
        seen[source] = 1 << bit
    steps = 0
    while unfinished := [vertex for vertex, bits in enumerate(seen) if bits != everybody]:
        before = seen.copy()
        for vertex in unfinished:
            bits = before[vertex]
            for other in neighbours[vertex]:
                bits |= before[other]
            seen[vertex] = bits
        steps += 1
    return steps
