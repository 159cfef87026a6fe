"""Payloads are shared by reference, so they must be immutable all the way down."""

import dataclasses
from collections.abc import Collection
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Number
from typing import Any, Final

ATOMS: Final = frozenset(
    {type(None), bool, int, float, complex, str, bytes, range, Fraction, Decimal}
)

# The guard keeps what it has passed alive, so it forgets after this many references.
_MEMORY = 2_000_000


class PayloadGuard:
    """Checks payloads, and remembers nested ones so that forwarding them is free."""

    def __init__(self) -> None:
        self._passed: dict[int, object] = {}
        self._weight = 0

    def check(self, payload: Any) -> None:
        passed = self._passed
        if id(payload) in passed:
            return
        if (
            isinstance(payload, tuple)
            and len(payload) < 16
            and ATOMS.issuperset(map(type, payload))
            and not hasattr(payload, "__dict__")
        ):
            return
        if self._weight > _MEMORY:
            passed.clear()
            self._weight = 0
        fresh = {id(payload): payload}
        waiting = [payload]
        while waiting:
            members = _members(waiting.pop())
            self._weight += len(members) + 1
            for member in members:
                if type(member) in ATOMS or id(member) in passed or id(member) in fresh:
                    continue
                fresh[id(member)] = member
                waiting.append(member)
        passed.update(fresh)


def _members(value: Any) -> Collection[Any]:
    if isinstance(value, tuple | frozenset) and not hasattr(value, "__dict__"):
        return value
    if isinstance(value, Enum):
        return (value.value,)
    if type(value) in ATOMS or (
        isinstance(value, Number | str | bytes)  # such as numpy's scalars
        and not hasattr(value, "__dict__")
    ):
        return ()
    parameters = getattr(type(value), "__dataclass_params__", None)
    if parameters is not None and parameters.frozen:
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    raise TypeError(
        f"a payload must be immutable, but this one is or holds a {type(value).__name__}: "
        "send numbers, strings, tuples, frozensets, NamedTuples or frozen dataclasses"
    )
