"""Faults that the medium can inflict."""

import hashlib
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple

from .contacts import Span, merged

MAX_CONTACTS = 5_000_000


class Battery(NamedTuple):
    """What it holds, and what a round of each kind takes. `scale` of these make one of its unit."""

    charge: int
    transmit: int = 1
    listen: int = 1
    sleep: int = 0
    scale: int | None = None

    def left(self, rounds: int, sent: int, listened: int) -> int:
        awake = self.transmit * sent + self.listen * listened
        return self.charge - awake - self.sleep * (rounds - sent - listened)


@dataclass(frozen=True, kw_only=True)
class Faults:
    """All off by default.

    `loss`: each message that a listener would get turns into silence with this probability.
    `crashes`: ``{node: round}``; the node does nothing from that round on.
    `jammers`: these nodes run no program, and send noise in every round.
    `battery`: a device stops when it tries to be awake for more rounds than this. With
    ``{node: rounds}`` each has its own, and a node that is left out has none.
    `delivery`: ``{(sender, listener): q}``; a lone message on that link arrives with chance q,
    and otherwise is silence. It still collides. Other links are perfect, and `loss` comes on top.
    `wakes`: ``{node: round}``; the device starts then, and counts its own rounds from there.
    `outages`: ``{node: [(A, B), ...]}``; the device is off from round A, and starts anew in B.
    `contacts`: ``{(u, v): [(A, B), ...]}``; this edge exists only for A ≤ round < B, where B may be
    None. Other edges always exist.
    """

    loss: float = 0.0
    crashes: Mapping[Any, int] = field(default_factory=dict)
    jammers: Collection[Hashable] = ()
    battery: int | Mapping[Any, Any] | None = None
    delivery: Mapping[tuple[Any, Any], float] = field(default_factory=dict)
    wakes: Mapping[Any, int] = field(default_factory=dict)
    outages: Mapping[Any, Collection[tuple[int, int]]] = field(default_factory=dict)
    contacts: Mapping[tuple[Any, Any], Collection[Span]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, key in (("outages", "node"), ("contacts", "(u, v)")):
            if not isinstance(given := getattr(self, name), Mapping):
                raise TypeError(f"{name} is a dict: write {{{key}: [(A, B), ...]}}")
            if any(isinstance(spans, Iterator) for spans in given.values()):  # read only once
                kept = {k: list(v) if isinstance(v, Iterator) else v for k, v in given.items()}
                object.__setattr__(self, name, kept)
        if not 0 <= self.loss <= 1:
            raise ValueError(f"loss is a probability from 0 to 1, not {self.loss}")
        for each in self.battery.values() if isinstance(self.battery, Mapping) else [self.battery]:
            if not isinstance(each, Battery | None) and (
                not isinstance(each, Real) or each < 0 or each != each  # nan
            ):
                raise ValueError(f"battery is a number of awake rounds, 0 or more, not {each}")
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
        for node in self.outages:
            if self.outages_of(node) and node in self.jammers:
                raise ValueError(
                    f"the jammer {node!r} has an outage: give its links contacts instead"
                )
        if (
            sum(len(spans) for spans in self.contacts.values() if isinstance(spans, Sized))
            > MAX_CONTACTS
        ):
            raise ValueError(
                f"there are over {MAX_CONTACTS:,} contacts: give a shorter stretch of time"
            )
        for link, spans in self.contacts.items():
            if not (isinstance(link, tuple) and len(link) == 2):
                raise ValueError(f"contacts are by pairs of nodes, and {link!r} is no such pair")
            merged(spans, f"a contact of {link[0]!r} and {link[1]!r}", may_be_endless=True)

    def __bool__(self) -> bool:
        given = (self.loss, self.crashes, self.jammers, self.delivery, self.wakes)
        return any((*given, self.outages, self.contacts)) or self.battery is not None

    @property
    def max_loss(self) -> float:
        """The largest chance, on any link, that a lone message is lost."""
        worst = float(min(self.delivery.values(), default=1))
        return self.loss if worst == 1 else round(1 - (1 - self.loss) * worst, 12)

    def outages_of(self, node: Hashable) -> Sequence[Span]:
        """In order, with those that touch as one."""
        if node not in self.outages:
            return ()
        return merged(self.outages[node], f"an outage of {node!r}", may_be_endless=False)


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
