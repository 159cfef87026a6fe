"""One device with no network: a script says what it hears."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...channel import Model, Step
from ...channel.checks import terms_of
from ...channel.mistakes.finding import clarify, watching
from ...channel.models import find_model
from ...devices import COLLISION, SILENCE, Device, Feedback, Heard, Message, Program
from ...devices.action import Action
from ...devices.device import Given
from ...devices.feedback import NOTHING_HEARD, Part, by_offset
from ...devices.patterns import to_offsets
from ...devices.payloads import Exchange, guard_for
from ...devices.radio import Radio


@dataclass(frozen=True)
class Transcript:
    """By awake round: the payload `sent`, the feedback `heard`, and the `channels` used."""

    output: Any
    sent: dict[int, Any]
    heard: dict[int, Any]
    rounds: int
    channels: dict[int, int] = field(default_factory=dict, compare=False)

    @property
    def energy(self) -> int:
        return len(self.sent.keys() | self.heard.keys())


async def drive(
    program: Program[Any],
    feedback: Iterable[Any] | Mapping[int, Any] = (),
    *,
    id: int = 1,
    n: int = 16,
    max_degree: int = 4,
    max_loss: float = 0.0,
    model: str | Model = "no-cd",
    channels: int = 1,
    max_bytes: int | None = None,
    input: Any = None,
    seed: int = 1,
    max_actions: int = 1_000_000,
) -> Transcript:
    """Run one device. `feedback` is what it gets, in turn or as ``{round: feedback}``.

    Informed senders take a turn too, and an exchange takes a dict. Where the script is open, the
    device is alone: it hears SILENCE, its own message, or an empty dict.
    """
    terms = terms_of(find_model(model), channels, max_bytes)
    radio = _Script(feedback, max_actions, terms.model.informs_senders)
    given = Given(id, n, max_degree, input, seed, max_loss, terms)
    try:
        with watching(program):
            output = await program(Device(given, radio, guard_for(terms)))
    except Exception as error:
        clarify(error)
        raise
    return Transcript(output, radio.sent, radio.heard, radio.round, radio.channels)


class _Script(Radio):
    def __init__(self, feedback: Iterable[Any], actions: int, informs_senders: bool) -> None:
        super().__init__()
        self._by_round: Mapping[int, Any] = feedback if isinstance(feedback, Mapping) else {}
        self._in_turn: Iterator[Any] = iter(() if isinstance(feedback, Mapping) else feedback)
        self._actions_left = actions
        self._informs_senders = informs_senders
        self.sent: dict[int, Any] = {}
        self.heard: dict[int, Any] = {}
        self.channels: dict[int, int] = {}

    async def window(self, action: Action) -> Heard:
        start = action.start = self.round
        length, listen, channel = action.length, action.listen, action.channel
        self.round += length
        self._spend()
        self.sent |= Step.of(action, "", NOTHING_HEARD).transmissions()
        mine = by_offset(action.sends)
        parts: list[Part] = []
        answers: list[Part] = []
        collisions = []
        waiting = sorted(mine, reverse=True)

        def send_before(stop: int) -> None:
            while waiting and waiting[-1] < stop:
                offset = waiting.pop()
                self.channels[start + offset] = channel
                if type(mine[offset]) is Exchange:
                    answers.append(((offset,), Message(self._next(start + offset, {}))))
                elif self._informs_senders:
                    answers.append(((offset,), self._next(start + offset, Message(mine[offset]))))

        for offset in range(length) if listen is None else to_offsets(listen):
            if offset in mine:
                continue
            send_before(offset)
            self.channels[start + offset] = channel
            feedback = self._next(start + offset, SILENCE)
            if feedback is COLLISION:
                collisions.append(offset)
            elif isinstance(feedback, Message):
                parts.append(((offset,), feedback.payload))
                if action.until_message:
                    break
        send_before(length)
        return Heard(parts, tuple(collisions), answers)

    def _next(self, round: int, alone: Feedback | dict[int, Any]) -> Any:
        self._spend()
        feedback = self.heard[round] = self._by_round.get(round, next(self._in_turn, alone))
        if isinstance(alone, dict):
            if not isinstance(feedback, Mapping):
                raise TypeError(f"an exchange gets {{ID: payload}}, not {feedback!r}")
        elif not (isinstance(feedback, Message) or feedback in (SILENCE, COLLISION)):
            raise TypeError(f"feedback is Message(payload), SILENCE or COLLISION, not {feedback!r}")
        return feedback

    def _spend(self) -> None:
        self._actions_left -= 1
        if self._actions_left < 0:
            raise AssertionError(
                f"the device is still going in round {self.round}: "
                "script what it waits for, or raise max_actions"
            )
