"""The one rule for all formats: whatever a file says, the radio graph is simple and undirected."""

from array import array
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from math import isfinite
from typing import Any, NamedTuple, NoReturn

import networkx as nx
import numpy as np

from ..common.errors import InputError
from ..common.text import brief, counted
from . import limits
from .bulk import build_graph, is_connected
from .clique import has_implied_links, link_all
from .numbers import number
from .quality import Link, Measure, Quality, Readings, Unit, pick_length, pick_measure, weak_links

WEIGHT_KEYS = frozenset({"weight", "value", "cost", "dist", "capacity"})


class Asked(NamedTuple):
    """The options that say how to read a graph."""

    radio_range: float | None = None
    columns: tuple[str, ...] | None = None
    min_quality: float | None = None
    round_seconds: float | None = None


class Draft:
    """Takes a reader's nodes and edges, which it knows by the file's own keys."""

    def __init__(self, source: str, asked: Asked | None = None) -> None:
        self.source = source
        self.radio_range, self.columns, self.min_quality, self.round_seconds = asked or Asked()
        self.line: int | None = None  # where the reader is
        self.counts = "line"  # what that number counts
        self.notes: list[str] = []
        self.read_as: tuple[str, str] | None = None  # a table's layout, and the options for others
        self.geographic = False
        self.complete = False  # all pairs are linked, and none is listed
        self.numbers: dict[Hashable, int] = {}
        self.is_timed = False  # it has contacts and perhaps tracks, by the nodes' places
        self.contacts: dict[tuple[int, int], list[tuple[int, int | None]]] = {}
        self.tracks: dict[int, list[tuple[float, ...]]] = {}
        self._labels: dict[int, str] = {}
        self._positions: dict[int, tuple[float, ...]] = {}
        self._ends = array("q")  # two for each edge
        self._directions = self._weights = 0
        self.unit: Unit | None = None  # of the links' quality
        self._readings = Readings()
        self.is_ranged = False  # the range has linked positions
        self.length_name = "weight"  # of what the range measures otherwise
        self._lengths = Readings()
        self._measure: Measure | None = None  # among the edges' attributes
        self._plain: set[tuple[str, ...]] = set()  # attributes that name no quality

    def fail(self, cause: str) -> NoReturn:
        where = self.source if self.line is None else f"{self.source}, {self.counts} {self.line}"
        raise InputError(f"{where}: {cause}") from None

    def expect(self, nodes: int, edges: int = 0) -> None:
        """Refuse counts past the limits, before anything is built from them."""
        for count, limit, noun in (
            (nodes, limits.MAX_NODES, "nodes"),
            (edges, limits.MAX_EDGES, "edges"),
        ):
            if count > limit:
                self.fail(f"{count:,} {noun} are past the limit of {limit:,}: use a smaller graph")
        needed = nodes * limits.BYTES_A_NODE + edges * limits.BYTES_AN_EDGE
        if needed > 1 << 26 and needed > (there := limits.memory()):
            self.fail(
                f"this graph needs more than {needed / 2**30:.2g} GiB of memory, and there are "
                f"{there / 2**30:.2g}: use a smaller graph, or give the run more memory"
            )

    def check_nesting(self, depth: int) -> None:
        if depth > limits.MAX_NESTING:
            self.fail(f"nesting is past the limit of {limits.MAX_NESTING} levels: flatten it")

    def node(
        self, key: Hashable, label: str | None = None, position: Sequence[float] | None = None
    ) -> int:
        place = self.numbers.setdefault(key, len(self.numbers))
        if place >= limits.MAX_NODES:
            self.expect(place + 1)
        if label and label.strip():
            self._labels[place] = label.strip()
        if position and all(map(isfinite, position)):
            self._positions[place] = tuple(position)
        return place

    def new_node(
        self, key: Hashable, label: str | None = None, position: Sequence[float] | None = None
    ) -> None:
        if key in self.numbers:
            self.fail(f"two nodes have the id {key!r}: give each its own")
        self.node(key, label, position)

    def numbered_nodes(self, count: int, edges: int = 0) -> None:
        """The nodes 1 to `count`, as a header declares them."""
        self.expect(count, edges)
        self.numbers = {key: key - 1 for key in range(1, count + 1)}

    def require(self, key: Hashable) -> None:
        if key not in self.numbers:
            self.fail(f"node {key!r} is not declared: add it to the nodes, or remove this mention")

    def edge(self, a: Hashable, b: Hashable, directed: bool = False, weight: Any = None) -> None:
        numbers, ends = self.numbers, self._ends
        first, second = numbers.get(a), numbers.get(b)
        ends.append(self.node(a) if first is None else first)
        ends.append(self.node(b) if second is None else second)
        self._directions += directed
        if weight is not None:
            self._weights += 1
            if self.radio_range:
                self.length(weight)
        if len(ends) > 2 * limits.MAX_EDGES:
            self.expect(0, len(ends) // 2)

    def length(self, value: Any) -> None:
        """The distance or cost of the last edge, which the range may drop."""
        if (length := number(value)) is not None:
            self._lengths.add((self._ends[-2], self._ends[-1]), length, self.line)

    def link(self, sender: Hashable, listener: Hashable, quality: float | None) -> None:
        """One direction of an edge, with its quality in the draft's `unit` if the file has one."""
        self.edge(sender, listener)
        if quality is not None:
            self._readings.add((self._ends[-2], self._ends[-1]), quality, self.line)

    def described_edge(
        self, a: Hashable, b: Hashable, directed: bool, values: Mapping[str, Any]
    ) -> None:
        """An edge with attributes, of which one may be its quality."""
        if self.unit is None and values and (keys := tuple(values)) not in self._plain:
            pick = partial(pick_measure, or_weight=self.min_quality is not None)
            self._measure = pick(key for key in keys if number(values[key]) is not None)
            self.unit = self._measure.unit if self._measure else None
            if not pick(keys):  # or else a later edge may have the number that this one lacks
                self._plain.add(keys)
        if self._measure is None:
            self.edge(a, b, directed)
            self._weights += not WEIGHT_KEYS.isdisjoint(values)
        else:
            _, there, back = self._measure
            self.link(a, b, number(values.get(there)))
            if back or not directed:
                self.link(b, a, number(values.get(back or there)))
        if self.radio_range and (name := pick_length(values)):
            self.length_name = name
            self.length(values[name])

    def copy(self, graph: "nx.Graph[Any]") -> None:
        for node, attributes in graph.nodes(data=True):
            position = attributes.get("pos")
            self.node(node, None, None if position is None else tuple(map(float, position)))
        directed, known = graph.is_directed(), graph.graph.get("quality")
        self.complete = has_implied_links(graph)
        for a, b, values in () if self.complete else graph.edges(data=True):
            if isinstance(known, Quality):  # it was loaded before
                self.unit = known.unit
                self.link(a, b, known.links.get((a, b)))
                self.link(b, a, known.links.get((b, a)))
            else:
                self.described_edge(a, b, directed, values and {str(k): values[k] for k in values})
        self.geographic = bool(graph.graph.get("geographic"))
        self.is_timed, places = "contacts" in graph.graph, self.numbers
        for (a, b), spans in graph.graph.get("contacts", {}).items():
            if a in places and b in places:  # a subgraph keeps the contacts of the whole
                self.contacts[places[a], places[b]] = list(spans)
        tracks = graph.graph.get("tracks", {})
        self.tracks = {places[node]: list(tracks[node]) for node in tracks if node in places}

    def finish(self, format: str) -> "nx.Graph[str]":
        self.line = None
        if not self.numbers:
            self.fail(f"the graph is empty (read as {format}): it needs at least one node")
        if self.round_seconds and not self.is_timed:
            self.fail(f"this is read as {format}, which has no times: leave out --round-seconds")
        names = self._names()
        pairs = np.sort(np.array(self._ends).reshape(-1, 2))
        links = pairs[pairs[:, 0] < pairs[:, 1]]
        codes = np.sort(links[:, 0] * len(names) + links[:, 1])
        distinct = codes[np.diff(codes, prepend=-1) > 0]
        repeated = 0 if self._readings or self.is_timed else len(links) - len(distinct)
        far = self._too_long(len(distinct), format)
        quality, weak = self._settle_quality(len(distinct), names, far)
        gone = np.array([a * len(names) + b for a, b in weak], dtype=distinct.dtype)
        distinct = distinct[~np.isin(distinct, gone)]
        tails, heads = np.divmod(distinct, len(names))
        graph = build_graph(names, tails, heads)
        for place, position in self._positions.items():
            graph.nodes[names[place]]["pos"] = position
        for key, place in self.numbers.items() if self._labels else ():
            if place in self._labels and str(key) != names[place]:
                graph.nodes[names[place]]["file_id"] = str(key)
        counts = {
            "direction": self._directions,
            "weight": self._weights,
            "loop": len(pairs) - len(links),
            "repeated edge": repeated,
        }
        if dropped := [counted(count, noun) for noun, count in counts.items() if count]:
            self.notes.append(f"dropped {', '.join(dropped)}")
        if self.read_as:
            what, others = self.read_as
            first = [brief(names[end[0]], 40) for end in (tails, heads) if len(end)]
            link = f"the first link is {' – '.join(first)}" if first else "there is no link"
            what += f", with {quality.unit.name} as the quality" if quality else ""
            self.notes.insert(0, f"read as {what}; {link}{others}")
        graph.graph.update(format=format, notes=self.notes, geographic=self.geographic)
        if quality is not None:
            graph.graph["quality"] = quality
        if self.is_timed:
            named = (((names[a], names[b]), spans) for (a, b), spans in self.contacts.items())
            graph.graph["contacts"] = {
                ends: spans for ends, spans in named if graph.has_edge(*ends)
            }
        if self.tracks:
            graph.graph["tracks"] = {names[place]: track for place, track in self.tracks.items()}
        links = np.column_stack([tails, heads])
        graph.graph["connected"] = self.complete or is_connected(graph, links)
        return link_all(graph) if self.complete else graph

    def _too_long(self, count: int, format: str) -> set[Link]:
        """Of the `count` pairs, those that the range drops, with the smaller end first."""
        if not self.radio_range or self.is_ranged:
            return set()
        if not self._lengths:
            self.fail(
                "--range needs positions, or the links' distance or cost, and read as "
                f"{format} this has none: leave out --range"
            )
        lengths, name = self._lengths.means(), self.length_name
        most = self.radio_range * (1 + 1e-12)
        far = {(min(link), max(link)) for link, length in lengths.items() if length > most}
        self.notes.append(f"dropped {counted(len(far), 'link')} with {name} above {most:g}")
        if unmeasured := count - len({(min(link), max(link)) for link in lengths}):
            self.notes.append(f"kept {counted(unmeasured, 'link')} with no {name}")
        return far

    def _settle_quality(
        self, count: int, names: list[str], far: set[Link]
    ) -> tuple[Quality | None, set[Link]]:
        """The quality by name, and the pairs that are too `far` apart or too weak."""
        if self.unit is None or not self._readings:
            if self.min_quality is not None:
                self.fail(
                    "--min-quality needs the links' quality, and there is none: "
                    "leave it out, or pick a table's column as the third of --columns"
                )
            return None, far
        quality = self._readings.settle(self.unit, self.notes)
        rated = {(min(link), max(link)) for link in quality.links}
        weak = weak_links(quality, self.min_quality, self.notes) | far
        if unrated := count - len(rated):
            self.notes.append(
                f"kept {counted(unrated, 'link')} with no {self.unit.name}, as perfect"
            )
        links = {
            (names[a], names[b]): value
            for (a, b), value in quality.links.items()
            if (min(a, b), max(a, b)) not in weak
        }
        return quality._replace(links=links), weak

    def _names(self) -> list[str]:
        """Labels, or else keys. Nodes that share a label get their key after it."""
        names = [self._labels.get(place) or str(key) for key, place in self.numbers.items()]
        if not all(map(str.isascii, names)):  # JSON can spell half a character
            names = [name.encode(errors="backslashreplace").decode() for name in names]
        uses = Counter(names)
        if len(uses) == len(names):
            return names
        shared = [(key, place) for key, place in self.numbers.items() if uses[names[place]] > 1]
        for key, place in shared:
            name = f"{names[place]}#{key}"
            while name in uses:
                name += "'"
            uses[name] = 1
            names[place] = name
        example = names[shared[0][1]]
        self.notes.append(f"{len(shared):,} nodes share labels, and get names like {example!r}")
        return names
