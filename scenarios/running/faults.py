"""From a run's options to the medium's faults."""

from random import Random

import networkx as nx

from ...channel import Faults
from ..common.errors import OptionError
from ..topologies.loading import find_node
from ..topologies.numbers import is_whole
from ..topologies.quality import delivery_ratios
from .options import Options


def plan_faults(graph: "nx.Graph[str]", options: Options) -> Faults:
    latest = options.wake_within
    return Faults(
        loss=options.loss,
        crashes=_crashes(graph, options.crash),
        jammers=[find_node(graph, name, "--jam") for name in options.jam],
        battery=options.battery,
        delivery=delivery_ratios(graph) if options.link_quality else {},
        # By name, like the IDs, so that a device's start does not depend on the others.
        wakes={
            node: Random(f"wake {options.seed} {node}").randint(0, latest)
            for node in graph
            if latest
        },
    )


def _crashes(graph: "nx.Graph[str]", entries: tuple[str, ...]) -> dict[str, int]:
    crashes: dict[str, int] = {}
    for entry in entries:
        name, _, round = entry.rpartition("@")
        if not name or not is_whole(round):
            raise OptionError("crash", f"{entry!r} is not NODE@ROUND: write it as in a@1000")
        node = find_node(graph, name, "--crash")
        crashes[node] = min(int(round), crashes.get(node, int(round)))
    return crashes
