"""When a device starts, and what stops it. Both media ask here."""

from bisect import bisect_right
from collections.abc import Hashable, Mapping
from math import inf
from typing import Any, Literal, TypeAlias

from ...devices.action import Action
from .faults import Battery, Faults

Cause: TypeAlias = Literal["end", "crash", "outage", "battery"]

# A stretch that is long enough to be of use, and short enough for Python's quick integers.
FAR = 1 << 29


class Fate:
    """One device's faults. Its methods take the rounds that it has `sent` and `listened` so far."""

    __slots__ = (
        "_battery",
        "_cause",
        "_crash",
        "_end",
        "_off",
        "_outages",
        "_stop",
        "_wake",
        "off",
    )

    def __init__(self, faults: Faults, node: Hashable, duration: int | None) -> None:
        self._wake = 0 if node in faults.jammers else int(faults.wakes.get(node, 0))
        self._end: Any = inf if duration is None else duration
        self._crash: Any = faults.crashes.get(node, inf)
        self._outages: Any = faults.outages_of(node)
        given = faults.battery.get(node) if isinstance(faults.battery, Mapping) else faults.battery
        self._battery = given if given is None or isinstance(given, Battery) else Battery(given)
        self._off = 0  # rounds in which it was not running
        self.off: Any = [] if self._outages else ()  # its outages so far
        self._stop: Any
        self._cause: Any

    def start(self, off_from: int) -> tuple[int, Cause | None]:
        """When a device that is off starts its program. Or else when it stops for good, and why."""
        due = wanted = max(off_from, self._wake)
        self._stop, self._cause = (
            (self._end, "end") if self._end <= self._crash else (self._crash, "crash")
        )
        if not (due or self._outages) and self._end:
            return 0, None
        if outages := self._outages:
            begun = bisect_right(outages, due, key=lambda outage: outage[0])
            due = max(due, outages[begun - 1][1]) if begun else due
            if begun < len(outages) and outages[begun][0] < self._stop:
                self._stop, self._cause = outages[begun][0], "outage"
        self._off += min(due, self._stop) - off_from
        if outages and (wanted < min(due, self._stop) or 0 < off_from == due):
            self.off += [(wanted, min(due, self._stop))]
        is_too_late = self._stop < due or self._end <= due
        return (self._stop, self._cause) if is_too_late else (due, None)

    def cause(self, action: Action, length: int, sent: int, listened: int) -> Cause | None:
        """Why the device cannot live through so many rounds of this action."""
        end = action.start + length
        if end > self._stop:
            cause: Cause = self._cause
            return cause
        if self._battery is None:
            return None
        sent, listened = (
            sent + action.rounds_sent(length),
            listened + action.rounds_listened(length),
        )
        return "battery" if self._battery.left(end - self._off, sent, listened) < 0 else None

    def safe_length(self, action: Action, sent: int, listened: int) -> int:
        """How many of a window's rounds the device lives through, if it listens as planned."""
        safe, fatal = 0, action.length  # by hand, since a sleep may be too long for `bisect`
        if not fatal or self.cause(action, fatal, sent, listened) is None:
            return fatal
        while safe + 1 < fatal:
            middle = (safe + fatal) // 2
            is_safe = self.cause(action, middle, sent, listened) is None
            safe, fatal = (middle, fatal) if is_safe else (safe, middle)
        return safe

    def safe_until(self, round: int, sent: int, listened: int) -> int:
        """Whatever the device does from this round on, nothing stops it before the one returned."""
        rounds = FAR
        if (battery := self._battery) is not None:
            dearest = max(battery.transmit, battery.listen, battery.sleep, 1)
            rounds = int(min(rounds, battery.left(round - self._off, sent, listened) // dearest))
        return int(round + rounds if round + rounds < self._stop else self._stop)

    def charge(self, round: int, sent: int, listened: int) -> float | None:
        """What the battery has left, in its own unit."""
        if (battery := self._battery) is None:
            return None
        left = battery.left(round - self._off, sent, listened)
        return left if battery.scale is None else left / battery.scale
