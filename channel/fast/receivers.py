"""The receivers of a window, other than plain masks. Most add one thing to an inner receiver."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from ...devices.feedback import COLLISION, SILENCE, Feedback, Heard, Message, Part, by_offset
from ...devices.patterns import Pattern, common, contains, cut, earliest, to_offsets, union, without
from ..models.rules import Rules
from .air import Burst, Receiver, busy_rounds
from .masks import rounds_listened


@dataclass(frozen=True, slots=True)
class ByRule:
    """Asks the rules about each busy round, as the literal medium does. It serves any model."""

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
        rules, node, stop = self.rules, self.node, length
        rounds = busy_rounds(rules, arriving)
        mine = by_offset(sends) if sends else {}
        parts: list[Part] = []
        collisions = []
        for round in rounds:
            offset = round.number - start
            if offset in mine or not (listen is None or contains(listen, offset)):
                continue
            feedback = rules.listen(node, round).feedback
            if feedback is COLLISION:
                collisions.append(offset)
            elif isinstance(feedback, Message):
                parts.append(((offset,), feedback.payload))
                if until_message:
                    stop = offset + 1
                    break
        answers: list[Part] = []
        if sends and rules.is_answered(sends[0][1]):
            busy = {round.number - start: round for round in rounds}
            for offset, payload in mine.items():
                round = busy.get(offset) or rules.open_round(start + offset, {})
                answers.append(((offset,), rules.answer(node, payload, round).feedback))
        return Heard(parts, tuple(collisions), answers), rounds_listened(stop, sends, listen)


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
        rules, node, stop = self.rules, self.node, length
        round = rules.open_round(start, {})
        answers = [
            (pattern, rules.answer(node, payload, round).feedback)
            for pattern, payload in sends
            if rules.is_answered(payload)
        ]
        noise = rules.listen(node, round).feedback
        noisy = 0 if noise is SILENCE else _listening(length, sends, listen)
        parts: list[Part] = []
        if noisy and isinstance(noise, Message):
            stop = earliest(noisy) + 1 if until_message else length
            parts, noisy = [(cut(noisy, 0, stop), noise.payload)], 0
        return Heard(parts, noisy, answers), rounds_listened(stop, sends, listen)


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
        named: list[Burst] = [(start, 0, burst[2], burst, None, 0) for burst in arriving]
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
class Merging:
    """Beeps add up to one, which `inner` then hears as a lone sender's."""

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
        merged: Burst = (start, 0, union([burst[2] for burst in arriving]), None, None, 0)
        return self.inner([merged], start, length, sends, listen, until_message)


@dataclass(frozen=True, slots=True)
class Informing:
    """Adds a sender's feedback: its own message, or `crowded` where a neighbour sent too."""

    crowded: Feedback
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
        heard, listened = self.inner(arriving, start, length, sends, listen, until_message)
        if not sends:
            return heard, listened
        others = union([burst[2] for burst in arriving if burst[4] != self.node])
        answers: list[Part] = []
        for mine, payload in sends:
            answers += (
                (without(mine, others), Message(payload)),
                (common(mine, others), self.crowded),
            )
        return Heard(heard._parts, heard._collisions, answers), listened


def _listening(length: int, sends: Sequence[Part], listen: Pattern | None) -> Pattern:
    if listen is not None:
        return listen
    bits = bytearray(b"\xff" * (length // 8) + bytes([(1 << length % 8) - 1]))
    for pattern, _ in sends:
        for offset in to_offsets(pattern):
            bits[offset // 8] ^= 1 << offset % 8
    return int.from_bytes(bits, "little")
