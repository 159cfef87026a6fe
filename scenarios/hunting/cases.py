"""All that decides one run of a hunt."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from ..running.options import OPTIONS, Options
from ..running.plan import graph_for

_USUAL_N = 15


@dataclass(frozen=True)
class Case:
    """Its graph is always read from its name, so that a command with that name gives the same run.

    `inputs` stand in place of those that the options name.
    """

    options: Options
    inputs: Mapping[Any, Any] | None = None

    @cached_property
    def graph(self) -> "nx.Graph[str]":
        return graph_for(self.options)

    def changed(self, **options: Any) -> "Case":
        other = Case(self.options.model_copy(update=options), self.inputs)
        if "graph" not in options and self.options.graph:
            vars(other)["graph"] = self.graph
        return other


def defaults(names: Iterable[str]) -> dict[str, Any]:
    return {name: OPTIONS[name].default for name in names}


def cost(graph: Sized) -> int:
    """Of a run, in runs on a small graph."""
    return max(1, len(graph) // _USUAL_N)


def size(graph: "nx.Graph[str]") -> tuple[int, int]:
    """One graph is smaller than another if this is."""
    return len(graph), graph.number_of_edges()
