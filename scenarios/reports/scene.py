"""A run's network, laid out, with what its devices logged."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..problems.catalogue import in_words, staging_of
from ..problems.staging import Staging
from ..storage.details import OWN_KEYS
from ..storage.reader import StoredRun
from ..storage.records import RunResult
from ..topologies.clique import has_implied_links
from ..topologies.survey import roles_in_graph
from .changes import Changes, changes_of
from .layout import Points, place
from .palette import ROLE_COLOURS

# So many logged values, over all devices, are kept to colour the network by.
_LOGGED_VALUES = 600_000
_ALWAYS_KEPT = ("label", "role", "component", "in_skeleton", "contests_won")
_MOVING = " Only the replay moves them from round 0."
_CHANGING = " Links come and go: outside the replay, all are drawn."


class Absence(NamedTuple):
    """Rounds in which a device runs no program. They have no end if `end` is None."""

    device: int
    kind: str
    start: int
    end: int | None = None

    def holds_in(self, round: int) -> bool:
        return self.start <= round and (self.end is None or round < self.end)


class Scene(NamedTuple):
    """The arrays have an entry for each node, in the order of `names`."""

    result: RunResult
    names: list[str]
    points: Points
    caption: str
    edges: NDArray[np.int64]
    degree: NDArray[np.int64]
    energy: NDArray[np.int64]
    roles: NDArray[np.str_]
    in_skeleton: NDArray[np.bool_]
    logged: dict[tuple[str, str], dict[str, Any]]  # by event and key, each node's last value
    graph: "nx.Graph[str]"
    changes: Changes | None
    absences: list[Absence]

    @property
    def number(self) -> dict[str, int]:
        return {node: place for place, node in enumerate(self.names)}

    @property
    def staging(self) -> Staging | None:
        return staging_of(self.result.problem)

    @property
    def has_channels(self) -> bool:
        return bool(self.result.options.get("channels", 1) > 1)

    def at(self, round: int) -> "Scene":
        """With the links and places of this round."""
        if self.changes is None:
            return self
        points = self.changes.moved(self.points, round)
        return self._replace(points=points, edges=self.changes.links_in(round))

    def still(self) -> "Scene":
        """For a picture of the whole run. All the links that movers ever have would fill it."""
        return self.at(0) if self.changes and self.changes.tracks else self

    def corners(self) -> Points:
        """The lowest and the highest, of a box that no device leaves."""
        tracks = self.changes.tracks.values() if self.changes else ()
        points = np.concatenate([self.points, *(track[:, 1:] for track in tracks)])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def marker_size(self) -> float:
        """In points; the more nodes, the smaller. Those that move come close to one another."""
        room = 75 if self.changes and self.changes.tracks else 120
        return float(np.clip(room / np.sqrt(len(self.names)), 2.2, 24))

    def sizes(self) -> NDArray[np.float64]:
        """Hubs are larger, by their degree."""
        extra = 3 + 7 * np.sqrt(self.degree / max(1, self.degree.max()))
        return self.marker_size + np.where(self.roles == "hub", extra, 0.0)

    def role_groups(self) -> list[tuple[str, NDArray[np.intp]]]:
        groups = ((role, np.flatnonzero(self.roles == role)) for role in ROLE_COLOURS)
        return [(role, at) for role, at in groups if len(at)]


def build_scene(run: StoredRun) -> Scene:
    return scene_of(run.graph, run.result, run.events())


def scene_of(graph: "nx.Graph[str]", result: RunResult, events: Iterable[dict[str, Any]]) -> Scene:
    names = list(graph)
    number = {node: place for place, node in enumerate(names)}
    events = _by_member(in_words(events, result.problem), result)
    logged = _last_values(events, max(6, min(200, _LOGGED_VALUES // len(names))))
    roles = {n: r for n, r in logged.get(("role", "role"), {}).items() if r in ("hub", "low")}
    types = logged.get(("component", "type"), {})
    roles |= {node: f"type {kind}" for node, kind in types.items() if kind in (1, 2, 3)}
    skeleton = logged.get(("in_skeleton", "skeleton_size"), {})
    points, caption = place(graph)
    if changes := changes_of(graph, number):
        caption += _MOVING if changes.tracks else _CHANGING
    if not roles and staging_of(result.problem):
        roles = roles_in_graph(graph)
        caption += " Roles are the observer's, by the threshold √n: no log gives them."
    roles |= {node: "jammer" if at.cause == "jam" else "died" for node, at in result.deaths.items()}
    links = () if has_implied_links(graph) else graph.edges
    return Scene(
        result,
        names,
        points,
        caption,
        np.array([(number[a], number[b]) for a, b in links], dtype=int).reshape(-1, 2),
        np.array([degree for _, degree in graph.degree]),
        np.array([result.devices[node].energy if node in result.devices else 0 for node in names]),
        np.array([roles.get(node, "device") for node in names]),
        np.array([node in skeleton for node in names]),
        logged,
        graph,
        changes,
        _absences(result, number),
    )


def _absences(result: RunResult, number: Mapping[str, int]) -> list[Absence]:
    """A late start is being off too. Of two that hold in one round, the later listed counts."""
    late = [(node, "off", 0, round) for node, round in result.wakes.items()]
    off = [(node, "off", *span) for node, spans in result.outages.items() for span in spans]
    dead = [
        (node, "jam" if at.cause == "jam" else "dead", at.round, None)
        for node, at in result.deaths.items()
    ]
    spans: list[Any] = [*late, *off, *dead]
    return [Absence(number[node], *rest) for node, *rest in spans if node in number]


def _by_member(events: Iterable[dict[str, Any]], result: RunResult) -> Iterator[dict[str, Any]]:
    """The root names the skeleton and the winners. Up to 0.2.0 each member logged that itself."""
    nodes = {record.id: node for node, record in result.devices.items()}
    for row in events:
        members = row.get("members")
        if row["event"] == "skeleton" and "size" in row:
            told = {"event": "in_skeleton", "skeleton_size": row["size"]}
        elif row["event"] == "winner" and "contests" in row:
            told = {"event": "contests_won", "contests": row["contests"]}
        else:
            members = None
        if isinstance(members, list) and all(type(id) is int and id in nodes for id in members):
            yield from (told | {"node": nodes[id]} for id in members)
        else:
            yield row


def _last_values(
    events: Iterable[dict[str, Any]], most: int
) -> dict[tuple[str, str], dict[str, Any]]:
    """Of the first `most` kinds. An event with no values of its own has its round as one."""
    logged: dict[tuple[str, str], dict[str, Any]] = {}
    for row in events:
        event = str(row["event"])
        if event != "phase_done":
            for key in [key for key in row if key not in OWN_KEYS] or ["round"]:
                if (event, key) in logged or len(logged) < most or event in _ALWAYS_KEPT:
                    logged.setdefault((event, key), {})[str(row["node"])] = row[key]
    return logged
