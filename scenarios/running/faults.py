"""From a run's options to the medium's faults."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import isfinite, lcm, log, log1p
from random import Random

import networkx as nx

from ...channel import Faults
from ...channel.models.faults import Battery
from ..common.errors import InputError, OptionError
from ..hardware.profiles import Chip
from ..topologies.loading import find_node
from ..topologies.numbers import is_whole
from ..topologies.quality import delivery_ratios
from .options import Options

MAX_OUTAGES = 1_000_000


def plan_faults(graph: "nx.Graph[str]", options: Options, chip: Chip | None) -> Faults:
    latest = options.wake_within
    jammers = [find_node(graph, name, "--jam") for name in options.jam]
    try:
        return Faults(
            loss=options.loss,
            crashes=_crashes(graph, options.crash),
            jammers=jammers,
            battery=_batteries(graph, options, chip),
            delivery=delivery_ratios(graph) if options.link_quality else {},
            # By name, like the IDs, so that a device's start does not depend on the others.
            wakes={
                node: Random(f"wake {options.seed} {node}").randint(0, latest)
                for node in graph
                if latest
            },
            outages=_outages(graph, options, jammers),
            contacts=graph.graph.get("contacts") or {},
        )
    except InputError:
        raise
    except ValueError as error:
        raise InputError(str(error)) from None


def _crashes(graph: "nx.Graph[str]", entries: tuple[str, ...]) -> dict[str, int]:
    crashes: dict[str, int] = {}
    for entry in entries:
        name, _, round = entry.rpartition("@")
        if not name or not is_whole(round):
            raise OptionError("crash", f"{entry!r} is not NODE@ROUND: write it as in a@1000")
        node = find_node(graph, name, "--crash")
        crashes[node] = min(int(round), crashes.get(node, int(round)))
    return crashes


def _batteries(
    graph: "nx.Graph[str]", options: Options, chip: Chip | None
) -> int | dict[str, int | Battery] | None:
    mains = {find_node(graph, name, "--mains") for name in options.mains}
    battery: int | Battery | None = options.battery
    if options.battery_joules is not None:
        if chip is None:
            raise OptionError("battery_joules", "needs a radio's currents: give --radio too")
        if battery is not None:
            raise OptionError("battery_joules", "and --battery are two batteries: give one")
        battery = _in_joules(options.battery_joules, chip)
    elif not mains:
        return options.battery
    return {} if battery is None else {node: battery for node in graph if node not in mains}


def _in_joules(joules: float, chip: Chip) -> Battery:
    """In whole numbers, so that no rounding decides when a device dies."""

    def exact(value: float) -> Fraction:
        return Fraction(repr(value))

    p = chip.profile
    amperes = exact(p.transmit_ma) / 1000, exact(p.listen_ma) / 1000, exact(p.sleep_ua) / 10**6
    amounts = [exact(joules), *(exact(p.volts) * a * exact(p.slot_ms) / 1000 for a in amperes)]
    scale = lcm(*(amount.denominator for amount in amounts))
    charge, transmit, listen, sleep = (int(amount * scale) for amount in amounts)
    return Battery(charge, transmit, listen, sleep, scale)


def _outages(
    graph: "nx.Graph[str]", options: Options, jammers: list[str]
) -> dict[str, list[tuple[int, int]]]:
    outages: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for entry in options.outage:
        name, _, span = entry.rpartition("@")
        first, _, end = span.partition(":")
        if not (name and is_whole(first) and is_whole(end)):
            cure = "write it as in a@100:200, or use --crash for good"
            raise OptionError("outage", f"{entry!r} is not NODE@A:B: {cure}")
        outages[find_node(graph, name, "--outage")].append((int(first), int(end)))
    if options.churn is not None:
        up, down = _means(options.churn)
        if options.duration is None:
            raise OptionError("churn", "goes on for ever: give --duration too")
        if options.duration > MAX_OUTAGES * (up + down) / len(graph):
            cure = "make UP longer, or the run shorter"
            raise OptionError("churn", f"would make over {MAX_OUTAGES:,} outages: {cure}")
        for node in graph.nodes - set(jammers):
            rng = Random(f"churn {options.seed} {node}")
            outages[node] += _drawn(rng, up, down, options.duration)
    return {node: outages[node] for node in graph if outages.get(node)} if outages else {}


def _means(text: str) -> tuple[float, float]:
    try:
        up, down = map(float, text.split(":"))
    except ValueError:
        up = down = 0
    if not all(isfinite(mean) and mean >= 1 for mean in (up, down)):
        cure = "write the mean rounds on and off, each 1 or more, as in 5000:200"
        raise OptionError("churn", f"{text!r} is not UP:DOWN: {cure}")
    return up, down


def _drawn(rng: Random, up: float, down: float, duration: int) -> Iterator[tuple[int, int]]:
    """A device starts on. After each round it switches with chance 1/up, or 1/down if it is off."""

    def length(mean: float) -> int:
        return 1 if mean == 1 else 1 + int(min(log(1 - rng.random()) / log1p(-1 / mean), duration))

    end = 0
    while (first := end + length(up)) < duration:
        yield first, (end := first + length(down))
