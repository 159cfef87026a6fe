"""An air that all devices share, on which the work follows the actions, and not the pairs.

In a complete graph all listeners of a round have the same transmitters around them. So a
transmission is posted once, here, and a listener fetches what its own rounds held. The same serves
a model in which every transmitter reaches all.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Mapping, Sequence
from heapq import heappop, heappush
from operator import attrgetter
from typing import Any

from ...devices import patterns
from ...devices.feedback import Heard, Part
from ...devices.patterns import Pattern, size, to_mask, to_offsets, union
from ..clock.clock import Clock
from ..models.model import Round
from ..models.rules import Rules
from .air import WHOLE_ROUND, Air, Burst, Receiver

_NUMBER = attrgetter("number")
_CACHED_WINDOWS = 32
# So many devices outgrow the processor's cache, and to resume one costs more than its action.
_LARGE = 10_000
# Old rounds are dropped after a post for each device and for half of the rounds, and so many more.
_SPARE_POSTS = 256


class SharedAir:
    """One channel. Receivers that go `by_masks` get a summary, and others the whole rounds."""

    def __init__(self, rules: Rules, clock: Clock, taps: Sequence[Air], by_masks: bool) -> None:
        self._by_masks = by_masks
        self.busy: dict[int, Round] = {}
        self.is_large = len(rules.ids) >= _LARGE
        self.rules = rules
        self._clock = clock
        self._taps = taps
        self._open: list[int] = []  # a heap of the busy rounds that are not in `_decided` yet
        self._decided: list[Round] = []
        self._windows: dict[tuple[int, int, int], list[Burst]] = {}
        self._posted = 0  # since old rounds were last dropped

    def post(self, number: int, payload: Any, sender: Hashable) -> None:
        round = self.busy.get(number)
        if round is None:
            if self._posted > len(self._taps) + len(self.busy) // 2 + _SPARE_POSTS:
                self._drop_old_rounds()
            self.busy[number] = self.rules.open_round(number, {sender: payload})
            heappush(self._open, number)
        else:
            round.sent[sender] = payload
        self._posted += 1

    def serve(
        self,
        receiver: Receiver,
        start: int,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
    ) -> tuple[Heard, int]:
        """Hand the receiver bursts that sound like these rounds, the device's own too."""
        end = start + length
        first, last = self._places(start, end)
        action = (start, length, sends, listen, until_message)
        answered = [pattern for pattern, payload in sends if self.rules.is_answered(payload)]
        if listen is not None and size(listen) < last - first:
            awake = to_offsets(union([listen, *answered]))
            found = (self.busy.get(start + offset) for offset in awake)
            return receiver(self._as_bursts(list(filter(None, found)), start, end), *action)
        count = 4 if until_message and not answered else last - first
        while True:  # whoever stops at the first message has no use for the rounds after it
            stop = min(last, first + count)
            key = (start, end, stop - first)
            if key not in self._windows:
                if len(self._windows) > _CACHED_WINDOWS:
                    self._windows.clear()
                self._windows[key] = self._as_bursts(self._decided[first:stop], start, end)
            heard, listened = receiver(self._windows[key], *action)
            if heard or stop == last:
                return heard, listened
            count *= 4

    def recall(self, start: int, end: int) -> Callable[[], list[Round]]:
        decided, places = self._decided, slice(*self._places(start, end))
        return lambda: decided[places]

    def _places(self, start: int, end: int) -> tuple[int, int]:
        """Of these rounds in `_decided`. The clock must have reached `end`."""
        self._decide(end)
        decided = self._decided
        return bisect_left(decided, start, key=_NUMBER), bisect_left(decided, end, key=_NUMBER)

    def _decide(self, end: int) -> None:
        while self._open and self._open[0] < end:
            self._decided.append(self.busy[heappop(self._open)])

    def _as_bursts(self, rounds: list[Round], start: int, end: int) -> list[Burst]:
        if not self._by_masks:
            return [(start, end, 0, round, WHOLE_ROUND, 0) for round in rounds]
        alone: dict[tuple[Hashable, int], tuple[Any, list[int]]] = {}
        collided = []
        for round in rounds:
            if len(round.sent) == 1:
                ((sender, payload),) = round.sent.items()
                offsets = alone.setdefault((sender, id(payload)), (payload, []))[1]
                offsets.append(round.number - start)
            else:
                collided.append(round.number - start)
        form: Any = to_mask if end - start <= patterns.SHORT_WINDOW else tuple
        bursts: list[Burst] = [
            (start, end, form(tuple(offsets)), payload, sender, 0)
            for (sender, _), (payload, offsets) in alone.items()
        ]
        model = self.rules.model
        if collided and (model.senses_senders or model.informs_senders):
            # Two transmissions in one round stand for any number.
            bursts += [(start, end, form(tuple(collided)), None, None, 0)] * 2
        return bursts

    def _drop_old_rounds(self) -> None:
        now = self._clock.now
        oldest = min(now, *(tap.deaf_before for tap in self._taps))
        self._decide(now)
        place = bisect_left(self._decided, oldest, key=_NUMBER)
        for round in self._decided[:place]:
            del self.busy[round.number]
        self._decided = self._decided[place:]  # a new list, as `recall` hands out the old one
        self._posted = 0


class Tap(Air):
    """One device's side of the shared air."""

    __slots__ = ("channels",)

    def __init__(self, start: int, channels: Mapping[int, SharedAir]) -> None:
        self.deaf_before = start
        self.channels = channels

    def post(self, burst: Burst) -> None:
        start, _, pattern, payload, sender, channel = burst
        post = self.channels[channel].post
        for offset in to_offsets(pattern):
            post(start + offset, payload, sender)

    def serve(
        self,
        receiver: Receiver,
        start: int,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
        channel: int,
    ) -> tuple[Heard, int]:
        return self.channels[channel].serve(receiver, start, length, sends, listen, until_message)

    def recall(self, rules: Rules, start: int, end: int, channel: int) -> Callable[[], list[Round]]:
        return self.channels[channel].recall(start, end)
