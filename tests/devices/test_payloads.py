import dataclasses
import enum
from fractions import Fraction
from typing import NamedTuple
from unittest import mock

import numpy as np
import pytest

from radionet.devices import payloads
from radionet.devices.payloads import PayloadGuard
from radionet.devices.terms import Terms


class Pair(NamedTuple):
    left: object
    right: object


@dataclasses.dataclass(frozen=True)
class Frozen:
    value: object


@dataclasses.dataclass
class Thawed:
    value: object


class TupleWithAttributes(tuple):
    pass


Colour = enum.Enum("Colour", "RED")
IMMUTABLE = [None, 1.5, "x", b"x", Fraction(1, 3), np.int64(4), Colour.RED, frozenset({(1, 2)})]
IMMUTABLE += [np.True_]
MUTABLE = [[], {}, set(), bytearray(), Thawed(1), np.zeros(2), print, TupleWithAttributes()]
WRAPPERS = [lambda x: x, lambda x: (1, (x,)), lambda x: Pair(1, x), Frozen, lambda x: (x,) * 30]


@pytest.mark.parametrize("wrap", WRAPPERS)
@pytest.mark.parametrize("limit", [None, 10**6])
def test_only_values_immutable_all_the_way_down_pass(wrap, limit):
    guard = payloads.guard_for(Terms(max_bytes=limit))
    for value in IMMUTABLE:
        guard.check(wrap(value))
    for payload in [wrap(value) for value in MUTABLE] * 2:  # a refusal must not be forgotten
        with pytest.raises(TypeError, match="immutable"):
            guard.check(payload)


def test_a_forwarded_payload_is_not_walked_again():
    guard, big = PayloadGuard(), tuple((i, (i,)) for i in range(1000))
    guard.check(big)
    with mock.patch.object(payloads, "members_of", wraps=payloads.members_of) as walked:
        guard.check(big)
        guard.check(Pair("via", big))
    assert walked.call_count == 1


def test_deep_nesting_needs_no_recursion():
    payload = ([],)
    for _ in range(5000):
        payload = (payload,)
    with pytest.raises(TypeError, match="list"):
        PayloadGuard().check(payload)


def test_numpys_truth_value_weighs_as_pythons():
    payloads.guard_for(Terms(max_bytes=1)).check(np.True_)
