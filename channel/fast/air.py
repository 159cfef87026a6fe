"""Where transmissions wait for their listeners: in an inbox for each device."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from heapq import heappop, heappush
from typing import Any, Protocol, TypeAlias

from ...devices.action import Action
from ...devices.feedback import Heard
from ...devices.patterns import Pattern, contains, cut, to_offsets
from ..models.contacts import Flips, exists
from ..models.model import Round
from ..models.rules import Rules


@dataclass(slots=True)
class Burst:
    """One payload, sent in the rounds of `pattern`, which count from `start`."""

    start: int
    end: int
    pattern: Pattern
    payload: Any
    sender: Hashable
    channel: int = 0


# Resolves a window by bursts that count from its start: the feedback, and the rounds listened.
Receiver: TypeAlias = Callable[[list[Burst], Action], tuple[Heard, int]]


class Antenna(Protocol):
    """What the air keeps at a port. An object of its own would cost a cache miss a round."""

    node: Hashable
    round: int
    deaf_before: int  # the device will never again listen to an earlier round
    inbox: list[Burst]
    neighbours: Sequence[Any]


class Air(ABC):
    """It can be asked about the rounds that are decided.

    A single round's transmission is `held` until then, so that it reaches only those who listen.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.held: dict[int, list[Any]] = {}  # by round: antenna, payload, channel, antenna, ...
        self._rounds: list[int] = []  # a heap of its keys

    def hold(self, round: int) -> list[Any]:
        heappush(self._rounds, round)
        return self.held.setdefault(round, [])

    def decide(self, round: int) -> None:
        """Nothing more will be sent in this round, or an earlier one."""
        while self._rounds and self._rounds[0] <= round:
            now = heappop(self._rounds)
            end, post, held = now + 1, self.post, iter(self.held.pop(now))
            for at, payload, channel in zip(held, held, held, strict=True):
                post(at, Burst(now, end, 1, payload, at.node, channel))

    @abstractmethod
    def post(self, at: Antenna, burst: Burst) -> None: ...

    @abstractmethod
    def arriving(self, at: Antenna, now: int, channel: int) -> Sequence[Burst]:
        """One round's transmissions, to be counted. Two may stand for any number."""

    @abstractmethod
    def round(self, at: Antenna, now: int, channel: int) -> Round:
        """One round, for the rules."""

    @abstractmethod
    def serve(self, at: Antenna, receiver: Receiver, action: Action) -> tuple[Heard, int]:
        """Hand the receiver a window's transmissions."""

    @abstractmethod
    def rounds(self, at: Antenna, action: Action) -> Iterable[Round]:
        """A window's busy rounds, for the rules. Those that it sleeps through may be left out."""

    @abstractmethod
    def recall(self, at: Antenna, action: Action) -> Callable[[], Iterable[Round]]:
        """All of them, for an observer who may ask at any time. Call this first."""


class Inboxes(Air):
    """A transmission is posted to each neighbour, so an empty inbox means silence."""

    def post(self, at: Antenna, burst: Burst) -> None:
        end = burst.end
        for other in at.neighbours:
            if other.deaf_before < end:
                other.inbox.append(burst)

    def arriving(self, at: Antenna, now: int, channel: int) -> Sequence[Burst]:
        inbox, at.inbox = at.inbox, []
        for burst in inbox:
            if burst.start != now or burst.end != at.round or burst.channel != channel:
                break
        else:
            return inbox
        arriving = []
        for burst in inbox:
            if burst.end > at.round:
                at.inbox.append(burst)
            is_tuned = burst.channel == channel and burst.start <= now
            if is_tuned and contains(burst.pattern, now - burst.start):
                arriving.append(burst)
        return arriving

    def round(self, at: Antenna, now: int, channel: int) -> Round:
        sent = {}
        for burst in self.arriving(at, now, channel):
            sent[burst.sender] = burst.payload
        return self.rules.open_round(now, sent, at.node)

    def serve(self, at: Antenna, receiver: Receiver, action: Action) -> tuple[Heard, int]:
        arriving, at.inbox = _within(at.inbox, action)
        return receiver(arriving, action)

    def rounds(self, at: Antenna, action: Action) -> Iterable[Round]:
        arriving, at.inbox = _within(at.inbox, action)
        return self._busy_rounds(at.node, arriving)

    def recall(self, at: Antenna, action: Action) -> Callable[[], Iterable[Round]]:
        return partial(self._busy_rounds, at.node, _within(at.inbox, action)[0])

    def _busy_rounds(self, node: Hashable, bursts: list[Burst]) -> Iterator[Round]:
        found: dict[int, dict[Hashable, Any]] = {}
        for burst in bursts:
            for offset in to_offsets(burst.pattern):
                found.setdefault(burst.start + offset, {})[burst.sender] = burst.payload
        for number in sorted(found):
            yield self.rules.open_round(number, found[number], node)


class _Links:
    """One device's links that come and go. Most are absent at any time, so it tracks the others."""

    def __init__(self, links: Sequence[tuple[Antenna, Flips]]) -> None:
        self.all = links
        rounds = [round for _, flips in links for round in flips]
        others = [other for other, flips in links for _ in flips]
        order = sorted(range(len(rounds)), key=rounds.__getitem__)
        self._rounds, self._others = [rounds[i] for i in order], [others[i] for i in order]
        self._passed = 0  # after so many changes, these are its neighbours:
        self._present: set[Antenna] = set()

    def throughout(self, start: int, end: int) -> set[Antenna] | None:
        """The neighbours in these rounds, unless they change meanwhile. Time may go backwards."""
        rounds, present = self._rounds, self._present
        passed = bisect_right(rounds, start)
        if passed < len(rounds) and rounds[passed] < end:
            return None
        if abs(passed - self._passed) > len(self.all):  # so a long sleep costs nothing
            self._present = {other for other, flips in self.all if exists(flips, start)}
        else:
            for other in self._others[self._passed : passed] or self._others[passed : self._passed]:
                if other in present:
                    present.remove(other)
                else:
                    present.add(other)
        self._passed = passed
        return self._present


class ChangingInboxes(Inboxes):
    """A transmission also goes over the links in `changing`, in the rounds in which they exist."""

    def __init__(
        self, rules: Rules, changing: Mapping[Hashable, Sequence[tuple[Antenna, Flips]]]
    ) -> None:
        super().__init__(rules)
        self._changing = {node: _Links(links) for node, links in changing.items()}

    def post(self, at: Antenna, burst: Burst) -> None:
        super().post(at, burst)
        start, end = burst.start, burst.end
        if (links := self._changing.get(at.node)) is None:
            return
        if (present := links.throughout(start, end)) is not None:
            for other in present:
                if other.deaf_before < end:
                    other.inbox.append(burst)
            return
        for other, flips in links.all:
            if other.deaf_before < end:
                passed = bisect_right(flips, start)
                if passed < len(flips) and flips[passed] < end:
                    kept = [o for o in to_offsets(burst.pattern) if exists(flips, start + o)]
                    other.inbox += [replace(burst, pattern=tuple(kept))] if kept else []
                elif passed % 2:
                    other.inbox.append(burst)


def _within(bursts: list[Burst], action: Action) -> tuple[list[Burst], list[Burst]]:
    """What reaches this window, counted from its start, and the bursts that outlast it."""
    start, channel = action.start, action.channel
    end = start + action.length
    arriving, later = [], []
    for burst in bursts:
        if burst.end > end:
            later.append(burst)
        if burst.channel != channel:
            continue
        if burst.start == start and burst.end <= end:
            arriving.append(burst)
        elif burst.start < end and burst.end > start:
            pattern = cut(burst.pattern, start - burst.start, end - burst.start)
            arriving.append(Burst(start, end, pattern, burst.payload, burst.sender, channel))
    return arriving, later
