"""The receivers that faults call for, around the masks of `masks.py`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from ..devices.feedback import COLLISION, NOTHING_HEARD, Heard, Part
from ..devices.patterns import Pattern, cut, earliest, to_offsets
from .air import Burst, Receiver
from .masks import rounds_listened
from .rules import Rules


@dataclass(frozen=True, slots=True)
class Lossy:
    """Takes from what `inner` hears the messages that the rules lose."""

    rules: Rules
    node: Hashable
    inner: Receiver

    def __call__(
        self,
        arriving: list[Burst],
        start: int,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
    ) -> tuple[Heard, int]:
        # Masks have no regard for senders, so each burst rides along as its own payload.
        named: list[Burst] = [(start, 0, burst[2], burst, None) for burst in arriving]
        heard, listened = self.inner(named, start, length, sends, listen, False)
        loses, node = self.rules.loses, self.node
        parts: list[Part] = []
        for pattern, burst in heard._parts:
            kept = []
            for offset in to_offsets(pattern):
                if not loses(burst[4], node, start + offset):
                    kept.append(offset)
                    if until_message:
                        break
            if kept:
                parts.append((tuple(kept), burst[3]))
        if until_message and parts:
            first = min(parts, key=lambda part: earliest(part[0]))
            stop = earliest(first[0]) + 1
            heard = Heard([first], cut(heard._collisions, 0, stop))
            return heard, rounds_listened(stop, sends, listen)
        return Heard(parts, heard._collisions), listened


@dataclass(frozen=True, slots=True)
class Jammed:
    """Next to a jammer all rounds are alike, so the rules are asked about one."""

    rules: Rules
    node: Hashable

    def __call__(
        self,
        arriving: list[Burst],
        start: int,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
    ) -> tuple[Heard, int]:
        noise, _ = self.rules.listen(self.node, self.rules.open_round(start, {}))
        heard = (
            Heard((), _listening(length, sends, listen)) if noise is COLLISION else NOTHING_HEARD
        )
        return heard, rounds_listened(length, sends, listen)


def _listening(length: int, sends: Sequence[Part], listen: Pattern | None) -> Pattern:
    if listen is not None:
        return listen
    bits = bytearray(b"\xff" * (length // 8) + bytes([(1 << length % 8) - 1]))
    for pattern, _ in sends:
        for offset in to_offsets(pattern):
            bits[offset // 8] ^= 1 << offset % 8
    return int.from_bytes(bits, "little")
