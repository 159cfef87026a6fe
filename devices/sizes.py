"""How many bytes the messages would take in CBOR (RFC 8949).

The sizes are added up and nothing is encoded: a bundle that is passed along a tree would be encoded
again at each hop, and a payload that holds the same part many times could take any time.
"""

import dataclasses
from collections.abc import Collection
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

# The sizes keep their values alive, so they are forgotten after this many references, or after
# a few times those of the largest payload.
_MEMORY = 200_000
_ARRAYS = (tuple, frozenset)
_SIMPLE = frozenset({type(None), bool, int, float, str, bytes})
# The bytes of a whole number from 24 on, by its bits.
_HEADS = [next(1 + size for size in (1, 2, 4, 8) if bits <= 8 * size) for bits in range(65)]


class Scales:
    def __init__(self) -> None:
        self._known: dict[int, tuple[int, Any]] = {}
        self._references = 0
        self._memory = _MEMORY

    def weigh(self, payload: Any) -> int:
        if found := self._known.get(id(payload)):
            return found[0]
        if self._references > self._memory:
            self._known, self._references = {}, 0
        known, waiting, references = self._known, [payload], 0
        while waiting:
            value, depth = waiting[-1], len(waiting)
            if id(value) not in known:
                size, members = _split(value)
                for member in members:
                    if type(member) is int and 0 <= member < 1 << 64:  # most are IDs
                        size += 1 if member < 24 else _HEADS[member.bit_length()]
                    elif found := known.get(id(member)):
                        size += found[0]
                    elif type(member) in _SIMPLE:
                        size += _atom(member)
                    else:
                        waiting.append(member)
                if len(waiting) > depth:
                    continue
                known[id(value)] = size, value
                references += len(members) + 1
            waiting.pop()
        self._references += references
        self._memory = max(self._memory, 8 * references)
        return known[id(payload)][0]


def _split(value: Any) -> tuple[int, Collection[Any]]:
    """A value's own bytes, and its members. Any collection or record is an array."""
    if isinstance(value, _ARRAYS):
        return _head(len(value)), value
    if isinstance(value, Enum):
        return 0, (value.value,)
    if dataclasses.is_dataclass(value):
        members = [getattr(value, field.name) for field in dataclasses.fields(value)]
        return _head(len(members)), members
    return _atom(value), ()


def _atom(value: Any) -> int:
    if value is None or isinstance(value, bool):
        return 1
    if isinstance(value, int | Integral):
        magnitude = max(int(value), -1 - int(value))
        length = (magnitude.bit_length() + 7) // 8
        return _head(magnitude) if length <= 8 else 1 + _head(length) + length
    if isinstance(value, Fraction):
        return 3 + _atom(value.numerator) + _atom(value.denominator)
    if isinstance(value, range):
        return 1 + _atom(value.start) + _atom(value.stop) + _atom(value.step)
    if isinstance(value, Real):
        return 9
    if isinstance(value, str | bytes | Decimal):
        length = len(value if isinstance(value, bytes) else str(value).encode(errors="replace"))
        return _head(length) + length
    return 19  # a complex number, as an array of two floats


def _head(count: int) -> int:
    return 1 if count < 24 else _HEADS[count.bit_length()]
