"""Fill a run folder, so that it can be read however the run ends."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

import networkx as nx
import structlog

from ...channel import Step
from ..common.errors import InputError, unwritable
from ..common.files import naming, write_whole
from ..common.tables import to_csv
from ..common.text import plain
from ..topologies.clique import has_implied_links, is_complete
from ..topologies.quality import edge_values
from .recorded import records_csv
from .records import DEVICES, GRAPH, LOG, RECORDS, RESULT, TRACE, RunResult
from .tracing import Tracer

_VARIANTS = ("lean", "paper", "gather", "tree")
_LEVELS = {"debug": 10, "info": 20, "warning": 30, "error": 40}
_SIMPLE = frozenset({str, int, bool, type(None)})
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def require_no_run(folder: Path) -> None:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--out {folder} is a file: name a new folder")
        for name in (
            RESULT,
            LOG,
            GRAPH,
            TRACE,
            "study.json",
            *(f"{v}/{RESULT}" for v in _VARIANTS),
        ):
            # A run that could not start may have left an empty log.
            if (folder / name).exists() and (name != LOG or (folder / name).stat().st_size):
                raise InputError(
                    f"--out {folder} already holds a run ({name}): name a new folder, or remove it"
                )
    except OSError as error:
        raise unwritable(folder, error) from None


class JsonLines:
    """A file of JSON lines, and the logger at the end of structlog's chain.

    A full disk is no fault of the device that is logging, so it is kept as `failure` for later.
    """

    def __init__(self, path: Path) -> None:
        self.failure: OSError | None = None
        self._path = path
        self._file = path.open("wb")
        self._waiting: list[str] = []

    def write(self, line: str) -> None:
        self._waiting.append(line)
        if len(self._waiting) > 4096:
            self.flush()

    debug = info = warning = error = write

    def flush(self) -> None:
        """Whole lines only. A write for each line, as structlog's own loggers do, costs more."""
        if self._waiting:
            lines, self._waiting = [*self._waiting, ""], []
            with self._keeping_the_error():
                if self.failure is None:
                    self._file.write("\n".join(lines).encode(errors="backslashreplace"))
                    self._file.flush()

    def sift(self, keep: Callable[[bytes], bool]) -> None:
        """Take the other lines out of the file."""
        self.flush()
        with self._keeping_the_error():
            if self.failure is None:
                with self._path.open("rb") as file:
                    kept = b"".join(line for line in file if keep(line))
                self._file.close()  # Windows replaces no file that is open
                try:
                    write_whole(self._path, kept)
                finally:
                    self._file = self._path.open("ab")

    def close(self) -> None:
        self.flush()
        with self._keeping_the_error():
            self._file.close()

    @contextmanager
    def _keeping_the_error(self) -> Iterator[None]:
        try:
            with naming(self._path):
                yield
        except OSError as error:
            self.failure = self.failure or error


def _render(_: object, level: str, event: Any) -> str:
    event["level"] = level
    for key, value in event.items():
        if type(value) not in _SIMPLE:
            event[key] = plain(value)
    try:
        return _encode(event)
    except ValueError:  # a huge integer
        return _encode(plain(event))


class RunWriter:
    def __init__(
        self, folder: Path, graph: "nx.Graph[str]", unfinished: RunResult, log_level: str
    ) -> None:
        require_no_run(folder)
        self._folder = folder
        self._graph = graph
        self._tracer: Tracer | None = None
        self._files: list[JsonLines] = []
        self._names = [LOG, TRACE, GRAPH, RESULT]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._store(unfinished, is_new=True)  # so that two runs never share a folder
        except OSError as error:
            raise unwritable(folder, error) from None
        try:
            names = [LOG, TRACE] if unfinished.trace else [LOG]
            self._files.extend(JsonLines(folder / name) for name in names)
            write_whole(folder / GRAPH, _graph_json(graph))
        except OSError as error:
            self._withdraw()
            raise unwritable(folder, error) from None
        self.log: Any = None
        if log_level != "off":
            wrapper = structlog.make_filtering_bound_logger(_LEVELS[log_level])
            self.log = structlog.wrap_logger(self._files[0], [_render], wrapper, dict).bind()

    def trace(self, nodes: Sequence[str], max_bytes: int) -> dict[str, Callable[[Step], None]]:
        """The observers that record these nodes."""
        self._tracer = Tracer(_encode, self._files[1], max_bytes, is_complete(self._graph))
        return {node: self._tracer.observer(node) for node in nodes}

    def flush(self) -> None:
        for file in self._files:
            file.flush()

    def finish(self, result: RunResult) -> None:
        """Raises OSError if the run could not be stored whole, and then leaves none of it."""
        if self._tracer is not None and result.trace is not None:
            result.trace.left_out = lacking = self._tracer.finish()
            result.trace.cut_at = min((start for start, _ in lacking.values()), default=None)
            result.trace.complete = result.trace.cut_at is None and result.status != "unfinished"
        try:
            for file in self._files:
                file.close()
                if file.failure is not None:
                    raise file.failure
            if result.status != "unfinished":
                self._store_devices(result)
                self._store_records(result)
                self._store(result)
        except OSError:
            self._withdraw()
            raise

    def _withdraw(self) -> None:
        """Remove what this run wrote, so that the same command can be given again."""
        for file in self._files:
            file.close()
        for name in self._names:
            with suppress(OSError):
                (self._folder / name).unlink()

    def _store_devices(self, result: RunResult) -> None:
        """A file of that name is the user's own, such as the positions that the run has read."""
        if (self._folder / DEVICES).exists():
            result.notes.append(f"kept the {DEVICES} that was there: see `devices` in {RESULT}")
            return
        columns = ["energy", "transmitted", "listened", "joules"]
        on_air = ["airtime_joules", "radio_seconds"] * bool(result.radio and result.radio.airtime)
        rows = []
        for node, device in result.devices.items():
            output, costs = result.outputs.get(node), vars(device)
            row = {"node": node, "degree": self._graph.degree[node]} | {
                k: costs[k] for k in columns
            }
            row["output"] = _encode(output) if isinstance(output, list | dict) else output
            rows.append(row | {name: costs[name] for name in on_air})
        self._names.append(DEVICES)
        write_whole(self._folder / DEVICES, to_csv(rows))

    def _store_records(self, result: RunResult) -> None:
        if not result.records:
            return
        names = chain([RECORDS], (f"records-{number}.csv" for number in count(2)))
        result.records_file = name = next(n for n in names if not (self._folder / n).exists())
        if name != RECORDS:
            result.notes.append(f"kept the {RECORDS} that was there: this run's are in {name}")
        self._names.append(name)
        write_whole(self._folder / name, records_csv(result.records))

    def _store(self, result: RunResult, *, is_new: bool = False) -> None:
        entries = (
            f" {_encode(key)}: {_encode(value)}" for key, value in result.model_dump().items()
        )
        text = "{\n" + ",\n".join(entries) + "\n}\n"
        write_whole(self._folder / RESULT, text.encode(errors="backslashreplace"), is_new=is_new)


def _graph_json(graph: "nx.Graph[str]") -> str:
    """Node-link JSON, which both radionet and networkx read."""
    about, quality = {"geographic": graph.graph["geographic"]}, graph.graph.get("quality")
    if quality is not None:
        about["quality"] = {"unit": quality.unit.name, "full_scale": quality.unit.full_scale}
    if contacts := graph.graph.get("contacts"):
        about["contacts"] = [[a, b, spans] for (a, b), spans in contacts.items()]
    if tracks := graph.graph.get("tracks"):
        about["tracks"] = tracks
    if is_implied := has_implied_links(graph):
        about["complete"] = True
    return _encode(
        {
            "directed": False,
            "multigraph": False,
            "graph": about,
            "nodes": [{"id": node, **attributes} for node, attributes in graph.nodes(data=True)],
            "edges": [
                {"source": a, "target": b, **edge_values(quality, a, b)}
                for a, b in (() if is_implied else graph.edges)
            ],
        }
    )
