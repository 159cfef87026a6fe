"""Open a run folder."""

import json
import os
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from ..common import display
from ..common.errors import InputError
from .records import FORMAT_VERSION, GRAPH, LOG, RESULT, TRACE, RunResult

if TYPE_CHECKING:
    import networkx as nx


class StoredRun:
    """A run folder. The graph is read on first use, and logs are streamed."""

    def __init__(self, folder: Path, result: RunResult) -> None:
        self.folder = folder
        self.result = result

    @cached_property
    def graph(self) -> "nx.Graph[str]":
        import networkx as nx

        from ..topologies.clique import link_all
        from ..topologies.quality import stored_quality

        path = self.folder / GRAPH
        data = read_json(path)
        try:
            graph: nx.Graph[str] = nx.Graph(geographic=data["graph"]["geographic"])
            graph.add_nodes_from((node.pop("id"), node) for node in data["nodes"])
            graph.add_edges_from((edge["source"], edge["target"]) for edge in data["edges"])
            if data["graph"].get("complete"):
                graph = link_all(graph)
            if about := data["graph"].get("quality"):
                graph.graph["quality"] = stored_quality(about, data["edges"])
            if contacts := data["graph"].get("contacts"):
                graph.graph["contacts"] = {(a, b): [*map(tuple, each)] for a, b, each in contacts}
            if tracks := data["graph"].get("tracks"):
                graph.graph["tracks"] = {node: [*map(tuple, tracks[node])] for node in tracks}
        except (KeyError, TypeError, AttributeError, ValueError):
            raise damaged(path, "it is not the run's graph") from None
        fits = (len(graph), graph.number_of_edges()) == (self.result.n, self.result.edges)
        if not fits or not all(node in graph for node in self.result.devices):
            raise damaged(path, f"it is not the graph of {RESULT}")
        return graph

    def _repr_html_(self) -> str:
        return display.as_html(self.result, self.graph, self.events())

    def events(
        self,
        *,
        device: str | None = None,
        phase: str | None = None,
        event: str | None = None,
        rounds: range | None = None,
    ) -> Iterator[dict[str, Any]]:
        """The log's events that match all the filters. Each device's come in order of time."""
        return _select(self.folder / LOG, device, phase, event, rounds)

    def trace(
        self,
        *,
        device: str | None = None,
        phase: str | None = None,
        event: str | None = None,
        rounds: range | None = None,
    ) -> Iterator[dict[str, Any]]:
        """As `events`, for the rows of the trace. A run that was not traced has none."""
        if self.result.trace is None:
            return iter(())
        return _select(self.folder / TRACE, device, phase, event, rounds)


def load_run(folder: str | os.PathLike[str]) -> StoredRun:
    """Open what ``radionet run --out`` wrote. Raises `InputError` if it is damaged or too new."""
    folder = Path(folder)
    path = folder / RESULT
    if not os.path.isfile(path):
        inner = sorted(str(found.parent) for found in folder.glob(f"*/{RESULT}"))
        cure = "name a folder that `radionet run --out` wrote"
        raise InputError(
            f"{folder} holds no {RESULT}: {'name ' + ' or '.join(inner[:5]) if inner else cure}"
        )
    data = read_json(path)
    require_version(path, data, FORMAT_VERSION)
    try:
        result = RunResult.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise damaged(path, f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None
    if result.records_file is not None:
        from .recorded import read_records

        path = folder / Path(result.records_file).name
        try:
            result.records = read_records(path, result)
        except (OSError, ValueError) as error:
            raise damaged(path, getattr(error, "strerror", None) or str(error)) from None
    return StoredRun(folder, result)


def damaged(path: object, cause: str) -> InputError:
    return InputError(f"{path} is damaged ({cause}): restore it from a copy, or run again")


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise damaged(path, error.strerror or "unreadable") from None
    except (ValueError, RecursionError) as error:
        raise damaged(path, f"not JSON: {error}") from None


def require_version(path: Path, data: Any, newest: int) -> None:
    version = data.get("format_version") if isinstance(data, dict) else None
    if type(version) is not int or version < 1:
        raise damaged(path, "it has no format_version")
    if version > newest:
        raise InputError(
            f"{path} has format version {version}, newer than this radionet's {newest}: "
            "upgrade radionet"
        )


def _select(
    path: Path, device: str | None, phase: str | None, event: str | None, rounds: range | None
) -> Iterator[dict[str, Any]]:
    device = None if device is None else str(device)
    # Decoding is most of the cost, so a line is first searched for the words that it must hold.
    words = [
        json.dumps(word)[1:-1].encode()
        for word in (device, phase, event)
        if word and word.isascii()
    ]
    try:
        file = path.open("rb")
    except OSError as error:
        raise damaged(path, error.strerror or "unreadable") from None
    with file:
        for number, line in enumerate(file, 1):
            if line.endswith(b"}\n") and not all(word in line for word in words):
                continue
            try:
                row = json.loads(line)
                start, where = row["round"], row["phase"]
                span = row["rounds"] if path.name == TRACE else 1
                end, inside = start + span, f"{where}/".startswith(f"{phase}/")
                matches = (device in (None, row["node"])) & (event in (None, row["event"]))
            except (ValueError, KeyError, TypeError):
                if not line.endswith(b"\n"):  # the run was killed in mid-line
                    return
                raise damaged(f"{path}, line {number},", "it is not an event") from None
            in_time = rounds is None or (start < rounds.stop and end > rounds.start)
            if matches and in_time and (phase is None or inside):
                yield row
