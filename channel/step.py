"""One action of a device, as an observer sees it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ..devices.feedback import Heard, Part
from ..devices.patterns import Pattern, cut, to_offsets
from .models.model import Round
from .rules import Rules


class Surroundings(NamedTuple):
    """What a step can work out its views from, if anybody asks."""

    rules: Rules
    node: Hashable
    rounds: Callable[[], list[Round]]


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
    _around: Surroundings | None = field(default=None, repr=False, compare=False)

    @property
    def jammers(self) -> Sequence[Hashable]:
        """The neighbours that jam."""
        return self._around.rules.jammers_around(self._around.node) if self._around else ()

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
        if self._around is None:
            return {}
        (rules, node, rounds), jammers = self._around, self.jammers
        found = ((round.number, rules.around(node, round)) for round in rounds())
        return {number: [*jammers, *sent] for number, sent in found if sent}


Observer: TypeAlias = Callable[[Step], None]
