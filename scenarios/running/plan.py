"""Everything that can be wrong with a run's input is found here, before it starts."""

from importlib.metadata import version
from typing import NamedTuple

import networkx as nx

from ...channel import Faults
from ..common.errors import InputError
from ..storage.records import RunResult, TraceRecord
from ..topologies.formats.values import is_whole
from ..topologies.loading import find_node, load_graph
from .options import Options
from .problems import find_problem, require_usable
from .task import Task


class Plan(NamedTuple):
    options: Options
    graph: "nx.Graph[str]"
    task: Task
    faults: Faults
    traced: list[str]

    def unfinished(self) -> RunResult:
        """The result, as far as it is known before the run."""
        options, graph = self.options, self.graph
        return RunResult(
            problem=options.problem,
            variant=self.task.variant,
            seed=options.seed,
            n=len(graph),
            edges=graph.number_of_edges(),
            max_degree=max(degree for _, degree in graph.degree),
            status="unfinished",
            trace=TraceRecord(devices=self.traced, complete=False) if self.traced else None,
            options=options.model_dump(mode="json"),
            command=options.command(),
            radionet_version=version("radionet"),
        )


def graph_for(options: Options, source: "nx.Graph[str] | None" = None) -> "nx.Graph[str]":
    return load_graph(
        options.graph if source is None else source,
        format=options.format,
        range=options.range,
        encoding=options.encoding,
        largest_component=options.largest_component,
    )


def make_plan(options: Options, graph: "nx.Graph[str]") -> Plan:
    require_usable(options)
    name, entry = find_problem(options.problem)
    options = options.model_copy(update={"problem": name})
    task = entry.build(graph, options)
    # Written out, so that the command still repeats the run if the default changes.
    options = options.model_copy(update={"variant": task.variant})
    faults = Faults(
        loss=options.loss,
        crashes=_crashes(graph, options.crash),
        jammers=[find_node(graph, name, "--jam") for name in options.jam],
        battery=options.battery,
    )
    names = list(graph) if "all" in options.trace else options.trace
    traced = list(dict.fromkeys(find_node(graph, name, "--trace") for name in names))
    return Plan(options, graph, task, faults, traced)


def _crashes(graph: "nx.Graph[str]", entries: tuple[str, ...]) -> dict[str, int]:
    crashes: dict[str, int] = {}
    for entry in entries:
        name, _, round = entry.rpartition("@")
        if not name or not is_whole(round):
            raise InputError(f"--crash {entry!r} is not NODE@ROUND: write it as in a@1000")
        node = find_node(graph, name, "--crash")
        crashes[node] = min(int(round), crashes.get(node, int(round)))
    return crashes
