"""A device that may crash, or empty its battery, in the middle of a window."""

from collections.abc import Sequence

from ...devices.feedback import Heard, Part
from ...devices.patterns import Pattern, cut, to_offsets
from ...devices.radio import Radio, Wrapper
from ..clock.station import Station
from ..models.faults import Faults
from .masks import rounds_listened, rounds_sent


class Mortal(Wrapper):
    """Passes a window on in pieces that the device is sure to survive."""

    __slots__ = ("_faults", "_station")

    def __init__(self, inner: Radio, station: Station, faults: Faults) -> None:
        super().__init__(inner)
        self._station = station
        self._faults = faults

    async def window(
        self,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
        channel: int,
    ) -> Heard:
        self.round += length
        if self._safe_length(length, sends, listen) == length:
            return await self.inner.window(length, sends, listen, until_message, channel)
        parts: list[Part] = []
        answers: list[Part] = []
        collisions: list[int] = []
        done, station = 0, self._station
        while done < length:
            rest = _slice(sends, 0 if until_message and parts else listen, done, length)
            safe = self._safe_length(length - done, *rest)
            if not safe:
                cause = self._faults.cause_of_death(station.node, station.round, station.energy + 1)
                await station.die(cause or "crash")
            heard = await self.inner.window(safe, *_slice(*rest, 0, safe), until_message, channel)
            parts += [(cut(pattern, -done, safe), payload) for pattern, payload in heard._parts]
            answers += [(cut(pattern, -done, safe), answer) for pattern, answer in heard._answers]
            collisions += [done + offset for offset in to_offsets(heard._collisions)]
            done += safe
        return Heard(parts, tuple(collisions), answers)

    def _safe_length(self, length: int, sends: Sequence[Part], listen: Pattern | None) -> int:
        station, faults = self._station, self._faults

        def dies_by(offset: int) -> bool:
            awake = rounds_sent(offset + 1, sends) + rounds_listened(offset + 1, sends, listen)
            round, energy = station.round + offset, station.energy + awake
            return faults.cause_of_death(station.node, round, energy) is not None

        if not (length and dies_by(length - 1)):
            return length
        safe, fatal = 0, length - 1  # by hand, since a sleep may be too long for `bisect`
        while safe < fatal:
            middle = (safe + fatal) // 2
            safe, fatal = (safe, middle) if dies_by(middle) else (middle + 1, fatal)
        return safe


def _slice(
    sends: Sequence[Part], listen: Pattern | None, start: int, stop: int
) -> tuple[list[Part], Pattern | None]:
    inside = [(part, payload) for pattern, payload in sends if (part := cut(pattern, start, stop))]
    return inside, None if listen is None else cut(listen, start, stop) or 0
