"""What a message is made of, and how many bytes it would take in CBOR (RFC 8949).

The sizes are added up and nothing is encoded: a bundle that is passed along a tree would be encoded
again at each hop, and a payload that holds the same part many times could take any time.
"""

import dataclasses
import sys
from collections.abc import Collection
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from itertools import compress
from numbers import Integral, Number, Real
from operator import not_
from typing import Any, Final

ATOMS: Final = frozenset(
    {type(None), bool, int, float, complex, str, bytes, range, Fraction, Decimal}
)

# The sizes keep their values alive, so they are forgotten after this many references, or after
# a few times those of the largest payload.
_MEMORY = 200_000
# From this many members, it pays to look up all their sizes at once.
_LONG = 24
# The bytes of a whole number from 24 on, by its bits.
_HEADS = [next(1 + size for size in (1, 2, 4, 8) if bits <= 8 * size) for bits in range(65)]


class Scales:
    """If they are strict, they also refuse a payload that is not immutable throughout."""

    def __init__(self, is_strict: bool = False) -> None:
        self._is_strict = is_strict
        self._sizes: dict[int, int] = {}  # by `id`
        self._alive: list[Any] = []
        self._references = 0
        self._memory = _MEMORY
        self._arrays: set[type] = {tuple, frozenset}  # and their plain subclasses, once seen

    def weigh(self, payload: Any) -> int:
        if type(payload) is int and 24 <= payload < 1 << 64:  # an ID
            return _HEADS[payload.bit_length()]
        if size := self._sizes.get(id(payload)):
            return size
        if type(payload) in ATOMS and type(payload) is not str:
            return _atom(payload)
        if self._references > self._memory:
            self._sizes, self._alive, self._references = {}, [], 0
        sizes, references = self._sizes, 0
        # Each value, with its size so far and its members that are not weighed yet.
        waiting: list[tuple[Any, int, Any]] = [(payload, 0, None)]
        while waiting:
            value, size, members = waiting.pop()
            if members is None:
                if id(value) in sizes:
                    continue
                is_array = type(value) in self._arrays
                size, members = (_head(len(value)), value) if is_array else self._split(value)
                references += len(members) + 1
                if len(members) >= _LONG:
                    known = list(map(sizes.get, map(id, members)))
                    size += sum(filter(None, known))
                    members = () if all(known) else compress(members, map(not_, known))
            fresh = []
            for member in members:
                if type(member) is int and 0 <= member < 1 << 64:  # most are IDs
                    size += 1 if member < 24 else _HEADS[member.bit_length()]
                elif type(member) in ATOMS:
                    size += _atom(member)
                elif found := sizes.get(id(member)):
                    size += found
                else:
                    fresh.append(member)
            if fresh:
                waiting.append((value, size, fresh))
                for member in fresh:
                    waiting.append((member, 0, None))
            else:
                sizes[id(value)] = size
                self._alive.append(value)
        self._references += references
        if 8 * references > self._memory:
            self._memory = 8 * references
        return sizes[id(payload)]

    def _split(self, value: Any) -> tuple[int, Collection[Any]]:
        """A value's own bytes, and its members. Any collection or record is an array."""
        if self._is_strict:
            members_of(value)
        if isinstance(value, tuple | frozenset):
            self._arrays.add(type(value))
            return _head(len(value)), value
        if isinstance(value, Enum):
            return 0, (value.value,)
        if dataclasses.is_dataclass(value):
            return _head(len(members := _fields(value))), members
        return _atom(value), ()


def members_of(value: Any) -> Collection[Any]:
    """Raises TypeError if the value itself can change."""
    if isinstance(value, tuple | frozenset) and not hasattr(value, "__dict__"):
        return value
    if isinstance(value, Enum):
        return (value.value,)
    if type(value) in ATOMS or (
        isinstance(value, Number | str | bytes)  # such as numpy's scalars
        and not hasattr(value, "__dict__")
    ):
        return ()
    if _is_numpys_truth(value):
        return ()
    parameters = getattr(type(value), "__dataclass_params__", None)
    if parameters is not None and parameters.frozen:
        return _fields(value)
    raise TypeError(
        f"a payload must be immutable, but this one is or holds a {type(value).__name__}: "
        "send numbers, strings, tuples, frozensets, NamedTuples or frozen dataclasses"
    )


def _is_numpys_truth(value: Any) -> bool:
    """Of its scalars that users send, this alone is no Number."""
    return type(value) is getattr(sys.modules.get("numpy"), "bool_", None)


def _fields(value: Any) -> list[Any]:
    return [getattr(value, field.name) for field in dataclasses.fields(value)]


def _atom(value: Any) -> int:
    if value is None or type(value) is bool:
        return 1
    if type(value) is int and 0 <= value < 1 << 64:
        return _head(value)
    if type(value) is float:
        return 9
    if isinstance(value, (str, bytes, Decimal)):
        length = len(value if isinstance(value, bytes) else str(value).encode(errors="replace"))
        return _head(length) + length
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
    return 1 if _is_numpys_truth(value) else 19  # a complex number is an array of two floats


def _head(count: int) -> int:
    return 1 if count < 24 else _HEADS[count.bit_length()]
