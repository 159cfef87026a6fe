"""The receiver of the models that only count senders: all of a window's rounds at once."""

from collections.abc import Sequence
from typing import Any

from ...devices.feedback import NOTHING_HEARD, Heard, Part
from ...devices.patterns import SHORT_WINDOW, Pattern, cut, size, to_mask, to_offsets
from .air import Burst


class ByMasks:
    """A listener gets a lone sender's message, and notices several only if it can `detect` that."""

    __slots__ = ("_detect",)

    def __init__(self, detect: bool) -> None:
        self._detect = detect

    def receive(
        self,
        arriving: list[Burst],
        start: int,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
    ) -> tuple[Heard, int]:
        detect = self._detect
        if length > SHORT_WINDOW:
            listed = [burst[2:4] for burst in arriving]
            if _is_sparse(length, [*listed, *sends], listen):
                return _receive_sparse(listed, length, sends, listen, until_message, detect)
        if listen is None:
            listening = (1 << length) - 1
            for pattern, _ in sends:
                listening ^= to_mask(pattern)
        else:
            listening = listen if isinstance(listen, int) else to_mask(listen)
        once = twice = 0
        bursts: list[Any] = arriving
        try:
            for burst in bursts:
                mask = burst[2]
                twice |= once & mask
                once |= mask
        except TypeError:  # a pattern is a tuple, which is too rare to test each one for
            bursts = [(*burst[:2], to_mask(burst[2]), *burst[3:]) for burst in arriving]
            return self.receive(bursts, start, length, sends, listen, until_message)
        clear = (once ^ twice) & listening
        parts = []
        if clear:
            if until_message:
                listening &= clear ^ (clear - 1)
                clear &= listening
            for burst in bursts:
                if mine := burst[2] & clear:
                    parts.append((mine, burst[3]))
                    if until_message:
                        break
        elif not (detect and twice):
            return NOTHING_HEARD, listening.bit_count()
        return Heard(parts, twice & listening if detect else 0), listening.bit_count()


def _is_sparse(length: int, parts: list[Part], listen: Pattern | None) -> bool:
    return (
        not parts
        or isinstance(listen, tuple)
        or any(isinstance(pattern, tuple) for pattern, _ in parts)
        or max(to_mask(pattern).bit_length() for pattern, _ in parts) < length // 4
    )


def _receive_sparse(
    arriving: list[Part],
    length: int,
    sends: Sequence[Part],
    listen: Pattern | None,
    until_message: bool,
    detect: bool,
) -> tuple[Heard, int]:
    if not arriving:
        return NOTHING_HEARD, rounds_listened(length, sends, listen)
    listed = [(to_offsets(pattern), payload) for pattern, payload in arriving]
    once: set[int] = set()
    twice: set[int] = set()
    for offsets, _ in listed:
        twice.update(once.intersection(offsets))
        once.update(offsets)
    if listen is None:
        for pattern, _ in sends:
            once.difference_update(to_offsets(pattern))
    else:
        once.intersection_update(to_offsets(listen))
    clear, stop = once - twice, length
    if until_message and clear:
        stop = min(clear) + 1
        clear = {stop - 1}
    parts: list[Part] = [
        (mine, payload)
        for offsets, payload in listed
        if (mine := tuple(filter(clear.__contains__, offsets)))
    ]
    collisions = tuple(sorted(offset for offset in twice & once if offset < stop)) if detect else ()
    return Heard(parts, collisions), rounds_listened(stop, sends, listen)


def rounds_listened(stop: int, sends: Sequence[Part], listen: Pattern | None) -> int:
    """How many of a window's first `stop` rounds are for listening."""
    if listen is None:
        return stop - rounds_sent(stop, sends) if sends else stop
    return size(cut(listen, 0, stop))


def rounds_sent(stop: int, sends: Sequence[Part]) -> int:
    return sum(size(cut(pattern, 0, stop)) for pattern, _ in sends)
