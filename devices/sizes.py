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

# The sizes keep their values alive, so they are forgotten after this many references.
_MEMORY = 2_000_000


class Scales:
    def __init__(self) -> None:
        self._weight = 0
        self._known: dict[int, tuple[int, Any]] = {}

    def weigh(self, payload: Any) -> int:
        if self._weight > _MEMORY:
            self._known, self._weight = {}, 0
        known = self._known
        waiting = [payload]
        while waiting:
            value = waiting[-1]
            if id(value) not in known:
                own, members = _split(value)
                if fresh := [member for member in members if id(member) not in known]:
                    waiting += fresh
                    continue
                known[id(value)] = (own + sum(known[id(each)][0] for each in members), value)
                self._weight += len(members) + 1
            waiting.pop()
        return known[id(payload)][0]


def _split(value: Any) -> tuple[int, Collection[Any]]:
    """A value's own bytes, and its members. Any collection or record is an array."""
    if isinstance(value, tuple | frozenset):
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
    if isinstance(value, Integral):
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
    return 1 if count < 24 else next(1 + size for size in (1, 2, 4, 8) if count < 256**size)
