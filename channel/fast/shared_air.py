"""An air that all devices share, on which the work follows the actions, and not the pairs.

In a complete graph all listeners of a round have the same transmitters around them. So a
transmission is posted once, here, and a listener fetches what its own rounds held. The same serves
a model in which every transmitter reaches all.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from heapq import heappop, heappush
from operator import attrgetter
from typing import Any

from ...devices import patterns
from ...devices.action import Action
from ...devices.feedback import Heard
from ...devices.patterns import size, to_mask, to_offsets, union
from ..models.model import Round
from ..models.rules import Rules
from .air import Air, Antenna, Burst, Receiver

_NUMBER = attrgetter("number")
_CACHED_WINDOWS = 32
# Old rounds are dropped after a post for each device and for half of the rounds, and so many more.
_SPARE_POSTS = 256


class SharedAir(Air):
    def __init__(self, rules: Rules, antennas: Sequence[Antenna]) -> None:
        super().__init__(rules)
        self._antennas = antennas
        self._busy: dict[tuple[int, int], Round] = {}  # by number and channel
        self._open: list[tuple[int, int]] = []  # a heap of those that are not decided yet
        self._decided: dict[int, list[Round]] = defaultdict(list)  # by channel
        self._windows: dict[tuple[int, ...], list[Burst]] = {}
        self._posted = 0  # since old rounds were last dropped

    def post(self, at: Antenna, burst: Burst) -> None:
        for offset in (0,) if burst.pattern == 1 else to_offsets(burst.pattern):
            key = (burst.start + offset, burst.channel)
            if key not in self._busy:
                self._busy[key] = self.rules.open_round(key[0], {})
                heappush(self._open, key)
            self._busy[key].sent[burst.sender] = burst.payload
            self._posted += 1

    def decide(self, round: int) -> None:
        super().decide(round)
        while self._open and self._open[0][0] <= round:
            key = heappop(self._open)
            self._decided[key[1]].append(self._busy[key])
        if self._posted > len(self._antennas) + len(self._busy) // 2 + _SPARE_POSTS:
            self._drop_before(min(antenna.deaf_before for antenna in self._antennas))

    def arriving(self, at: Antenna, now: int, channel: int) -> Sequence[Burst]:
        if (round := self._busy.get((now, channel))) is None:
            return ()
        if round.memo is None:  # which the models that count have no use for
            round.memo = self._as_bursts([round], now, now + 1)
        bursts: list[Burst] = round.memo
        return bursts

    def round(self, at: Antenna, now: int, channel: int) -> Round:
        return self._busy.get((now, channel)) or self.rules.open_round(now, {})

    def serve(self, at: Antenna, receiver: Receiver, action: Action) -> tuple[Heard, int]:
        """Hand the receiver bursts that sound like these rounds, the device's own too."""
        start, end = action.start, action.start + action.length
        decided, first, last = self._places(action)
        if (few := self._few_awake(action, last - first)) is not None:
            return receiver(self._as_bursts(few, start, end), action)
        count = 4 if action.until_message and not self.rules.answers(action) else last - first
        while True:  # whoever stops at the first message has no use for the rounds after it
            stop = min(last, first + count)
            key = (action.channel, start, end, stop - first)
            if key not in self._windows:
                if len(self._windows) > _CACHED_WINDOWS:
                    self._windows.clear()
                self._windows[key] = self._as_bursts(decided[first:stop], start, end)
            heard, listened = receiver(self._windows[key], action)
            if heard or stop == last:
                return heard, listened
            count *= 4

    def rounds(self, at: Antenna, action: Action) -> Iterable[Round]:
        decided, first, last = self._places(action)
        few = self._few_awake(action, last - first)
        return map(decided.__getitem__, range(first, last)) if few is None else few

    def recall(self, at: Antenna, action: Action) -> Callable[[], Iterable[Round]]:
        decided, first, last = self._places(action)
        return lambda: decided[first:last]

    def _few_awake(self, action: Action, busy: int) -> list[Round] | None:
        """The busy rounds with feedback, if it is quicker to look at each such round."""
        if action.listen is None or size(action.listen) >= busy:
            return None
        answered = [pattern for pattern, _ in action.sends if self.rules.answers(action)]
        awake = to_offsets(union([action.listen, *answered]))
        found = (self._busy.get((action.start + offset, action.channel)) for offset in awake)
        return list(filter(None, found))

    def _places(self, action: Action) -> tuple[list[Round], int, int]:
        """The channel's decided rounds, and where the window's lie among them."""
        decided, end = self._decided[action.channel], action.start + action.length
        first = bisect_left(decided, action.start, key=_NUMBER)
        return decided, first, bisect_left(decided, end, key=_NUMBER)

    def _as_bursts(self, rounds: list[Round], start: int, end: int) -> list[Burst]:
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
        bursts = [
            Burst(start, end, form(tuple(offsets)), payload, sender)
            for (sender, _), (payload, offsets) in alone.items()
        ]
        model = self.rules.model
        if collided and (model.senses_senders or model.informs_senders):
            # Two transmissions in one round stand for any number.
            bursts += [Burst(start, end, form(tuple(collided)), None, None)] * 2
        return bursts

    def _drop_before(self, oldest: int) -> None:
        for channel, decided in self._decided.items():
            place = bisect_left(decided, oldest, key=_NUMBER)
            for round in decided[:place]:
                del self._busy[round.number, channel]
            self._decided[channel] = decided[place:]  # a new list, as `recall` hands out the old
        self._posted = 0
