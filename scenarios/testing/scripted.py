"""One device with no network: a script says what it hears."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from ...channel import Faults, Model, Step
from ...channel.checks import terms_of, whole
from ...channel.mistakes.finding import clarify, watching
from ...channel.models import find_model
from ...channel.models.fate import Cause, Fate
from ...devices import COLLISION, SILENCE, Device, Feedback, Heard, Message, Program
from ...devices.action import Action, in_pieces
from ...devices.device import Given
from ...devices.feedback import NOTHING_HEARD, Part, by_offset
from ...devices.patterns import to_offsets
from ...devices.payloads import Exchange, guard_for
from ...devices.radio import Radio


@dataclass(frozen=True)
class Transcript:
    """By awake round: the payload `sent`, the feedback `heard`, and the `channels` used.

    `records` has (round, value) by name. `stopped` is "end" or "battery" if it did not return.
    """

    output: Any
    sent: dict[int, Any]
    heard: dict[int, Any]
    rounds: int
    channels: dict[int, int] = field(default_factory=dict, compare=False)
    records: dict[str, list[tuple[int, float]]] = field(default_factory=dict, compare=False)
    stopped: str | None = None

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
    duration: int | None = None,
    battery: int | None = None,
    outages: Iterable[tuple[int, int]] = (),
    max_actions: int = 1_000_000,
) -> Transcript:
    """Run one device. `feedback` is what it gets, in turn or as ``{round: feedback}``.

    Informed senders take a turn too, and an exchange takes a dict. Where the script is open, the
    device is alone: it hears SILENCE, its own message, or an empty dict.
    """
    terms = terms_of(find_model(model), channels, max_bytes)
    faults = Faults(battery=battery, outages={id: [*outages]})
    fate = Fate(faults, id, None if duration is None else whole("duration", duration, 0))
    radio = _Script(feedback, max_actions, terms.model.informs_senders, fate)
    output = None
    try:
        with watching(program):
            for reboots in count():
                radio.round, radio.stopped = fate.start(radio.round)
                if radio.stopped is None:
                    radio.start = radio.round
                    given = Given(id, n, max_degree, input, seed, max_loss, terms, reboots)
                    with suppress(_Stopped):
                        output = await program(Device(given, radio, guard_for(terms)))
                if radio.stopped != "outage":
                    break
    except Exception as error:
        clarify(error)
        raise
    done = (radio.sent, radio.heard, radio.round, radio.channels, radio.records, radio.stopped)
    return Transcript(None if radio.stopped else output, *done)


class _Stopped(BaseException):
    """Not an Exception, so that the program does not catch it."""


class _Script(Radio):
    def __init__(
        self, feedback: Iterable[Any], actions: int, informs_senders: bool, fate: Fate
    ) -> None:
        super().__init__()
        self._by_round: Mapping[int, Any] = feedback if isinstance(feedback, Mapping) else {}
        self._in_turn: Iterator[Any] = iter(() if isinstance(feedback, Mapping) else feedback)
        self._actions_left = actions
        self._informs_senders = informs_senders
        self._fate = fate
        self.stopped: Cause | None = None
        self.sent: dict[int, Any] = {}
        self.heard: dict[int, Any] = {}
        self.channels: dict[int, int] = {}
        self.records: dict[str, list[tuple[int, float]]] = {}

    @property
    def battery(self) -> float | None:
        return self._fate.charge(self.round, *self._counts())

    def record(self, name: str, value: float) -> None:
        if self.stopped is None:
            self.records.setdefault(name, []).append((self.round, value))

    def _counts(self) -> tuple[int, int]:
        return len(self.sent), self.energy - len(self.sent)

    async def window(self, action: Action) -> Heard:
        self._spend()
        return await in_pieces(action, self._survive, self._play)

    async def _survive(self, action: Action) -> int:
        action.start = self.round
        if self.stopped is None and (safe := self._fate.safe_length(action, *self._counts())):
            return safe
        self.stopped = self.stopped or self._fate.cause(action, 1, *self._counts())
        raise _Stopped

    async def _play(self, action: Action) -> Heard:
        start = action.start = self.round
        length, listen, channel = action.length, action.listen, action.channel
        self.round += length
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
        self.energy = len(self.channels)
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
