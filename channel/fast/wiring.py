"""The fast medium, put together: one air, and for each port the simplest receiver that serves."""

from collections.abc import Hashable, Mapping

from ..clock.clock import Clock
from ..models.collisions import Counting
from ..models.rules import Rules
from .air import Air, ChangingInboxes, Inboxes, Receiver
from .masks import ByMasks
from .port import Port
from .receivers import Informing, Lossy, Merging
from .shared_air import SharedAir

# In a smaller complete graph, posting to each neighbour is as quick as sharing the air.
_SHARED_FROM = 14


def wire(ports: Mapping[Hashable, Port], rules: Rules, clock: Clock) -> None:
    faults, model = rules.faults, rules.model
    on_poor_links = {listener for (_, listener), ratio in faults.delivery.items() if ratio < 1}
    # Once beeps are merged, nobody can tell which link a lone one took.
    by_masks = isinstance(model, Counting) and (model.carries_payloads or not on_poor_links)
    is_one_hop = len(ports) >= _SHARED_FROM and rules.is_single_hop
    is_shared = model.reaches_all or (is_one_hop and len(faults.contacts) < len(ports))
    by_masks &= not (is_shared and rules.flips)
    air = SharedAir(rules, [*ports.values()]) if is_shared else _inboxes(ports, rules)
    clock.decide = air.decide
    plain: Receiver = ByMasks(model.detects_collisions).receive
    for node, port in ports.items():
        receiver = plain
        if faults.loss or node in on_poor_links:
            receiver = Lossy(rules, node, receiver)
        if not model.carries_payloads:
            receiver = Merging(receiver)
        if model.informs_senders:
            receiver = Informing(model.crowded, node, receiver)
        is_jammed = node in rules.jammed
        port.connect(air, receiver if by_masks and not is_jammed else None, is_shared or is_jammed)


def _inboxes(ports: Mapping[Hashable, Port], rules: Rules) -> Air:
    for node, port in ports.items():
        near, changing = rules.adjacency[node], rules.flips.get(node, ())
        port.neighbours = tuple([ports[other] for other in near if other not in changing])
    if not rules.flips:
        return Inboxes(rules)
    links = {
        node: [(ports[v], each) for v, each in flips.items()] for node, flips in rules.flips.items()
    }
    return ChangingInboxes(rules, links)
