"""The sleeping model, in which nothing collides."""

from collections.abc import Collection
from typing import Any

from ...devices.feedback import Feedback, Message
from .faults import draw
from .model import Model, Round, Sent


class Local(Model):
    """A listener gets the message of one transmitting neighbour, chosen evenly by the seed."""

    name = "local"
    senses_senders = True
    exchanges = True

    def receive(self, node: Any, sent: Sent, round: Round) -> tuple[Feedback, Collection[Any]]:
        if len(sent) == 1:
            (chosen,) = sent
        else:
            senders = sorted(sent, key=round.ids.__getitem__)
            chosen = senders[draw(b"pick", round.seed, round.ids[node], round.number) % len(sent)]
        return tuple.__new__(Message, (sent[chosen],)), (chosen,)
