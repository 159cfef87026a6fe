"""Who is loudest where: the arithmetic of the physical model, for a whole round at once."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .faults import draw
from .model import Round

if TYPE_CHECKING:
    import networkx as nx

Floats: TypeAlias = NDArray[np.float64]
Places: TypeAlias = NDArray[np.intp]
Words: TypeAlias = NDArray[np.uint64]

EARTH_RADIUS = 6_371_008.8  # the mean, in metres
# Pairs of a listener and a sender in one array. Larger ones fall out of the processor's cache.
_BLOCK = 1 << 15


class Field:
    """The nodes' places. `weakest_link` is the power over the longest link, or 0 with no link."""

    def __init__(self, graph: "nx.Graph[Any]", alpha: float) -> None:
        self._nodes = list(graph)
        self._place = {node: place for place, node in enumerate(self._nodes)}
        self._alpha = alpha
        self._on_globe = bool(graph.graph.get("geographic"))
        self._axes = _coordinates(graph, self._on_globe).T.copy()
        self._keys: Words | None = None
        is_complete = all(len(near) >= len(graph) - 1 for _, near in graph.adjacency())
        everyone = np.arange(len(graph))
        self._near = [
            everyone if is_complete else np.array([self._place[v] for v in near], dtype=np.intp)
            for _, near in graph.adjacency()
        ]
        links = (self._powers(near, place)[near != place] for place, near in enumerate(self._near))
        powers = [(each.min(), each.max()) for each in links if len(each)]
        self.weakest_link = float(min((low for low, _ in powers), default=0))
        if not all(low > 1e-250 and high < 1e250 for low, high in powers):
            raise ValueError("the model sinr cannot compute with such distances: change their unit")

    def decode(
        self, round: Round, beta: float, noise: float, fading: bool
    ) -> dict[Hashable, Hashable]:
        """For the nodes next to a sender, the transmitter that is loud enough there, if any."""
        ordered = sorted([*round.sent, *round.jammers], key=round.ids.__getitem__)
        senders = np.array([self._place[node] for node in ordered])
        is_reached = np.zeros(len(self._nodes), dtype=bool)
        for near in {id(near): near for near in map(self._near.__getitem__, senders)}.values():
            is_reached[near] = True
        is_reached[senders] = False
        reached, step = np.flatnonzero(is_reached), max(1, _BLOCK // len(senders))
        found = {}
        for listeners in np.split(reached, range(step, len(reached), step)):
            powers = self._powers(listeners[:, None], senders)
            if fading:
                powers *= self._fades(round, listeners, senders)
            loudest = (np.arange(len(listeners)), powers.argmax(axis=1))
            signal = powers[loudest]
            powers[loudest] = 0
            is_clear = signal >= beta * (noise + powers.sum(axis=1))
            pairs = zip(listeners[is_clear].tolist(), loudest[1][is_clear].tolist(), strict=True)
            found.update({self._nodes[listener]: ordered[sender] for listener, sender in pairs})
        return found

    def _powers(self, first: Places, second: Places | int) -> Floats:
        squares: Any = sum((axis[first] - axis[second]) ** 2 for axis in self._axes)
        if self._on_globe:  # from the chord to the way along the sphere
            squares = (2 * EARTH_RADIUS * np.arcsin(np.minimum(1, np.sqrt(squares) / 2))) ** 2
        with np.errstate(divide="ignore", over="ignore"):
            powers: Floats = squares ** (-self._alpha / 2)
        return powers

    def _fades(self, round: Round, listeners: Places, senders: Places) -> Floats:
        """A function of the seed, the round and the two IDs alone, so that both media agree."""
        if self._keys is None:
            keys = [draw(b"node", round.seed, round.ids[node]) for node in self._nodes]
            self._keys = np.array(keys, dtype=np.uint64)
        salt = np.uint64(draw(b"fade", round.seed, round.number))
        words = _mixed(_mixed(self._keys[senders] ^ salt) + self._keys[listeners, None])
        fades: Floats = -np.log(((words >> np.uint64(12)) + 0.5) * 2.0**-52)
        return fades


def _mixed(words: Words) -> Words:
    """The finaliser of SplitMix64."""
    words = (words ^ words >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ words >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return words ^ words >> np.uint64(31)


def _coordinates(graph: "nx.Graph[Any]", on_globe: bool) -> Floats:
    """A row for each node. On the globe it is a unit vector, from (longitude, latitude)."""
    taken: dict[tuple[float, ...], Hashable] = {}
    for node, attributes in graph.nodes(data=True):
        if (position := attributes.get("pos")) is None:
            raise ValueError(
                f"the model sinr needs each node's position, and {node!r} has none: "
                "use a file of positions, a family such as disc or grid, or set the nodes' `pos`"
            )
        try:
            point = tuple(map(float, position))
        except (TypeError, ValueError):
            point = ()
        if isinstance(position, str) or not 1 + on_globe <= len(point) <= 3 or _is_wild(point):
            raise ValueError(f"{node!r} has the position {position!r}: give (x, y) or (x, y, z)")
        point = (point[0] % 360, point[1], 0.0) if on_globe else (*point, 0.0, 0.0)[:3]
        if taken.setdefault(point, node) != node:
            raise ValueError(
                f"{taken[point]!r} and {node!r} are in one place, where the model sinr gives "
                "an infinite power: move one, or leave it out"
            )
    points = np.array(list(taken))
    if not on_globe:
        return points if points[:, 2].any() else points[:, :2]
    east, north = np.radians(points[:, :2]).T
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )


def _is_wild(point: tuple[float, ...]) -> bool:
    return not all(abs(value) < 1e100 for value in point)
