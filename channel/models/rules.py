"""One round at one device: the model's rule, with the faults of the air. Both media ask here."""

import reprlib
from collections.abc import Collection, Hashable, Mapping
from typing import Any, NamedTuple

from ...devices.action import Action
from ...devices.feedback import SILENCE, Feedback, Message, NoMessage
from ...devices.payloads import Exchange
from .faults import Faults, is_dropped, is_lost
from .model import Model, Round, Sent, in_order


class Reception(NamedTuple):
    feedback: Feedback
    sources: Collection[Hashable] = ()  # whose message it is, or was until it got lost


_NOTHING = Reception(SILENCE)


class RuleError(Exception):
    """The model's rule failed. That ends the run, and no program may catch it."""

    def __init__(self, model: Model, node: Hashable, round: Round, what: str) -> None:
        super().__init__(f"the model {model.name} {what}")
        self.node = node
        self.round = round.number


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
        self.is_lossy = bool(faults.loss or faults.delivery)
        self.several = model.blocked  # if the model only counts: what a listener gets from several
        self.is_single_hop = all(len(near) == len(adjacency) - 1 for near in adjacency.values())
        self.jammers = [node for node in adjacency if node in faults.jammers]
        self._near_jammers = {other for node in self.jammers for other in adjacency[node]}
        # A model that reaches all weighs a jammer's noise itself.
        self.jammed = set() if model.reaches_all else self._near_jammers

    def open_round(self, number: int, sent: dict[Hashable, Any]) -> Round:
        return Round(number, sent, self.seed, self.ids, self.jammers)

    def listen(self, node: Hashable, round: Round) -> Reception:
        if node in self.jammed:
            return Reception(self.model.blocked)
        if not (sent := self.around(node, round)):
            return _NOTHING
        try:
            feedback, sources = self.model.receive(node, sent, round)
        except Exception as error:
            raise self._raised(node, round, error) from error
        if feedback is SILENCE:
            return _NOTHING
        if not isinstance(feedback, Message):
            return Reception(self._checked(node, round, feedback))
        sender = next(iter(sources)) if len(sources) == 1 else None
        return Reception(SILENCE if self.loses(sender, node, round.number) else feedback, sources)

    def is_answered(self, payload: Any) -> bool:
        """Whether the sender of this payload gets feedback."""
        return self.model.informs_senders or type(payload) is Exchange

    def answers(self, action: Action) -> bool:
        return bool(action.sends) and self.is_answered(action.sends[0][1])

    def answer(self, node: Hashable, payload: Any, round: Round) -> Reception:
        """A sender's feedback. That of an exchange is a message of ``{ID: payload}``."""
        sent = {} if node in self.jammed else in_order(self.around(node, round), round)
        if type(payload) is Exchange:
            ids = self.ids
            heard = [each for each in sent if not self.loses(each, node, round.number, ids[each])]
            return Reception(Message({ids[each]: sent[each] for each in heard}), heard)
        if node in self.jammed:
            return Reception(self.model.crowded)
        try:
            feedback = self.model.answer(node, payload, sent)
        except Exception as error:
            raise self._raised(node, round, error) from error
        return Reception(self._checked(node, round, feedback))

    def loses(self, sender: Hashable, node: Hashable, round: int, *link: int) -> bool:
        """Whether a device loses the message that it would get. One from several has no link.

        An exchange may bring many messages, so there the sender's ID, as `link`, enters the draw.
        """
        faults, device = self.faults, self.ids[node]
        if faults.loss and is_lost(faults.loss, self.seed, device, round, *link):
            return True
        ratio = faults.delivery.get((sender, node), 1) if faults.delivery else 1
        return ratio < 1 and is_dropped(ratio, self.seed, device, round, *link)

    def around(self, node: Hashable, round: Round) -> Sent:
        """What a device's neighbours send to it."""
        sent, near = round.sent, self.adjacency[node]
        if not self.is_single_hop or node in sent:
            if len(sent) <= len(near):
                sent = {other: payload for other, payload in sent.items() if other in near}
            else:
                sent = {other: sent[other] for other in near if other in sent}
        return _addressed_to(self.ids[node], sent) if self.model.exchanges else sent

    def jammers_around(self, node: Hashable) -> list[Hashable]:
        if node not in self._near_jammers:
            return []
        return [jammer for jammer in self.jammers if jammer in self.adjacency[node]]

    def _raised(self, node: Hashable, round: Round, error: Exception) -> RuleError:
        return RuleError(self.model, node, round, f"raised {type(error).__name__}: {error}")

    def _checked(self, node: Hashable, round: Round, feedback: Any) -> Feedback:
        if isinstance(feedback, Message | NoMessage):
            return feedback
        cure = "return Message(payload), SILENCE or COLLISION"
        raise RuleError(self.model, node, round, f"returned {reprlib.repr(feedback)}: {cure}")


def _addressed_to(device: int, sent: Sent) -> Sent:
    found = {}
    for sender, payload in sent.items():
        if type(payload) is not Exchange:
            found[sender] = payload
        elif payload.to is None:
            found[sender] = payload.payload
        elif device in payload.to:
            found[sender] = payload.to[device]
    return found
