"""Putting together each device's radio, from the simplest parts that serve it."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import TypeAlias

from ...devices.radio import Radio
from ..clock.clock import Clock
from ..models.collisions import Counting
from ..models.rules import Rules
from ..step import Observer
from .air import Air, Inbox, Receiver
from .dying import Mortal
from .masks import ByMasks
from .observing import Observed
from .port import Port
from .quick_ports import MAX_WATCHED, QuickPort, RulePort, SingleHopPort
from .receivers import ByRule, Informing, Jammed, Lossy, Merging
from .shared_air import SharedAir, Tap

Observers: TypeAlias = Mapping[Hashable, Observer]


def wire(rules: Rules, clock: Clock, channels: int, observers: Observers) -> dict[Hashable, Port]:
    """The ports of the fast medium."""
    adjacency, faults, model = rules.adjacency, rules.faults, rules.model
    on_poor_links = {listener for (_, listener), ratio in faults.delivery.items() if ratio < 1}
    # Once beeps are merged, nobody can tell which link a lone one took.
    by_masks = isinstance(model, Counting) and (model.carries_payloads or not on_poor_links)
    is_shared = model.reaches_all or (len(adjacency) > MAX_WATCHED + 1 and rules.is_single_hop)
    airs = _taps(rules, clock, by_masks) if is_shared else _inboxes(rules, observers)
    # Their listeners have to know who sent what, which the shared air knows anyway.
    curious = () if is_shared else (*observers, *on_poor_links)
    named = {other for node in curious for other in adjacency[node]}
    plain: Receiver = ByMasks(model.detects_collisions).receive
    is_answered = rules.is_answered if model.informs_senders or model.exchanges else None
    ports: dict[Hashable, Port] = {}
    for node, air in airs.items():
        receiver = plain
        if node in rules.jammed:
            receiver = Jammed(rules, node)
        elif not by_masks:
            receiver = ByRule(rules, node)
        else:
            if faults.loss or node in on_poor_links:
                receiver = Lossy(rules, node, receiver)
            if not model.carries_payloads:
                receiver = Merging(receiver)
            if model.informs_senders:
                receiver = Informing(model.crowded, node, receiver)
        is_quick = receiver is plain and channels == 1 and node not in named
        quick, other = (SingleHopPort, RulePort) if is_shared else (QuickPort, Port)
        kind = quick if is_quick else other
        port = ports[node] = kind(node, clock, air.deaf_before, air, receiver)
        port.is_answered = is_answered
    _connect_quick_ports(ports, rules)
    return ports


def _connect_quick_ports(ports: Mapping[Hashable, Port], rules: Rules) -> None:
    several = rules.model.blocked
    for port in ports.values():
        if isinstance(port, QuickPort):
            port.several = several
        elif isinstance(port, SingleHopPort):
            port.several, port.shared = several, port.air.channels[0]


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
        inbox.neighbours = tuple(inboxes[other] for other in rules.adjacency[node])
    return inboxes


def _taps(rules: Rules, clock: Clock, by_masks: bool) -> Mapping[Hashable, Air]:
    taps: list[Air] = []
    channels: dict[int, SharedAir] = defaultdict(lambda: SharedAir(rules, clock, taps, by_masks))
    taps += (Tap(rules.faults.first_round(node), channels) for node in rules.ids)
    return dict(zip(rules.ids, taps, strict=True))
