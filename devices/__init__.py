"""All that one device can know and do."""

from .device import Device, Program
from .feedback import COLLISION, SILENCE, Feedback, Heard, Message
from .patterns import Mask
from .terms import ModelError

__all__ = [
    "COLLISION",
    "SILENCE",
    "Device",
    "Feedback",
    "Heard",
    "Mask",
    "Message",
    "ModelError",
    "Program",
]
