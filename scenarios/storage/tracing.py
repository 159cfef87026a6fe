"""Every awake round of some devices, as rows."""

import json
from bisect import bisect_left
from collections.abc import Callable, Collection, Hashable, Iterator
from functools import partial
from heapq import merge, nsmallest
from typing import Any, Protocol, TypeAlias

from ...channel import Step
from ...devices import COLLISION, Heard, Message
from ..common.text import brief
from .sharing import SharedRoom

Row: TypeAlias = dict[str, Any]
Naming: TypeAlias = Callable[[int, Collection[Hashable]], list[str]]

# On a single hop, all the transmitters in each listener's row would be quadratic in size.
_NAMED_ON_ONE_HOP = 100


class Lines(Protocol):
    def write(self, line: str) -> None: ...

    def sift(self, keep: Callable[[bytes], bool]) -> None: ...


class Tracer:
    """Writes rows, of which `max_bytes` stay. Neighbouring rounds of the same kind share a row.

    Nobody knows what phases are still to come, so the file may grow to twice that size before
    the rows that have lost their place are taken out.
    """

    def __init__(
        self, encode: Callable[[Row], str], file: Lines, max_bytes: int, is_single_hop: bool
    ) -> None:
        self._encode = encode
        self._file = file
        self._max_bytes = max_bytes
        self._written = 0  # the file's size, at most
        self._room = SharedRoom(max_bytes)
        self._open: dict[str, Row] = {}  # each device's latest row, which may still grow
        self._named: dict[tuple[int, int], list[str]] | None = {} if is_single_hop else None

    def observer(self, node: str) -> Callable[[Step], None]:
        return partial(self._observe, node)

    def _observe(self, node: str, step: Step) -> None:
        room, phase = self._room, step.phase
        room.lasts(phase, step.start + step.length)
        if not room.has_place(phase, step.start):
            return
        for round, rounds, what in _stretches(step, partial(self._name, step.channel)):
            if not room.has_place(phase, round):
                return
            row = {"node": node, "round": round, "rounds": rounds, "phase": phase, **what}
            if last := self._open.get(node):
                if row == last | {"round": last["round"] + last["rounds"], "rounds": rounds}:
                    last["rounds"] += rounds
                    continue
                self._store(self._open.pop(node))
            self._open[node] = row

    def _store(self, row: Row) -> None:
        if self._room.has_place(row["phase"], row["round"]):
            line = self._encode(row)
            size = len(line.encode(errors="backslashreplace")) + 1
            self._file.write(line)
            self._room.add(row["phase"], row["round"], size)
            self._written += size
            if self._written > 2 * self._max_bytes:
                self._sift()

    def _sift(self) -> None:
        def keep(line: bytes) -> bool:
            row = json.loads(line)
            return self._room.has_place(row["phase"], row["round"])

        self._room.settle()
        if self._room.left_out():
            self._file.sift(keep)
            self._written = self._max_bytes

    def _name(self, channel: int, round: int, senders: Collection[Hashable]) -> list[str]:
        if self._named is None or len(senders) <= _NAMED_ON_ONE_HOP:
            return sorted(map(str, senders))
        key = (channel, round)
        if key not in self._named:
            self._named[key] = nsmallest(_NAMED_ON_ONE_HOP, map(str, senders))
        return self._named[key]

    def finish(self) -> dict[str, tuple[int, int]]:
        """Returns the rounds that each phase lacks."""
        for row in self._open.values():
            self._store(row)
        self._open.clear()
        self._sift()
        return self._room.left_out()


def _stretches(step: Step, name: Naming) -> Iterator[tuple[int, int, Row]]:
    texts: dict[int, tuple[str, Any]] = {}

    def text(payload: Any) -> str:
        if id(payload) not in texts:
            texts[id(payload)] = brief(payload, 80), payload
        return texts[id(payload)][0]

    rows = merge(_sent(step, text), _listened(step, text, name), key=lambda row: row[0])
    tuned = {"channel": step.channel} if step.channel else {}
    return ((round, rounds, row | tuned) for round, rounds, row in rows) if tuned else rows


def _sent(step: Step, text: Callable[[Any], str]) -> Iterator[tuple[int, int, Row]]:
    answers, exchanged = step.answers(), step.is_exchange
    for round, payload in step.transmissions().items():
        row: Row = {"event": "exchange" if exchanged else "transmit", "payload": text(payload)}
        answer = answers.get(round)
        if exchanged and isinstance(answer, Message):
            senders = nsmallest(_NAMED_ON_ONE_HOP, map(str, step.sources([round]).get(round, ())))
            row |= {"received": text(answer.payload), "observer": {"senders": senders}}
        elif answer is not None:
            row["heard"] = "message" if isinstance(answer, Message) else answer.value
        yield round, 1, row


def _listened(
    step: Step, text: Callable[[Any], str], name: Naming
) -> Iterator[tuple[int, int, Row]]:
    noise = step._noise  # which may last for billions of rounds, so they are not listed
    heard = step.heard if noise is None else Heard()
    messages = {step.start + offset: got.payload for offset, got in heard.messages.items()}
    detected = {step.start + offset for offset in heard.collisions}
    transmitters, stretches = step.transmitters(), list(step.listening())
    eventful = sorted({*messages, *detected, *transmitters})
    within = [
        eventful[bisect_left(eventful, s.start) : bisect_left(eventful, s.stop)] for s in stretches
    ]
    sources = step.sources({round for rounds in within for round in rounds})
    quiet: Row = {"event": "listen", "heard": "silence"}
    if step.jammers:
        quiet["observer"] = {"jammed_by": list(step.jammers)}
    if noise is COLLISION:
        quiet["heard"] = "collision"
    elif isinstance(noise, Message):
        quiet |= {"heard": "message", "payload": text(noise.payload)}
    for stretch, rounds in zip(stretches, within, strict=True):
        start = stretch.start
        for round in rounds:
            if start < round:
                yield start, round - start, quiet
            row: Row = quiet | ({"heard": "collision"} if round in detected else {})
            if round in messages:
                row |= {"heard": "message", "payload": text(messages[round])}
            if around := sources.get(round) or transmitters.get(round):
                has_come = row["heard"] == "message"
                one, several = ("sender", "senders") if has_come else ("lost", "collided")
                names = name(round, around)
                row["observer"] = {several: names} if names[1:] else {one: names[0]}
                if len(names) < len(around):
                    row["observer"]["transmitters"] = len(around)
            yield round, 1, row
            start = round + 1
        if start < stretch.stop:
            yield start, stretch.stop - start, quiet
