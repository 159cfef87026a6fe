"""Sets of rounds inside a window, counted from the window's first round.

A pattern is a bit mask where rounds are dense, and a sorted tuple where they are sparse.
What a jammer does to a long window is in `Stretches`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, filterfalse, pairwise
from operator import index
from typing import Any, TypeAlias


class Mask(int):
    """Rounds of a window as bits: ``Mask(0b101)`` means rounds 0 and 2."""

    __slots__ = ()


class Stretches(Sequence[int]):
    """The offsets of some ranges, which are in order, without a number for each."""

    def __init__(self, ranges: Iterable[range]) -> None:
        self.ranges = [each for each in ranges if each]
        self._before = list(accumulate(map(len, self.ranges), initial=0))

    def __len__(self) -> int:
        return self._before[-1]

    def __getitem__(self, place: Any) -> Any:
        which = bisect_right(self._before, place) - 1
        return self.ranges[which][place - self._before[which]]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.ranges)


Rounds: TypeAlias = int | Iterable[int]
Pattern: TypeAlias = int | tuple[int, ...] | Stretches

# Up to this length, an operation on a whole mask is about as cheap as one on a small set.
SHORT_WINDOW = 1 << 14


def parse_rounds(rounds: Rounds, length: int) -> Pattern:
    """Turn a Mask, one offset or several offsets into a pattern that fits the window."""
    if isinstance(rounds, Mask):
        if rounds >> length:
            raise ValueError(f"the Mask has bits outside the window's rounds 0 to {length - 1}")
        return rounds
    chosen = sorted(set(map(index, rounds))) if isinstance(rounds, Iterable) else [index(rounds)]
    if chosen and not (chosen[0] >= 0 and chosen[-1] < length):
        outside = chosen[0] if chosen[0] < 0 else chosen[-1]
        raise ValueError(
            f"round {outside} is outside the window: count from its start, 0 to {length - 1}"
        )
    return to_mask(tuple(chosen)) if length <= SHORT_WINDOW else tuple(chosen)


def to_mask(pattern: Pattern) -> int:
    if isinstance(pattern, int):
        return pattern
    mask = 0
    for offset in pattern:
        mask |= 1 << offset
    return mask


def to_offsets(pattern: Pattern) -> Sequence[int]:
    if not isinstance(pattern, int):
        return pattern
    bits = bin(pattern)[:1:-1]
    found = []
    offset = bits.find("1")
    while offset >= 0:
        found.append(offset)
        offset = bits.find("1", offset + 1)
    return found


def size(pattern: Pattern) -> int:
    return pattern.bit_count() if isinstance(pattern, int) else len(pattern)


def earliest(pattern: Pattern) -> int:
    return (pattern & -pattern).bit_length() - 1 if isinstance(pattern, int) else pattern[0]


def contains(pattern: Pattern, offset: int) -> bool:
    if isinstance(pattern, int):
        return bool(pattern >> offset & 1)
    place = bisect_left(pattern, offset)
    return place < len(pattern) and pattern[place] == offset


def cut(pattern: Pattern, start: int, stop: int) -> Pattern:
    """The rounds in ``start .. stop - 1``, counted again from `start`, which may be negative."""
    if isinstance(pattern, int):
        if pattern.bit_length() > stop:
            pattern &= (1 << stop) - 1
        if start < -SHORT_WINDOW:
            return tuple(offset - start for offset in to_offsets(pattern))
        return pattern >> start if start >= 0 else pattern << -start
    if isinstance(pattern, Stretches):
        ends = ((max(each.start, start), min(each.stop, stop)) for each in pattern.ranges)
        return Stretches(range(first - start, last - start) for first, last in ends)
    inside = pattern[bisect_left(pattern, start) : bisect_left(pattern, stop)]
    return tuple(offset - start for offset in inside) if start else inside


def overlap(patterns: Sequence[Pattern]) -> bool:
    """Whether any round is in two of the patterns."""
    return size(union(patterns)) < sum(map(size, patterns))


def union(patterns: Sequence[Pattern]) -> Pattern:
    mask = 0
    for pattern in patterns:
        if not isinstance(pattern, int):
            return tuple(sorted({offset for each in patterns for offset in to_offsets(each)}))
        mask |= pattern
    return mask


def joined(patterns: Iterable[Pattern]) -> Stretches:
    """Of patterns that follow each other in time."""
    return Stretches(
        stretch
        for each in patterns
        for stretch in (
            each.ranges
            if isinstance(each, Stretches)
            else (range(offset, offset + 1) for offset in to_offsets(each))
        )
    )


def gaps(pattern: Pattern, stop: int) -> Stretches:
    """The other rounds before `stop`."""
    taken = [-1, *to_offsets(cut(pattern, 0, stop)), stop]
    return Stretches(range(last + 1, following) for last, following in pairwise(taken))


def common(first: Pattern, second: Pattern) -> Pattern:
    if isinstance(first, int) and isinstance(second, int):
        return first & second
    return tuple(filter(set(to_offsets(second)).__contains__, to_offsets(first)))


def without(first: Pattern, second: Pattern) -> Pattern:
    if isinstance(first, int) and isinstance(second, int):
        return first & ~second
    return tuple(filterfalse(set(to_offsets(second)).__contains__, to_offsets(first)))
