"""The receiver of the models that only count senders: all of a window's rounds at once."""

from dataclasses import replace
from typing import Any

from ...devices.action import Action
from ...devices.feedback import NOTHING_HEARD, Heard, Part
from ...devices.patterns import SHORT_WINDOW, Pattern, to_mask, to_offsets
from .air import Burst


class ByMasks:
    """A listener gets a lone sender's message, and notices several only if it can `detect` that."""

    __slots__ = ("_detect",)

    def __init__(self, detect: bool) -> None:
        self._detect = detect

    def receive(self, arriving: list[Burst], action: Action) -> tuple[Heard, int]:
        detect, length, listen = self._detect, action.length, action.listen
        if length > SHORT_WINDOW:
            patterns = [burst.pattern for burst in arriving] + [mine for mine, _ in action.sends]
            if _is_sparse(patterns, action):
                return _receive_sparse(arriving, action, detect)
        if listen is None:
            listening = (1 << length) - 1
            for pattern, _ in action.sends:
                listening ^= to_mask(pattern)
        else:
            listening = listen if isinstance(listen, int) else to_mask(listen)
        once = twice = 0
        try:
            for burst in arriving:
                mask: Any = burst.pattern
                twice |= once & mask
                once |= mask
        except TypeError:  # a pattern is a tuple, which is too rare to test each one for
            return self.receive([replace(b, pattern=to_mask(b.pattern)) for b in arriving], action)
        clear = (once ^ twice) & listening
        parts = []
        if clear:
            if action.until_message:
                listening &= clear ^ (clear - 1)
                clear &= listening
            for burst in arriving:
                mask = burst.pattern
                if mine := mask & clear:
                    parts.append((mine, burst.payload))
                    if action.until_message:
                        break
        elif not (detect and twice):
            return NOTHING_HEARD, listening.bit_count()
        return Heard(parts, twice & listening if detect else 0), listening.bit_count()


def _is_sparse(patterns: list[Pattern], action: Action) -> bool:
    return (
        not patterns
        or not all(isinstance(pattern, int) for pattern in (*patterns, action.listen or 0))
        or max(to_mask(pattern).bit_length() for pattern in patterns) < action.length // 4
    )


def _receive_sparse(arriving: list[Burst], action: Action, detect: bool) -> tuple[Heard, int]:
    if not arriving:
        return NOTHING_HEARD, action.rounds_listened(action.length)
    listed = [(to_offsets(burst.pattern), burst.payload) for burst in arriving]
    once: set[int] = set()
    twice: set[int] = set()
    for offsets, _ in listed:
        twice.update(once.intersection(offsets))
        once.update(offsets)
    if action.listen is None:
        for pattern, _ in action.sends:
            once.difference_update(to_offsets(pattern))
    else:
        once.intersection_update(to_offsets(action.listen))
    clear, stop = once - twice, action.length
    if action.until_message and clear:
        stop = min(clear) + 1
        clear = {stop - 1}
    parts: list[Part] = [
        (mine, payload)
        for offsets, payload in listed
        if (mine := tuple(filter(clear.__contains__, offsets)))
    ]
    collisions = tuple(sorted(offset for offset in twice & once if offset < stop)) if detect else ()
    return Heard(parts, collisions), action.rounds_listened(stop)
