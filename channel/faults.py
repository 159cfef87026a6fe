"""Faults that the medium can inflict."""

import hashlib
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Faults:
    """All off by default.

    `loss`: each message that a listener would get turns into silence with this probability.
    `crashes`: ``{node: round}``; the node does nothing from that round on.
    `jammers`: these nodes run no program, and send noise in every round.
    `battery`: a device stops when it tries to be awake for more rounds than this.
    """

    loss: float = 0.0
    crashes: Mapping[Any, int] = field(default_factory=dict)
    jammers: Collection[Hashable] = ()
    battery: int | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.loss <= 1:
            raise ValueError(f"loss is a probability from 0 to 1, not {self.loss}")
        if self.battery is not None and self.battery < 0:
            raise ValueError(f"battery is a number of awake rounds, 0 or more, not {self.battery}")
        if any(round < 0 for round in self.crashes.values()):
            raise ValueError("a crash needs a round of 0 or more")
        if isinstance(self.jammers, str):
            raise TypeError(f"jammers is a collection of nodes: write [{self.jammers!r}]")

    def __bool__(self) -> bool:
        return bool(self.loss or self.crashes or self.jammers or self.battery is not None)


def is_lost(loss: float, seed: int, device: int, round: int) -> bool:
    """A function of the listener and the round alone, so windows and single rounds agree."""
    digest = hashlib.blake2b(b"loss %d %d %d" % (seed, device, round), digest_size=8).digest()
    return int.from_bytes(digest) < loss * 2**64
