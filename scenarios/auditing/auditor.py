"""Choose devices, record them in a run, and replay them."""

from collections.abc import Hashable, Mapping
from contextlib import closing
from functools import partial
from random import Random
from time import monotonic
from typing import Any

import networkx as nx

from ...channel.models.identity import draw_ids
from ...devices import Program
from ..common.clean_process import CleanProcess, JobFailed, JobTimedOut
from ..common.modules import dumps, modules_by_path
from .recording import Record, recorded
from .replay import Divergence, graph_outline, load_program, replay

ALL_UP_TO = 200
SAMPLE = 32
# A replay that takes this much longer than the whole run is waiting for another device.
_SPARE_SECONDS = 10.0


class AuditError(AssertionError):
    """Replayed alone, a device did not do what it did in the run."""

    def __init__(self, node: Hashable, round: int, seed: int, what: str) -> None:
        super().__init__(node, round, seed, what)
        self.node = node
        self.round = round
        self.seed = seed
        self.what = what

    def __str__(self) -> str:
        return (
            f"device {self.node!r} diverges in round {self.round}, seed {self.seed}: {self.what}. "
            "Look for shared globals or class state, a captured graph, the global random, the clock"
        )


class Auditor:
    """Make one before the run, simulate its `program`, and then call `verify`."""

    def __init__(
        self,
        graph: "nx.Graph[Any]",
        program: Program[Any],
        seed: int,
        inputs: Mapping[Any, Any] | None,
        n: int | None = None,
        sample: int | None = None,
    ) -> None:
        if sample is not None and sample < 1:
            raise ValueError(f"sample must be at least 1, not {sample}")
        ids = draw_ids(graph, n or len(graph), seed)
        count = min(len(ids), sample or (len(ids) if len(ids) <= ALL_UP_TO else SAMPLE))
        # The busiest device runs code that a sample of others might never reach.
        busiest = max(ids, key=graph.degree.__getitem__)
        others = [node for node in ids if node != busiest]
        chosen = {busiest, *Random(f"audit {seed}").sample(others, count - 1)}
        self.nodes = [node for node in graph if node in chosen]
        self._ids, self._seed = ids, seed
        self._records: dict[int, list[Record]] = {}
        self.program = recorded(program, {ids[node] for node in chosen}, self._records)
        # Copied now, before the run can leave anything in them.
        copy = self._copy(program, busiest, "the program")
        self._inputs = {
            node: self._copy((inputs or {}).get(node), node, "its input") for node in chosen
        }
        self._load = partial(load_program, modules_by_path(), copy, graph_outline(graph))
        self._started = monotonic()

    def verify(self) -> None:
        """Raises `AuditError` for the earliest divergence."""
        seconds = _SPARE_SECONDS + 3 * (monotonic() - self._started)
        found: list[tuple[Divergence, Hashable]] = []
        with closing(CleanProcess(self._load)) as clean:
            for node in self.nodes:
                device = self._ids[node]
                if device not in self._records:  # a jammer runs no program
                    continue
                record = self._copy(self._records.pop(device), node, "what it heard")
                job = partial(replay, device, self._seed, self._inputs[node], record)
                try:
                    if divergence := clean.call(job, seconds):
                        found.append((divergence, node))
                except JobTimedOut:
                    raise AuditError(node, 0, self._seed, "alone it never ended") from None
                except JobFailed as error:
                    raise AuditError(node, 0, self._seed, f"alone it cannot run: {error}") from None
        if found:
            divergence, node = min(found, key=lambda pair: pair[0].round)
            raise AuditError(node, divergence.round, self._seed, divergence.what)

    def _copy(self, value: Any, node: Hashable, name: str) -> bytes:
        try:
            return dumps(value)
        except Exception as error:
            what = f"{name} holds something that a clean process cannot have ({error})"
            raise AuditError(node, 0, self._seed, what) from None
