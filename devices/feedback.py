"""What a listener gets back."""

from collections.abc import Callable, Hashable, Sequence
from enum import Enum
from typing import Any, Final, NamedTuple, TypeAlias, TypeVar

from .patterns import Pattern, contains, earliest, size, to_offsets

Key = TypeVar("Key", bound=Hashable)


class Message(NamedTuple):
    """What got through. A message does not name its sender."""

    payload: Any


class NoMessage(Enum):
    SILENCE = "silence"
    COLLISION = "collision"

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__

    __bool__ = bool  # False, like a window with no message. A method took a tenth of a round.


SILENCE: Final = NoMessage.SILENCE
COLLISION: Final = NoMessage.COLLISION
Feedback: TypeAlias = Message | NoMessage

# The rounds in which one payload goes out, or arrives.
Part: TypeAlias = tuple[Pattern, Any]

_ANY_PAYLOAD: Final = object()


class Heard:
    """The feedback of one window. Rounds count from the window's start.

    Every view is a function of the round-by-round feedback alone, so none tells senders apart.
    """

    __slots__ = ("_answers", "_collisions", "_parts")

    def __init__(
        self, parts: Sequence[Part] = (), collisions: Pattern = 0, answers: Sequence[Part] = ()
    ) -> None:
        self._answers = answers  # the feedback of rounds in which the device sent
        self._parts = parts
        self._collisions = collisions

    @property
    def first(self) -> Message | None:
        """The earliest message, if there was one."""
        parts = self._parts
        if not parts:
            return None
        _, payload = parts[0] if len(parts) == 1 else min(parts, key=_arrival)
        return tuple.__new__(Message, (payload,))  # half the time of Message(payload)

    @property
    def messages(self) -> dict[int, Message]:
        """Every message by its round, earliest first."""
        found = {}
        for pattern, payload in self._parts:
            found.update(dict.fromkeys(to_offsets(pattern), Message(payload)))
        return {offset: found[offset] for offset in sorted(found)}

    @property
    def collisions(self) -> tuple[int, ...]:
        """The rounds with a collision. Always empty without collision detection."""
        return tuple(to_offsets(self._collisions))

    def count(self, payload: Any = _ANY_PAYLOAD) -> int:
        """How many rounds brought a message, or brought this payload."""
        return sum(
            size(pattern)
            for pattern, other in self._parts
            if payload is _ANY_PAYLOAD or other == payload
        )

    def distinct(self, key: Callable[[Any], Key]) -> dict[Key, Any]:
        """The earliest payload for each value of ``key(payload)``, in order of arrival."""
        found: dict[Key, Any] = {}
        for _, payload in sorted(self._parts, key=_arrival):
            found.setdefault(key(payload), payload)
        return found

    def at(self, offset: int) -> Feedback:
        """The feedback of one round, also a sender's. SILENCE where the device got none."""
        for pattern, payload in self._parts:
            if contains(pattern, offset):
                return Message(payload)
        for pattern, answer in self._answers:
            if contains(pattern, offset):
                feedback: Feedback = answer
                return feedback
        return COLLISION if contains(self._collisions, offset) else SILENCE

    def __bool__(self) -> bool:
        return bool(self._parts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Heard):
            return NotImplemented
        is_alike = self.messages == other.messages and self.collisions == other.collisions
        return is_alike and by_offset(self._answers) == by_offset(other._answers)

    def __repr__(self) -> str:
        return f"Heard(messages={self.messages}, collisions={self.collisions})"


def by_offset(parts: Sequence[Part], start: int = 0) -> dict[int, Any]:
    """Each round's payload, earliest first, with `start` added to the rounds."""
    found = {start + at: payload for pattern, payload in parts for at in to_offsets(pattern)}
    return found if len(parts) < 2 else {round: found[round] for round in sorted(found)}


def _arrival(part: Part) -> int:
    return earliest(part[0])


NOTHING_HEARD: Final = Heard()
