"""What stops a device: a crash or an empty battery. Both media ask here."""

from collections.abc import Hashable
from typing import Literal, TypeAlias

from ...devices.action import Action
from .faults import Faults

Cause: TypeAlias = Literal["crash", "battery"]

# A stretch that is long enough to be of use, and short enough for Python's quick integers.
_FAR = 1 << 29


class Fate:
    """One device's faults. Its methods take the rounds that it has `sent` and `listened` so far."""

    __slots__ = ("_battery", "_crash")

    def __init__(self, faults: Faults, node: Hashable) -> None:
        self._crash = faults.crashes.get(node)
        self._battery = faults.battery

    def cause(self, round: int, sent: int, listened: int) -> Cause | None:
        """Why the device cannot live through this round, which the two counts include."""
        if self._crash is not None and round >= self._crash:
            return "crash"
        return "battery" if self._battery is not None and sent + listened > self._battery else None

    def safe_until(self, round: int, sent: int, listened: int) -> int:
        """Whatever the device does from this round on, nothing stops it before the one returned."""
        safe = round + (_FAR if self._battery is None else self._battery - sent - listened)
        return safe if self._crash is None else min(safe, self._crash)

    def safe_length(self, action: Action, sent: int, listened: int) -> int:
        """How many of a window's rounds the device lives through, if it listens as planned."""

        def survives(length: int) -> bool:
            counts = sent + action.rounds_sent(length), listened + action.rounds_listened(length)
            return self.cause(action.start + length - 1, *counts) is None

        if not action.length or survives(action.length):
            return action.length
        safe, fatal = 0, action.length  # by hand, since a sleep may be too long for `bisect`
        while safe + 1 < fatal:
            middle = (safe + fatal) // 2
            safe, fatal = (middle, fatal) if survives(middle) else (safe, middle)
        return safe
