"""A model is one round's rule: what an awake device gets, given who transmits."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...devices.feedback import COLLISION, SILENCE, Feedback

Sent: TypeAlias = Mapping[Any, Any]  # one round's payloads, by the transmitter's node


@dataclass(slots=True, eq=False)
class Round:
    """What is on the air in one round."""

    number: int
    sent: dict[Hashable, Any]


class Model:
    """The rule must be pure: the medium may ask out of order, twice, or not at all."""

    name = "model"
    detects_collisions = False

    def hear(self, node: Any, sent: Sent) -> Feedback:
        """What a listener gets while these neighbours transmit. There is at least one."""
        raise NotImplementedError

    def receive(self, node: Any, sent: Sent, round: Round) -> tuple[Feedback, Collection[Any]]:
        """As `hear`, and with it the neighbours that the message came from."""
        return self.hear(node, sent), sent

    @property
    def noise(self) -> Feedback:
        """What a listener gets next to a jammer."""
        return COLLISION if self.detects_collisions else SILENCE
