"""Faults that the medium can inflict."""

import hashlib
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Faults:
    """All off by default.

    `loss`: each message that a listener would get turns into silence with this probability.
    `crashes`: ``{node: round}``; the node does nothing from that round on.
    `jammers`: these nodes run no program, and send noise in every round.
    `battery`: a device stops when it tries to be awake for more rounds than this.
    `delivery`: ``{(sender, listener): q}``; a lone message on that link arrives with chance q,
    and otherwise is silence. It still collides. Other links are perfect, and `loss` comes on top.
    `wakes`: ``{node: round}``; the device starts then, and counts its own rounds from there.
    """

    loss: float = 0.0
    crashes: Mapping[Any, int] = field(default_factory=dict)
    jammers: Collection[Hashable] = ()
    battery: int | None = None
    delivery: Mapping[tuple[Any, Any], float] = field(default_factory=dict)
    wakes: Mapping[Any, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 <= self.loss <= 1:
            raise ValueError(f"loss is a probability from 0 to 1, not {self.loss}")
        if self.battery is not None and self.battery < 0:
            raise ValueError(f"battery is a number of awake rounds, 0 or more, not {self.battery}")
        if any(round < 0 for round in self.crashes.values()):
            raise ValueError("a crash needs a round of 0 or more")
        if isinstance(self.jammers, str):
            raise TypeError(f"jammers is a collection of nodes: write [{self.jammers!r}]")
        for link, ratio in self.delivery.items():
            if not (isinstance(link, tuple) and len(link) == 2):
                raise ValueError(f"delivery is by (sender, listener), and {link!r} is no such pair")
            if not (isinstance(ratio, Real) and 0 <= ratio <= 1):
                raise ValueError(f"the link {link!r} has the ratio {ratio!r}: use 0 to 1")
        for node, round in self.wakes.items():
            if not isinstance(round, Integral) or round < 0:
                raise ValueError(
                    f"{node!r} wakes in round {round!r}: use a whole number, 0 or more"
                )

    def __bool__(self) -> bool:
        given = (self.loss, self.crashes, self.jammers, self.delivery, self.wakes)
        return any(given) or self.battery is not None

    @property
    def max_loss(self) -> float:
        """The largest chance, on any link, that a lone message is lost."""
        worst = float(min(self.delivery.values(), default=1))
        return self.loss if worst == 1 else round(1 - (1 - self.loss) * worst, 12)

    def first_round(self, node: Hashable) -> int:
        """When a device starts, or else dies without having started."""
        wake = 0 if node in self.jammers else int(self.wakes.get(node, 0))
        return min(wake, self.crashes.get(node, wake))


def is_lost(loss: float, *where: int) -> bool:
    """A function of the seed, the listener's ID and the round, so that both media agree."""
    return draw(b"loss", *where) < loss * 2**64


def is_dropped(ratio: float, *where: int) -> bool:
    """As `is_lost`, and independent of it, for a link with this delivery ratio."""
    return draw(b"link", *where) >= ratio * 2**64


def draw(purpose: bytes, *numbers: int) -> int:
    """64 random bits, which the arguments fix."""
    text = purpose + b" %d" * len(numbers) % numbers
    return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest())
