"""One round at one device: the model's rule, with the faults of the air. Both media ask here."""

import reprlib
from bisect import bisect_right
from collections.abc import Collection, Hashable, Mapping
from typing import Any, NamedTuple

from ...devices.action import Action
from ...devices.feedback import SILENCE, Feedback, Message, NoMessage
from ...devices.payloads import Exchange
from .contacts import exists, flips_by_node
from .fate import Fate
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
        duration: int | None,
    ) -> None:
        self.model = model
        self.adjacency = adjacency
        self.ids = ids
        self.seed = seed
        self.faults = faults
        self._duration = duration
        self.is_calm = not faults and duration is None  # nothing ever stops a device
        self._common_fate = None if faults else Fate(faults, None, duration)
        self.flips = flips_by_node(faults.contacts)
        self.is_lossy = bool(faults.loss or faults.delivery)
        self.several = model.blocked  # if the model only counts: what a listener gets from several
        self.is_single_hop = all(len(near) == len(adjacency) - 1 for near in adjacency.values())
        self.jammers = [node for node in adjacency if node in faults.jammers]
        self._near_jammers = {other for node in self.jammers for other in adjacency[node]}
        # Those who are drowned at some time. A model that reaches all weighs the noise itself.
        self.jammed = set() if model.reaches_all else self._near_jammers

    def fate_of(self, node: Hashable) -> Fate:
        return self._common_fate or Fate(self.faults, node, self._duration)

    def open_round(
        self, number: int, sent: dict[Hashable, Any], listener: Hashable = None
    ) -> Round:
        return Round(number, sent, self.seed, self.ids, self.jammers, listener)

    def listen(self, node: Hashable, round: Round) -> Reception:
        if node in self.jammed and self.is_jammed(node, round.number):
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
        if self.is_lossy:
            sender = next(iter(sources)) if len(sources) == 1 else None
            feedback = SILENCE if self.loses(sender, node, round.number) else feedback
        return tuple.__new__(Reception, (feedback, sources))

    def is_answered(self, payload: Any) -> bool:
        """Whether the sender of this payload gets feedback."""
        return self.model.informs_senders or type(payload) is Exchange

    def answers(self, action: Action) -> bool:
        return bool(action.sends) and self.is_answered(action.sends[0][1])

    def answer(self, node: Hashable, payload: Any, round: Round) -> Reception:
        """A sender's feedback. That of an exchange is a message of ``{ID: payload}``."""
        is_jammed = self.is_jammed(node, round.number)
        sent = {} if is_jammed else in_order(self.around(node, round), round)
        if type(payload) is Exchange:
            ids = self.ids
            heard = [each for each in sent if not self.loses(each, node, round.number, ids[each])]
            return Reception(Message({ids[each]: sent[each] for each in heard}), heard)
        if is_jammed:
            return Reception(self.model.crowded)
        try:
            more = (round,) if self.model._answers_round else ()
            feedback = self.model.answer(node, payload, sent, *more)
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
        sent = round.sent if round.listener is node else self._over_links(node, round)
        return _addressed_to(self.ids[node], sent) if self.model.exchanges else sent

    def _over_links(self, node: Hashable, round: Round) -> Sent:
        sent, near = round.sent, self.adjacency[node]
        if not self.is_single_hop or node in sent:
            fewer, more = (sent, near) if len(sent) <= len(near) else (near, sent)
            sent = {other: sent[other] for other in fewer if other in more}
        if flips := self.flips.get(node):
            sent = {other: sent[other] for other in sent if exists(flips.get(other), round.number)}
        return sent

    def jammers_around(self, node: Hashable, round: int) -> list[Hashable]:
        if node not in self._near_jammers:
            return []
        near, flips = self.adjacency[node], self.flips.get(node, {})
        return [each for each in self.jammers if each in near and exists(flips.get(each), round)]

    def is_jammed(self, node: Hashable, round: int) -> bool:
        return node in self.jammed and bool(self.jammers_around(node, round))

    def next_change_of_jammers(self, node: Hashable, round: int) -> int | None:
        """The first round after this one in which a link to a jammer comes or goes."""
        links = (self.flips.get(node, {}).get(jammer, []) for jammer in self.jammers)
        later = (
            flips[bisect_right(flips, round)] for flips in links if flips and flips[-1] > round
        )
        return min(later, default=None)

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
