"""Watching a device: each action as an observer sees it, and each message as a meter does."""

from collections.abc import Callable, Collection, Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

from ..devices.action import Action
from ..devices.feedback import Feedback, Heard, by_offset
from ..devices.patterns import Pattern, joined
from ..devices.payloads import Exchange
from ..devices.sizes import Scales
from .models.model import Round
from .models.rules import Rules

# What a step can work out its views from, if anybody asks: the rules, node and busy rounds.
Surroundings: TypeAlias = tuple[Rules, Hashable, Callable[[], Iterable[Round]]]


@dataclass(slots=True)  # frozen, it took four times as long to make
class Step:
    """A window, or a single round as a window of length 1. Its views use the run's rounds."""

    start: int
    length: int
    phase: str
    heard: Heard
    channel: int
    _action: Action
    _around: Surroundings | None = field(repr=False, compare=False)

    @staticmethod
    def of(action: Action, phase: str, heard: Heard, around: Surroundings | None = None) -> "Step":
        return Step(action.start, action.length, phase, heard, action.channel, action, around)

    @property
    def jammers(self) -> Sequence[Hashable]:
        """The neighbours that jam."""
        return self._around[0].jammers_around(self._around[1], self.start) if self._around else ()

    @property
    def _noise(self) -> Feedback | None:
        """What all its listening rounds get, if a jammer drowns them."""
        if self._around is None or not self._around[0].is_jammed(self._around[1], self.start):
            return None
        return self._around[0].model.blocked

    @property
    def is_exchange(self) -> bool:
        return any(type(payload) is Exchange for _, payload in self._action.sends)

    def transmissions(self) -> dict[int, Any]:
        """The payload of each round in which the device transmitted, earliest first.

        That of ``exchange(to=...)`` is its dict.
        """
        sends = [(rounds, _as_given(sent)) for rounds, sent in self._action.sends]
        return by_offset(sends, self.start)

    def answers(self) -> dict[int, Feedback]:
        """What the device learned by transmitting. An exchange gets a message of its dict."""
        return by_offset(self.heard._answers, self.start)

    def listening(self) -> Iterator[range]:
        """The stretches of rounds in which the device listened."""
        stop = self.length
        if self._action.until_message and self.heard:
            stop = next(iter(self.heard.messages)) + 1
        stretch = range(0)
        for each in joined([self._action.listening(stop)]).ranges:
            if stretch and self.start + each.start != stretch.stop:
                yield stretch
                stretch = range(0)
            stretch = range(
                stretch.start if stretch else self.start + each.start, self.start + each.stop
            )
        if stretch:
            yield stretch

    def transmitters(self) -> dict[int, list[Hashable]]:
        """The neighbours that transmitted in each round of a step with feedback. No device knows.

        Jammers are listed only beside other transmitters.
        """
        if self._around is None:
            return {}
        (rules, node, rounds), jammers = self._around, self.jammers
        found = ((round.number, rules.around(node, round)) for round in rounds())
        return {number: [*jammers, *sent] for number, sent in found if sent}

    def sources(self, among: Container[int]) -> dict[int, Collection[Hashable]]:
        """For these awake rounds, the neighbours whose message the device got, or lost."""
        if self._around is None:
            return {}
        rules, node, rounds = self._around
        mine = by_offset(self._action.sends, self.start)
        return {
            round.number: rules.answer(node, mine[round.number], round).sources
            if round.number in mine
            else rules.listen(node, round).sources
            for round in rounds()
            if round.number in among
        }


def _as_given(sent: Any) -> Any:
    if type(sent) is not Exchange:
        return sent
    return sent.payload if sent.to is None else dict(sent.to)


Observer: TypeAlias = Callable[[Step], None]


class Meter(Protocol):
    """Adds up the messages of all devices. That needs no `Step`, and nothing of silent rounds."""

    scales: Scales  # the run checks payloads with these, so that each is walked once

    def sent(
        self, node: Hashable, start: int, rounds: Pattern, payload: Any, answer: Any = None
    ) -> None: ...

    def heard(self, node: Hashable, start: int, rounds: Pattern, payload: Any) -> None: ...

    def window(self, node: Hashable, action: Action, heard: Heard) -> None: ...
