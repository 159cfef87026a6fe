"""What a device asks of its radio."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass

from .feedback import Heard, Part
from .patterns import Pattern, cut, gaps, joined, size, union


@dataclass(slots=True)
class Action:
    """A window of rounds. Its patterns count from `start`, which the radio fills in."""

    length: int
    sends: Sequence[Part] = ()
    listen: Pattern | None = 0  # None is every round without a transmission
    until_message: bool = False
    channel: int = 0
    start: int = 0

    @property
    def is_awake(self) -> bool:
        return bool(self.length and (self.sends or self.listen != 0))

    def rounds_sent(self, stop: int) -> int:
        """How many of the first `stop` rounds are for transmitting."""
        return sum(size(cut(pattern, 0, stop)) for pattern, _ in self.sends)

    def rounds_listened(self, stop: int) -> int:
        if self.listen is None:
            return stop - self.rounds_sent(stop) if self.sends else stop
        return size(cut(self.listen, 0, stop))

    def listening(self, stop: int) -> Pattern:
        """Which of the first `stop` rounds are for listening."""
        if self.listen is None:
            return gaps(union([pattern for pattern, _ in self.sends]), stop)
        return cut(self.listen, 0, stop)

    def piece(self, first: int, stop: int) -> "Action":
        """These of its rounds, as a window of their own."""
        sends = [(part, sent) for rounds, sent in self.sends if (part := cut(rounds, first, stop))]
        listen = None if self.listen is None else cut(self.listen, first, stop) or 0
        return Action(stop - first, sends, listen, self.until_message, self.channel)


async def in_pieces(
    action: Action,
    survive: Callable[[Action], Awaitable[int]],
    window: Callable[[Action], Awaitable[Heard]],
) -> Heard:
    """Take a window piece by piece. `survive` says how long the next piece may be."""
    parts: list[Part] = []
    answers: list[Part] = []
    collisions: list[Pattern] = []
    done = 0
    while done < action.length:
        rest = action.piece(done, action.length)
        if action.until_message and parts:
            rest.listen = 0
        safe = await survive(rest)
        heard = await window(rest.piece(0, safe))
        parts += [(cut(pattern, -done, safe), payload) for pattern, payload in heard._parts]
        answers += [(cut(pattern, -done, safe), answer) for pattern, answer in heard._answers]
        collisions.append(cut(heard._collisions, -done, safe))
        done += safe
    return Heard(parts, joined(collisions), answers)
