"""The models that only count the transmitting neighbours: none, one, or several."""

from typing import Any

from ...devices.feedback import COLLISION, SILENCE, Feedback, Message
from .model import Model, Sent


class Counting(Model):
    """`several` is what a listener gets from several. So masks can resolve a whole window."""

    def __init__(self, name: str, several: Feedback) -> None:
        self.name = name
        self.several = several
        self.detects_collisions = several is COLLISION

    def hear(self, node: Any, sent: Sent) -> Feedback:
        return Message(*sent.values()) if len(sent) == 1 else self.several


COLLISION_MODELS = (Counting("no-cd", SILENCE), Counting("cd", COLLISION))
