"""What is encoded comes back the same, type for type."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from random import Random
from typing import NamedTuple

import numpy as np
import pytest

from radionet.devices import Mask
from radionet.protocols import Vertex
from radionet.protocols.maths.codec import decode, encode, number_bytes

ATOMS = [None, True, False, 0, 1, 23, 24, 255, 256, -5, 2**56, 2**70, 2**3000, 1.0, 0.5, b"\x80"]
ATOMS += ["", "source", "é\ud800", Fraction(1, 3), np.int64(7), Mask(0), Mask(1 << 300 | 0b111)]


def random_value(rng, depth):
    if not depth or rng.random() < 0.3:
        return rng.choice(ATOMS)
    members = [random_value(rng, depth - 1) for _ in range(rng.choice([0, 1, 3, 3, 30]))]
    members += members[-1:] * rng.randrange(3)
    return rng.choice([tuple(members), frozenset(members), Vertex(256, tuple(members), True)])


def typed(value):
    if isinstance(value, tuple):
        return type(value), tuple(map(typed, value))
    return type(value), frozenset(map(typed, value)) if isinstance(value, frozenset) else value


def test_values_in_a_row_come_back():
    rng = Random(1)
    for _ in range(100):
        values = tuple(random_value(rng, 2) for _ in range(3))
        assert typed(decode(b"".join(map(encode, values)))) == typed(values)


@pytest.mark.parametrize("time", [1, 2])
def test_classes_that_a_function_makes_come_back_as_themselves(time):
    class Colour(Enum):
        RED = 1

    class Pair(NamedTuple):
        left: int
        right: Colour

    @dataclass(frozen=True)
    class Box:
        pair: Pair

    value = Box(Pair(1, Colour.RED))
    assert decode(encode(value)) == (value,)


@pytest.mark.parametrize("bits", [5, 8, 16, 42, 56, 57, 63, 256])
def test_a_number_takes_the_bytes_that_plans_allow_for_it(bits):
    assert len(encode(2**bits - 1)) == number_bytes(bits)


def test_an_id_is_written_once_and_a_run_is_counted():
    assert len(encode((2**40, 5, 2**40, *[7] * 200))) == 2 + 7 + 1 + 1 + 1 + 2
