"""One round at one device: the model's rule, with the faults of the air. Both media ask here."""

from collections.abc import Collection, Hashable, Mapping
from typing import Any, NamedTuple

from ..devices.feedback import SILENCE, Feedback, Message
from .faults import Faults, is_dropped, is_lost
from .models.model import Model, Round, Sent


class Reception(NamedTuple):
    feedback: Feedback
    sources: Collection[Hashable] = ()  # whose message it is, or was until it got lost


class Rules:
    def __init__(
        self,
        model: Model,
        adjacency: Mapping[Hashable, Collection[Hashable]],
        ids: Mapping[Hashable, int],
        seed: int,
        faults: Faults,
    ) -> None:
        self.model = model
        self.adjacency = adjacency
        self.ids = ids
        self.seed = seed
        self.faults = faults
        self.is_single_hop = all(len(near) == len(adjacency) - 1 for near in adjacency.values())
        self.jammers = [node for node in adjacency if node in faults.jammers]
        self.jammed = {other for node in self.jammers for other in adjacency[node]}

    def open_round(self, number: int, sent: dict[Hashable, Any]) -> Round:
        return Round(number, sent)

    def listen(self, node: Hashable, round: Round) -> Reception:
        if node in self.jammed:
            return Reception(self.model.noise)
        if not (sent := self.around(node, round)):
            return Reception(SILENCE)
        feedback, sources = self.model.receive(node, sent, round)
        if not isinstance(feedback, Message):
            return Reception(feedback)
        sender = next(iter(sources)) if len(sources) == 1 else None
        return Reception(SILENCE if self.loses(sender, node, round.number) else feedback, sources)

    def loses(self, sender: Hashable, node: Hashable, round: int) -> bool:
        """Whether a listener loses the message that it would get. One of several has no link."""
        faults, device = self.faults, self.ids[node]
        if faults.loss and is_lost(faults.loss, self.seed, device, round):
            return True
        ratio = faults.delivery.get((sender, node), 1) if faults.delivery else 1
        return ratio < 1 and is_dropped(ratio, self.seed, device, round)

    def around(self, node: Hashable, round: Round) -> Sent:
        """What a device's neighbours send."""
        sent, near = round.sent, self.adjacency[node]
        if self.is_single_hop and node not in sent:
            return sent
        if len(sent) <= len(near):
            return {other: payload for other, payload in sent.items() if other in near}
        return {other: sent[other] for other in near if other in sent}

    def jammers_around(self, node: Hashable) -> list[Hashable]:
        near = self.adjacency[node]
        return [jammer for jammer in self.jammers if jammer in near] if node in self.jammed else []
