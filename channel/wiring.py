"""Putting together each device's radio, from the simplest parts that serve it."""

from collections.abc import Hashable, Mapping
from typing import TypeAlias

from ..devices.radio import Radio
from .air import Air, Inbox, Receiver
from .clock import Clock
from .dying import Mortal
from .masks import ByMasks
from .observing import Observed
from .port import Port
from .quick_ports import ALWAYS_WAIT, MAX_WATCHED, QuickPort, SingleHopPort
from .receivers import Jammed, Lossy
from .rules import Rules
from .shared_air import SharedAir, Tap
from .step import Observer

Observers: TypeAlias = Mapping[Hashable, Observer]


def wire(rules: Rules, clock: Clock, observers: Observers) -> dict[Hashable, Port]:
    """The ports of the fast medium."""
    adjacency, faults = rules.adjacency, rules.faults
    on_poor_links = {listener for (_, listener), ratio in faults.delivery.items() if ratio < 1}
    is_shared = len(adjacency) > MAX_WATCHED + 1 and rules.is_single_hop
    airs = _taps(rules, clock) if is_shared else _inboxes(rules, observers)
    # Their listeners have to know who sent what, which the shared air knows anyway.
    curious = () if is_shared else (*observers, *on_poor_links)
    named = {other for node in curious for other in adjacency[node]}
    plain: Receiver = ByMasks(rules.model.detects_collisions).receive
    ports: dict[Hashable, Port] = {}
    for node, air in airs.items():
        receiver = plain
        if node in rules.jammed:
            receiver = Jammed(rules, node)
        elif faults.loss or node in on_poor_links:
            receiver = Lossy(rules, node, plain)
        is_quick = receiver is plain and node not in named
        kind = (SingleHopPort if is_shared else QuickPort) if is_quick else Port
        ports[node] = kind(node, clock, air.deaf_before, air, receiver)
    several = rules.model.noise
    for node, port in ports.items():
        if isinstance(port, QuickPort | SingleHopPort):
            port.several = several
        if isinstance(port, QuickPort):
            near = adjacency[node]
            is_few = len(near) <= MAX_WATCHED
            port.watched = [ports[other] for other in near] if is_few else ALWAYS_WAIT
    return ports


def wrap(port: Port, rules: Rules, observers: Observers) -> Radio:
    """An observer sees each piece of a window that the device lives through."""
    faults = rules.faults
    radio: Radio = port
    if port.node in observers:
        radio = Observed(port, rules, observers[port.node])
    if faults.battery is not None or port.node in faults.crashes:
        radio = Mortal(radio, port, faults)
    return radio


def _inboxes(rules: Rules, observers: Observers) -> Mapping[Hashable, Air]:
    first_round = rules.faults.first_round
    inboxes = {node: Inbox(first_round(node), node in observers) for node in rules.ids}
    for node, inbox in inboxes.items():
        inbox.neighbours = [inboxes[other] for other in rules.adjacency[node]]
    return inboxes


def _taps(rules: Rules, clock: Clock) -> Mapping[Hashable, Air]:
    taps: list[Air] = []
    shared = SharedAir(rules, clock, taps)
    taps += (Tap(rules.faults.first_round(node), shared) for node in rules.ids)
    return dict(zip(rules.ids, taps, strict=True))
