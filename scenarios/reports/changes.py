"""The links that come and go, and the devices that move."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .layout import Points, width_of_a_unit

_FAR = 2**53  # no replay gets there, and a float counts exactly no further


class Changes(NamedTuple):
    """Devices are numbered as in their `Scene`."""

    # A row for each time that a link exists: its ends, its first round, and the round that ends it.
    contacts: NDArray[np.float64]
    tracks: dict[int, NDArray[np.float64]]  # rows of round, x and y

    def links_in(self, round: int) -> NDArray[np.int64]:
        starts, ends = self.contacts[:, 2:].T
        return self.contacts[(starts <= round) & (round < ends), :2].astype(np.int64)

    def moved(self, points: Points, round: int) -> Points:
        """A device goes straight from sample to sample. Of two in one round, the later holds."""
        points = points.copy()
        for device, track in self.tracks.items():
            points[device] = [np.interp(round, track[:, 0], at) for at in track.T[1:]]
        return points

    def last_round_within(self, rows: int) -> float:
        """Up to this round, there are about so many contacts and samples."""
        starts = np.concatenate([self.contacts[:, 2], *(t[:, 0] for t in self.tracks.values())])
        return inf if len(starts) <= rows else float(np.partition(starts, rows)[rows])

    def before(self, round: float) -> "Changes":
        """Without what only later rounds need."""
        tracks = {at: t[: t[:, 0].searchsorted(round) + 1] for at, t in self.tracks.items()}
        return Changes(self.contacts[self.contacts[:, 2] < round], tracks)


def changes_of(graph: "nx.Graph[str]", number: Mapping[str, int]) -> Changes | None:
    contacts, tracks = graph.graph.get("contacts", {}), graph.graph.get("tracks", {})
    if not contacts and not tracks:
        return None
    rows = [
        (number[a], number[b], min(start, _FAR), _FAR if end is None else min(end, _FAR))
        for a, b in graph.edges
        for start, end in _spans(graph, a, b)
    ]
    samples = {number[node]: np.array(track, float) for node, track in tracks.items() if track}
    width = [1, width_of_a_unit(graph), 1]
    return Changes(
        np.array(rows, float).reshape(-1, 4), {at: track * width for at, track in samples.items()}
    )


def is_linked(graph: "nx.Graph[str]", a: str, b: str, round: int) -> bool:
    spans = _spans(graph, a, b) if graph.has_edge(a, b) else []
    return any(start <= round and (end is None or round < end) for start, end in spans)


def _spans(graph: "nx.Graph[str]", a: str, b: str) -> list[tuple[int, int | None]]:
    contacts = graph.graph.get("contacts", {})
    return list(contacts.get((a, b), contacts.get((b, a), [(0, None)])))
