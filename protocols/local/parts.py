"""Long values in short messages.

What is to be sent is packed into a load, and a load is cut into parts that fit `max_bytes`. Under
a limit a load is bytes. With none it is a tuple of the values themselves, and is a single part.
Both can be measured, joined and cut, so a protocol is written once for both.
"""

import sys
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, TypeAlias

from ...devices import Device
from ...devices.sizes import Scales
from ..maths.codec import decode, encode, number_bytes

Load: TypeAlias = bytes | tuple[Any, ...]

# The protocols that send in parts keep to any limit from this one on.
LEAST_LIMIT = 64
_NUMBER_BYTES = 5


def pack(device: Device, *values: Any) -> Load:
    return values if device.max_bytes is None else b"".join(map(encode, values))


def unpack(load: Load) -> tuple[Any, ...]:
    return load if isinstance(load, tuple) else decode(load)


def join(parts: Sequence[Any]) -> Load:
    """The load of these parts, or of these loads in a row."""
    if len(parts) == 1:
        only: Load = parts[0]
        return only
    return tuple(chain(*parts)) if isinstance(parts[0], tuple) else b"".join(parts)


def split(load: Load, size: int) -> list[Load]:
    """At least one part, each of at most this size."""
    return [load[start : start + size] for start in range(0, len(load) or 1, size)]


def count_parts(length: int, size: int) -> int:
    return max(1, -(-length // size))


def room(device: Device, ids: int = 0, numbers: int = 0, other: int = 1) -> int:
    """How much of a load fits a message, beside so many IDs, numbers below 2³², and `other` bytes.

    Each tuple, flag and None around the load takes one of those.
    """
    limit = device.max_bytes
    if limit is None:
        return sys.maxsize
    beside = ids * _bytes_of(id_bits(device)) + numbers * _NUMBER_BYTES + other
    return max(1, limit - beside - _bytes_of(limit.bit_length()))


def ids_in(device: Device, size: int) -> int:
    """How many IDs, packed as a tuple, fit a load of this size."""
    return max(1, (size - number_bytes(size.bit_length())) // number_bytes(id_bits(device)))


def id_bits(device: Device) -> int:
    """The model's bound on an ID's length."""
    return max(16, 3 * device.n.bit_length())


@lru_cache
def _bytes_of(bits: int) -> int:
    return Scales().weigh((1 << bits) - 1)
