"""What all devices are told of the channel: its model, its number, and the size of a message."""

from typing import NamedTuple


class ModelError(ValueError):
    """A device tried what this run's model, channels or limit on size do not allow."""

    is_too_long = False  # it was a message over the limit on size


class Traits(NamedTuple):
    """What a device knows of the model. It is ``device.model``."""

    name: str = "no-cd"
    detects_collisions: bool = False  # a listener can get COLLISION
    informs_senders: bool = False  # `transmit` returns feedback
    senses_senders: bool = False  # only loss brings SILENCE while a neighbour transmits
    carries_payloads: bool = True  # false for beeps
    exchanges: bool = False  # nothing collides, and there is `exchange`

    def __str__(self) -> str:
        return self.name


class Terms(NamedTuple):
    model: Traits = Traits()
    channels: int = 1
    max_bytes: int | None = None
