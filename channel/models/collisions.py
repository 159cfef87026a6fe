"""The models that only count the transmitting neighbours: none, one, or several."""

from collections.abc import Collection
from functools import partial
from typing import Any

from ...devices.feedback import COLLISION, SILENCE, Feedback, Message
from .model import Model, Round, Sent

BEEP = Message(None)


class Counting(Model):
    """Two answers are the whole rule, so masks can apply it to all of a window's rounds at once.

    `several` is what a listener gets from several. `crowded` is what a sender gets next to another,
    if senders learn anything.
    """

    def __init__(self, name: str, several: Feedback, crowded: Feedback | None = None) -> None:
        self.name = name
        self._several = several
        self._crowded = crowded
        self.detects_collisions = several is COLLISION
        self.informs_senders = crowded is not None
        self.senses_senders = several is not SILENCE
        self.carries_payloads = several != BEEP

    def hear(self, node: Any, sent: Sent) -> Feedback:
        return Message(*sent.values()) if len(sent) == 1 else self._several

    def receive(self, node: Any, sent: Sent, round: Round) -> tuple[Feedback, Collection[Any]]:
        return self.hear(node, sent), sent  # a count needs no order

    @property
    def blocked(self) -> Feedback:
        return self._several

    @property
    def crowded(self) -> Feedback:
        return SILENCE if self._crowded is None else self._crowded


COLLISION_MODELS = {
    name: partial(Counting, name, several, crowded)
    for name, several, crowded in (
        ("no-cd", SILENCE, None),
        ("cd", COLLISION, None),
        ("sender-cd", SILENCE, SILENCE),
        ("strong-cd", COLLISION, COLLISION),
        ("beep", BEEP, None),
        ("beep-cd", BEEP, COLLISION),
    )
}
