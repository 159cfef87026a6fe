"""One action of a device, as an observer sees it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ..devices.feedback import Heard, Part
from ..devices.patterns import Pattern, cut, to_offsets


@dataclass(frozen=True, slots=True)
class Step:
    """A window, or a single round as a window of length 1. Its views use the run's rounds."""

    start: int
    length: int
    phase: str
    heard: Heard
    _sends: Sequence[Part]
    _listen: Pattern | None
    _until_message: bool
    _senders: Callable[[], dict[int, list[Hashable]]] = field(
        default=dict, repr=False, compare=False
    )
    jammers: Sequence[Hashable] = field(default=(), repr=False, compare=False)

    def transmissions(self) -> dict[int, Any]:
        """The payload of each round in which the device transmitted, earliest first."""
        sent = {
            self.start + offset: payload
            for pattern, payload in self._sends
            for offset in to_offsets(pattern)
        }
        return {round: sent[round] for round in sorted(sent)}

    def listening(self) -> Iterator[range]:
        """The stretches of rounds in which the device listened."""
        stop = self.length
        if self._until_message and self.heard:
            stop = next(iter(self.heard.messages)) + 1
        start, end = self.start, self.start + stop
        if self._listen is None:
            for round in [*(round for round in self.transmissions() if round < end), end]:
                if start < round:
                    yield range(start, round)
                start = round + 1
            return
        stretch = range(0)
        for offset in to_offsets(cut(self._listen, 0, stop)):
            round = start + offset
            if stretch and round != stretch.stop:
                yield stretch
                stretch = range(0)
            stretch = range(stretch.start if stretch else round, round + 1)
        if stretch:
            yield stretch

    def transmitters(self) -> dict[int, list[Hashable]]:
        """The neighbours that transmitted in each round of a listening step. No device knows this.

        Jammers are listed only beside other transmitters.
        """
        found = self._senders()
        if self.jammers:
            return {round: [*self.jammers, *nodes] for round, nodes in found.items()}
        return found


Observer: TypeAlias = Callable[[Step], None]
