"""The one way in for every graph."""

import os
from collections.abc import Sequence
from itertools import islice
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any

import networkx as nx

from ...channel.clock.collector import collector_paused
from ..common.errors import InputError, OptionError, suggest
from .catalogue import read_topohub
from .draft import Asked, Draft
from .families import FAMILIES, build_family, family_name
from .formats.cooja_media import BY_DISTANCE
from .reading import BY_RANGE, read_graph
from .written import is_written, read_written

IN_MEMORY = "(networkx graph)"


@collector_paused()  # it took half the time on a million lines
def load_graph(
    source: "str | os.PathLike[str] | nx.Graph[Any]",
    *,
    format: str | None = None,
    range: float | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    min_quality: float | None = None,
    round_seconds: float | None = None,
    largest_component: bool = False,
    allow_disconnected: bool = False,
) -> "nx.Graph[str]":
    """A simple undirected graph from a file, ``"grid:n=400"``, ``"topohub:NAME"`` or networkx.

    Nodes are names, with the attribute ``pos`` where the source has positions.
    ``graph.graph["notes"]`` says what was dropped or assumed. Raises `InputError`.
    `columns` picks a table's ends and quality, or its coordinates, by name or by number from 1.
    With `round_seconds`, a file's movement or contacts become ``graph.graph["contacts"]``.
    """
    for option, value in (("--range", range), ("--round-seconds", round_seconds)):
        if value is not None and not (isinstance(value, Real) and isfinite(value) and value > 0):
            raise InputError(f"{option} must be a positive number, not {value!r}")
    if min_quality is not None and not (isinstance(min_quality, Real) and isfinite(min_quality)):
        raise InputError(f"--min-quality must be a number, not {min_quality!r}")
    spec = IN_MEMORY if isinstance(source, nx.Graph) else os.fspath(source)
    asked = Asked(range, _split_columns(columns), min_quality, round_seconds)
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not is_generated(spec)):
        graph = read_graph(_existing(spec), format, encoding, asked)
    elif (format, range, encoding, columns) != (None,) * 4:
        raise InputError(
            f"{spec} is no file: leave out --format, --range, --encoding and --columns"
        )
    elif round_seconds is not None:
        raise InputError(f"{spec} is no file with times: leave out --round-seconds")
    elif min_quality is not None and not isinstance(source, nx.Graph):
        raise InputError(f"{spec} says nothing of its links' quality: leave out --min-quality")
    elif isinstance(source, nx.Graph):
        draft = Draft(spec, asked)
        draft.copy(source)
        graph = draft.finish("networkx")
    elif family_name(spec):
        graph = build_family(spec)
    elif is_written(spec):
        graph = read_written(spec)
    else:
        graph = read_topohub(spec.partition(":")[2])
    if graph.graph.pop("connected"):
        return graph
    if largest_component:
        return _keep_largest(graph)
    if not allow_disconnected:
        raise InputError(_describe_parts(spec, graph))
    return graph


def _split_columns(columns: str | Sequence[str | int] | None) -> tuple[str, ...] | None:
    if columns is None:
        return None
    names = tuple(
        str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns)
    )
    is_repeated = all(map(str.isdigit, names)) and len(set(names)) < len(names)
    if len(names) not in (2, 3) or not all(names) or is_repeated:
        raise InputError(
            f"--columns {columns!r} must pick two ends and perhaps a quality: "
            "write it as src,dst,pdr or as 2,3,5"
        )
    return names


def is_generated(spec: str) -> bool:
    """Whether this is no file's name. A file that has the name of a graph comes first."""
    return is_named(spec) and not os.path.isfile(spec)


def is_named(spec: str) -> bool:
    """Whether this has the form of a family, of a topohub network or of ``edges:``."""
    return family_name(spec) is not None or spec.lower().startswith("topohub:") or is_written(spec)


def _existing(spec: str) -> Path:
    if os.path.exists(spec):
        return Path(spec)
    if ":" in spec[2:] and not os.path.dirname(spec.partition(":")[0]):
        name = spec.partition(":")[0]
        cure = suggest(name, [*FAMILIES, "topohub", "edges"], "`radionet list` shows the families")
        raise InputError(f"{name!r} is no graph family, and {spec!r} no file: {cure}")
    folder, name = os.path.split(spec)
    beside = (
        os.listdir(folder or ".") if os.access(folder + "/." if folder else ".", os.R_OK) else []
    )
    cure = suggest(name, beside, "give a file, a family such as grid:n=100, or topohub:NAME")
    raise InputError(f"there is no file {spec!r}: {cure}")


def _keep_largest(graph: "nx.Graph[str]") -> "nx.Graph[str]":
    largest, before = max(nx.connected_components(graph), key=len), len(graph)
    graph.remove_nodes_from([node for node in graph if node not in largest])
    if quality := graph.graph.get("quality"):
        links = {link: value for link, value in quality.links.items() if link[0] in largest}
        graph.graph["quality"] = quality._replace(links=links)
    if contacts := graph.graph.get("contacts"):
        graph.graph["contacts"] = {link: contacts[link] for link in contacts if link[0] in largest}
    if tracks := graph.graph.get("tracks"):
        graph.graph["tracks"] = {node: tracks[node] for node in tracks if node in largest}
    graph.graph["notes"].append(f"kept the largest component: {len(graph):,} of {before:,} nodes")
    return graph


def _describe_parts(spec: str, graph: "nx.Graph[str]") -> str:
    sizes = sorted(map(len, nx.connected_components(graph)), reverse=True)
    shown = ", ".join(map(str, sizes[:25])) + (", ..." if len(sizes) > 25 else "")
    cure = "use --largest-component"
    first = next(iter(graph))
    lists_links = "quality" in graph.graph and graph.graph["quality"].unit != BY_DISTANCE
    dropped = " ".join(note for note in graph.graph["notes"] if note.startswith("dropped"))
    if " below " in dropped:
        cure += ", or a lower --min-quality"
    elif " above " in dropped or (graph.graph["format"] in BY_RANGE and not lists_links):
        cure += ", or a larger --range"
    elif (
        graph.graph["format"] == "edgelist" and len(nx.node_connected_component(graph, first)) == 2
    ):
        cure += f"; if the row with {first!r} is a title or header, put # before it"
    if graph.graph["format"] == "edgelist" and len(sizes) > 2:
        shown_links = ", ".join(f"{a!r} – {b!r}" for a, b in islice(graph.edges, 3))
        cure += f"; if its links are not such as {shown_links}, pick their ends with --columns"
    return (
        f"{spec}: the graph is disconnected, with {len(sizes):,} components "
        f"of {shown} nodes: {cure}"
    )


def find_node(graph: "nx.Graph[str]", name: str, option: str) -> str:
    """A node by its name or, failing that, by its id in the file."""
    if name in graph:
        return name
    for node, file_id in nx.get_node_attributes(graph, "file_id").items():
        if file_id == name:
            return str(node)
    shared = [node for node in graph if node.startswith(f"{name}#")]
    cure = suggest(name, graph, f"its nodes have names like {next(iter(graph))!r}")
    if shared:
        cure = f"several have that label, so choose {' or '.join(map(repr, shared[:5]))}"
    if option.startswith("--"):
        raise OptionError(option, f"is wrong: the graph has no node {name!r}: {cure}")
    raise InputError(f"{option}: the graph has no node {name!r}: {cure}")
