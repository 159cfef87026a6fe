"""Where transmissions wait for their listeners: in an inbox for each device."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, Final, TypeAlias

from ...devices.feedback import COLLISION, Feedback, Heard, Part
from ...devices.patterns import Pattern, cut, to_offsets
from ..models.model import Round
from ..models.rules import Rules

# One payload sent in a window: (first round, end, pattern, payload, sender's node, channel).
# A plain tuple, because this is the most often made object of a run.
Burst: TypeAlias = tuple[int, int, Pattern, Any, Any, int]
# Resolves a window, from (bursts that count from its start, start, length, sends, listen,
# until_message). It returns the feedback, and how many rounds the device listened.
Receiver: TypeAlias = Callable[
    [list[Burst], int, int, Sequence[Part], Pattern | None, bool], tuple[Heard, int]
]
# In place of a sender: the burst's payload is a `Round`, with all its transmitters.
WHOLE_ROUND: Final = object()

# Old single rounds are dropped once there are this many more than twice what was left last time.
_SPARE_SINGLES = 256
_NEVER = 1 << 200


class Air(ABC):
    """One device's side of the air."""

    __slots__ = ("deaf_before",)

    def __init__(self, start: int) -> None:
        self.deaf_before = start  # the device will never again listen to an earlier round

    @abstractmethod
    def post(self, burst: Burst) -> None: ...

    @abstractmethod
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
        """Hand the receiver what these rounds held. The clock must have reached their end."""

    @abstractmethod
    def recall(self, rules: Rules, start: int, end: int, channel: int) -> Callable[[], list[Round]]:
        """The busy rounds of the window just served, for an observer who may ask at any time."""

    def forget(self, before: int = _NEVER) -> None:
        self.deaf_before = before


class Inbox(Air):
    """A transmission is posted to each neighbour at once, even ahead of the clock."""

    __slots__ = ("_served", "bursts", "neighbours", "singles", "singles_limit")

    def __init__(self, start: int, is_observed: bool) -> None:
        self.deaf_before = start
        self.neighbours: tuple[Inbox, ...] = ()
        self.bursts: list[Burst] = []  # what they sent in windows
        self.singles: dict[int, Feedback] = {}  # what quick ports sent, with no sender's name
        self.singles_limit = _SPARE_SINGLES
        self._served: list[Burst] | None = [] if is_observed else None

    def post(self, burst: Burst) -> None:
        end = burst[1]
        for other in self.neighbours:
            if other.deaf_before < end:
                other.bursts.append(burst)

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
        end = start + length
        arriving = self._take_singles(start, end) if self.singles else []
        later = []
        for burst in self.bursts:
            first, last, pattern, payload, sender, its_channel = burst
            if last > end:
                later.append(burst)
            if its_channel != channel:
                continue
            if first == start and last <= end:
                arriving.append(burst)
            elif first < end and last > start:
                pattern = cut(pattern, start - first, end - first)
                arriving.append((start, end, pattern, payload, sender, channel))
        self.bursts = later
        if self._served is not None:
            self._served = arriving
        return receiver(arriving, start, length, sends, listen, until_message)

    def recall(self, rules: Rules, start: int, end: int, channel: int) -> Callable[[], list[Round]]:
        served, self._served = self._served or [], []
        return partial(busy_rounds, rules, served)

    def forget(self, before: int = _NEVER) -> None:
        self.deaf_before = before
        self.bursts = [burst for burst in self.bursts if burst[1] > before]
        if len(self.singles) > self.singles_limit or before == _NEVER:
            self.drop_old_singles(before)

    def drop_old_singles(self, now: int) -> None:
        self.singles = {round: each for round, each in self.singles.items() if round >= now}
        self.singles_limit = 2 * len(self.singles) + _SPARE_SINGLES

    def _take_singles(self, start: int, end: int) -> list[Burst]:
        singles = self.singles
        if len(singles) < end - start:
            rounds = [round for round in singles if start <= round < end]
        else:
            rounds = [round for round in range(start, end) if round in singles]
        bursts: list[Burst] = []
        for round in rounds:
            feedback: Any = singles.pop(round)
            if feedback is COLLISION:  # two transmissions in one round stand for any number
                bursts += [(start, end, (round - start,), None, None, 0)] * 2
            else:
                bursts.append((start, end, (round - start,), feedback.payload, None, 0))
        if len(singles) > self.singles_limit:
            self.drop_old_singles(end)
        return bursts


def busy_rounds(rules: Rules, bursts: Sequence[Burst]) -> list[Round]:
    """The same transmissions round by round, earliest first."""
    if bursts and bursts[0][4] is WHOLE_ROUND:
        return [burst[3] for burst in bursts]
    found: dict[int, dict[Hashable, Any]] = {}
    for start, _, pattern, payload, sender, _ in bursts:
        for offset in to_offsets(pattern):
            found.setdefault(start + offset, {})[sender] = payload
    return [rules.open_round(number, found[number]) for number in sorted(found)]
