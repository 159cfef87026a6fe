"""The protocols that run for ever, as problems. They are judged by their records.

Neither promises that anything arrives in time. So a check refuses only what cannot have happened.
"""

from collections import defaultdict
from collections.abc import Awaitable, Iterator
from functools import cache, partial
from random import Random
from statistics import fmean
from typing import Annotated, Any

import networkx as nx
from pydantic import Field

from ... import protocols
from ...channel import Record, Result
from ...devices import Device
from ...protocols.classics.collect import PERIOD
from ...protocols.classics.trickle import DOUBLINGS, SHORTEST, K
from ...protocols.models import ANY_MESSAGES
from ..common.validation import Names
from ..topologies.loading import find_node
from .common import Graph, verdict
from .roles import Sender, Senders, choose_senders
from .scenario import Scenario

UpdateAt = Annotated[int, Field(ge=0, description="The round in which a sender makes a version.")]
Shortest = Annotated[int, Field(ge=2, le=10**12, description="The first interval, in rounds.")]
Doublings = Annotated[int, Field(ge=0, le=64, description="How often an interval may double.")]
Redundancy = Annotated[int, Field(ge=1, description="So many like messages silence a device.")]
Sink = Annotated[Names, Field(description="A sink; by default the least name. Repeatable.")]
Period = Annotated[int, Field(ge=1, description="Rounds between a device's readings.")]
Frame = Annotated[
    int | None, Field(ge=4, le=10**7, description="Rounds between calls; by default 16 + 4Δ.")
]


def trickle(
    device: Device,
    update_at: UpdateAt = 1000,
    shortest: Shortest = SHORTEST,
    doublings: Doublings = DOUBLINGS,
    k: Redundancy = K,
) -> Awaitable[None]:
    """a new version spreads, and a quiet network grows quieter"""
    mine = None if device.input is None else update_at
    return protocols.trickle(device, mine, shortest=shortest, doublings=doublings, k=k)


def collect(device: Device, period: Period = PERIOD, frame: Frame = None) -> Awaitable[None]:
    """readings flow to a sink, along a tree that mends itself"""
    return protocols.collect(device, bool(device.input), period=period, frame=frame)


def _senders(graph: Graph, rng: Random, sender: Sender = (), senders: Senders = None) -> Any:
    return choose_senders(graph, rng, sender, senders, 1)


def _sinks(graph: Graph, rng: Random, sink: Sink = ()) -> dict[str, bool]:
    return dict.fromkeys([find_node(graph, name, "--sink") for name in sink] or [min(graph)], True)


def _records(result: Result[None], name: str) -> list[Record]:
    return result.records.get(name, [])


def _check_trickle(graph: Graph, result: Result[None]) -> None:
    makers, wrong = defaultdict(set), {}
    for node, round, _ in _records(result, "update"):
        makers[round].add(node)
    hops = {
        round: {
            node: far for far, layer in enumerate(nx.bfs_layers(graph, [*nodes])) for node in layer
        }
        for round, nodes in makers.items()
    }
    for node, round, latency in _records(result, "latency"):
        if (made := int(round - latency)) not in hops:
            wrong[node] = f"learned a version of round {made}, in which nobody made one"
        elif latency < hops[made][node]:
            wrong[node] = (
                f"learned a version in {latency} rounds, from {hops[made][node]} hops away"
            )
    verdict(None, wrong)


def _waits(result: Result[None]) -> dict[str, float]:
    """For each device that ever had the last version, how long it waited for it."""
    updates = _records(result, "update")
    last = updates[-1].round if updates else None
    waits: dict[str, float] = {node: 0 for node, round, _ in updates if round == last}
    for node, round, latency in _records(result, "latency"):
        if round - latency == last:
            waits.setdefault(node, latency)
    return waits


def _measure_trickle(graph: Graph, result: Result[None]) -> dict[str, Any]:
    waits = _waits(result)
    latencies = [wait for wait in waits.values() if wait]
    return {
        "informed": len(waits) / len(graph) if waits else None,
        "latency": fmean(latencies) if latencies else None,
        "messages": sum(result.transmitted.values()) / len(graph),
    }


def _taken(result: Result[None]) -> dict[tuple[float, float], str]:
    """Each reading's node. A reading is its origin's ID, and the round in which it was due."""
    return {(result.ids[r.node], r.round - r.value): r.node for r in _records(result, "reading")}


def _arrivals(result: Result[None]) -> Iterator[tuple[tuple[float, float], Record]]:
    """Each reading that arrived, with the record of its latency."""
    for origin, each in zip(_records(result, "origin"), _records(result, "latency"), strict=True):
        yield (origin.value, each.round - each.value), each


def _check_collect(graph: Graph, result: Result[None]) -> None:
    taken, seen, wrong = _taken(result), set(), {}
    hops = cache(partial(nx.single_source_shortest_path_length, graph))
    for reading, (sink, round, latency) in _arrivals(result):
        life = sum(end <= round for _, end in result.outages.get(sink, ()))
        if not result.inputs.get(sink):
            wrong[sink] = "is no sink, and counted a reading"
        elif reading not in taken:
            wrong[sink] = f"got a reading in round {round} that nobody took"
        elif latency < (far := hops(sink)[taken[reading]]):
            wrong[sink] = f"got a reading in {latency} rounds, from {far} hops away"
        elif (sink, life, reading) in seen:
            wrong[sink] = f"counted a reading of {taken[reading]!r} twice"
        seen.add((sink, life, reading))
    verdict(None, wrong)


def _delivered(result: Result[None]) -> list[float]:
    """Their latencies. A reading counts once, though a second or rebooted sink may get it again."""
    first: dict[tuple[float, float], float] = {}
    for reading, arrival in _arrivals(result):
        first.setdefault(reading, arrival.value)
    return list(first.values())


def _measure_collect(graph: Graph, result: Result[None]) -> dict[str, Any]:
    taken, latencies = len(_records(result, "reading")), _delivered(result)
    starts = {node: round for node, round, _ in reversed(_records(result, "started"))}
    on = {node: _rounds_on(result, node, start) for node, start in starts.items()}
    cycles = [result.energy[node] / rounds for node, rounds in on.items() if rounds]
    return {
        "delivery": len(latencies) / taken if taken else None,
        "latency": fmean(latencies) if latencies else None,
        "duty_cycle": fmean(cycles) if cycles else None,
    }


def _rounds_on(result: Result[None], node: str, start: int) -> int:
    end = result.deaths[node].round if node in result.deaths else result.rounds
    off = (last - first for first, last in result.outages.get(node, ()) if first >= start)
    return end - start - sum(off)


SCENARIOS = {
    "trickle": Scenario(
        trickle,
        inputs=_senders,
        answer=lambda graph, result: len(_waits(result)),
        check=_check_trickle,
        measure=_measure_trickle,
        fixed_inputs=True,
        needs=ANY_MESSAGES,
        duration=4000,
    ),
    "collect": Scenario(
        collect,
        inputs=_sinks,
        answer=lambda graph, result: len(_delivered(result)),
        check=_check_collect,
        measure=_measure_collect,
        fixed_inputs=True,
        needs=ANY_MESSAGES,
        duration=20_000,
    ),
}
