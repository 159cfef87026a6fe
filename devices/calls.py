"""A record of the steps that all devices must take together. A device can only add to it."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from types import CodeType
from typing import Any, NamedTuple


class Joint(NamedTuple):
    """A function that neighbours call in the same round, and with the same constants.

    Unless its keyword `wait` is false, they also leave it in the same round.
    """

    name: str
    constants: Mapping[str, Any]  # with their defaults


class Call(NamedTuple):
    """Its rounds are the run's. The device's own count began in the round `offset`."""

    device: int
    joint: Joint
    keywords: Mapping[str, Any]
    offset: int
    start: int
    end: int
    has_returned: bool
    caller: CodeType
    instruction: int


# It gets the fields of each `Call` that ends, in a plain tuple, and all else waits until the run
# fails: a note that was ready to compare made a loop over `sr` half as slow again.
sink: ContextVar[Callable[[tuple[Any, ...]], None] | None] = ContextVar("calls", default=None)
