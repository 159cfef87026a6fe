"""Resolving a window other than by plain masks: by the rules, or by masks with one thing added."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from ...devices.action import Action
from ...devices.feedback import COLLISION, SILENCE, Feedback, Heard, Message, Part, by_offset
from ...devices.patterns import common, contains, cut, earliest, to_offsets, union, without
from ..models.model import Round
from ..models.rules import Rules
from .air import Burst, Receiver


def by_rule(
    rules: Rules, node: Hashable, rounds: Iterable[Round], action: Action
) -> tuple[Heard, int]:
    """Ask the rules about each busy round, as the literal medium does. This serves any model."""
    if rules.is_jammed(node, action.start):
        return _jammed(rules, node, action)
    start, stop, listen = action.start, action.length, action.listen
    mine = by_offset(action.sends) if action.sends else {}
    parts: list[Part] = []
    answers: list[Part] = []
    collisions = []
    if rules.answers(action):
        busy = {round.number - start: round for round in rounds}
        for offset, payload in mine.items():
            round = busy.get(offset) or rules.open_round(start + offset, {})
            answers.append(((offset,), rules.answer(node, payload, round).feedback))
        rounds = busy.values()
    for round in rounds:
        offset = round.number - start
        if offset in mine or not (listen is None or contains(listen, offset)):
            continue
        feedback = rules.listen(node, round).feedback
        if feedback is COLLISION:
            collisions.append(offset)
        elif isinstance(feedback, Message):
            parts.append(((offset,), feedback.payload))
            if action.until_message:
                stop = offset + 1
                break
    return Heard(parts, tuple(collisions), answers), action.rounds_listened(stop)


def _jammed(rules: Rules, node: Hashable, action: Action) -> tuple[Heard, int]:
    """Next to a jammer all rounds are alike, so the rules are asked about one."""
    round, stop = rules.open_round(action.start, {}), action.length
    sends = action.sends if rules.answers(action) else ()
    answers = [(rounds, rules.answer(node, payload, round).feedback) for rounds, payload in sends]
    noise = rules.listen(node, round).feedback
    noisy = 0 if noise is SILENCE else action.listening(stop)
    parts: list[Part] = []
    if noisy and isinstance(noise, Message):
        stop = earliest(noisy) + 1 if action.until_message else stop
        parts, noisy = [(cut(noisy, 0, stop), noise.payload)], 0
    return Heard(parts, noisy, answers), action.rounds_listened(stop)


@dataclass(frozen=True, slots=True)
class Lossy:
    """Takes from what `inner` hears the messages that the rules lose."""

    rules: Rules
    node: Hashable
    inner: Receiver

    def __call__(self, arriving: list[Burst], action: Action) -> tuple[Heard, int]:
        # Masks have no regard for senders, so each burst rides along as its own payload.
        start, until_message = action.start, action.until_message
        named = [Burst(start, 0, burst.pattern, burst, None) for burst in arriving]
        heard, listened = self.inner(named, Action(action.length, action.sends, action.listen))
        loses, node = self.rules.loses, self.node
        parts: list[Part] = []
        for pattern, burst in heard._parts:
            kept = []
            for offset in to_offsets(pattern):
                if not loses(burst.sender, node, start + offset):
                    kept.append(offset)
                    if until_message:
                        break
            if kept:
                parts.append((tuple(kept), burst.payload))
        if until_message and parts:
            first = min(parts, key=lambda part: earliest(part[0]))
            stop = earliest(first[0]) + 1
            return Heard([first], cut(heard._collisions, 0, stop)), action.rounds_listened(stop)
        return Heard(parts, heard._collisions), listened


@dataclass(frozen=True, slots=True)
class Merging:
    """Beeps add up to one, which `inner` then hears as a lone sender's."""

    inner: Receiver

    def __call__(self, arriving: list[Burst], action: Action) -> tuple[Heard, int]:
        beeps = union([burst.pattern for burst in arriving])
        return self.inner([Burst(action.start, 0, beeps, None, None)], action)


@dataclass(frozen=True, slots=True)
class Informing:
    """Adds a sender's feedback: its own message, or `crowded` where a neighbour sent too."""

    crowded: Feedback
    node: Hashable
    inner: Receiver

    def __call__(self, arriving: list[Burst], action: Action) -> tuple[Heard, int]:
        heard, listened = self.inner(arriving, action)
        if not action.sends:
            return heard, listened
        others = union([burst.pattern for burst in arriving if burst.sender != self.node])
        answers: list[Part] = []
        for mine, payload in action.sends:
            answers += (
                (without(mine, others), Message(payload)),
                (common(mine, others), self.crowded),
            )
        return Heard(heard._parts, heard._collisions, answers), listened
