"""A record of the steps that all devices must take together. A device can only add to it."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple


class Joint(NamedTuple):
    """A function that neighbours call in the same round, and with the same `constants`."""

    name: str
    constants: tuple[str, ...]


class Call(NamedTuple):
    """Its rounds are the device's own, which began in the run's round `offset`."""

    device: int
    offset: int
    joint: Joint
    values: tuple[Any, ...]
    start: int
    end: int
    has_returned: bool
    may_leave_early: bool
    file: str
    line: int


# It gets each call as that ends. Outside a simulation there is none.
sink: ContextVar[Callable[[Call], None] | None] = ContextVar("calls", default=None)
