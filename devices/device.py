"""The object that a protocol is given."""

import hashlib
import reprlib
from collections.abc import Awaitable, Callable, Iterable, Mapping
from contextlib import ContextDecorator, suppress
from math import isfinite
from numbers import Integral
from operator import index
from random import Random
from typing import Any, NamedTuple, TypeAlias, TypeVar

from .action import Action
from .feedback import Feedback, Heard, Part
from .log import NO_LOG, Log
from .patterns import Mask, Pattern, Rounds, overlap, parse_rounds
from .payloads import Exchange, PayloadGuard, payloads_of
from .radio import OUTSIDE_PHASES, Radio
from .terms import ModelError, Terms, Traits

_new = object.__new__


class Given(NamedTuple):
    """All that a device starts with."""

    id: int
    n: int
    max_degree: int
    input: Any
    seed: int
    max_loss: float = 0.0
    terms: Terms = Terms()
    reboots: int = 0  # which only picks the random stream


class _Stream(Random):
    __slots__ = ("gauss_next",)  # which spares each device a dict of 300 bytes


class _Phase(ContextDecorator):
    """A class, since a generator for this took 600 bytes a device and 2% of the run time."""

    __slots__ = ("_device", "_name", "_outer")

    def __init__(self, device: "Device", name: str) -> None:
        self._device = device
        self._name = name

    def _recreate_cm(self) -> "_Phase":
        return _Phase(self._device, self._name)

    def __enter__(self) -> None:
        radio, name = self._device._radio, self._name
        self._outer = outer = radio.phase
        radio.switch_phase(str(name) if outer == OUTSIDE_PHASES else f"{outer}/{name}")

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Exception):
            # The phase is gone by the time the error is reported, so the error carries it.
            error.__dict__.setdefault("_radionet_phase", self._device._radio.phase)
        elif error is not None:
            return
        self._device._radio.switch_phase(self._outer)


class Device:
    """One vertex's view of the world. The simulator makes these; a program receives one."""

    __slots__ = (
        "_guard",
        "_radio",
        "_rng",
        "_stream",
        "_terms",
        "id",
        "input",
        "log",
        "max_degree",
        "max_loss",
        "n",
    )

    def __init__(self, given: Given, radio: Radio, guard: PayloadGuard, log: Log = NO_LOG) -> None:
        self.id = given.id
        self.n = given.n
        self.max_degree = given.max_degree
        self.max_loss = given.max_loss
        self.input = given.input
        self._terms = given.terms
        self.log = log
        self._radio = radio
        self._guard = guard
        life = b" %d" % given.reboots if given.reboots else b""
        self._stream = hashlib.sha256(b"stream %d %d" % (given.seed, given.id) + life).digest()
        self._rng: Random | None = None

    @property
    def round(self) -> int:
        """The round in which this device's next action starts."""
        return self._radio.round - self._radio.start

    @property
    def energy(self) -> int:
        """How many rounds this device has been awake, also before a reboot."""
        return self._radio.energy

    @property
    def battery(self) -> float | None:
        """What its battery has left, in awake rounds or in joules. None if it has no battery."""
        return self._radio.battery

    @property
    def model(self) -> Traits:
        """The model's `name`, and whether it `detects_collisions` and `informs_senders`."""
        return self._terms.model

    @property
    def channels(self) -> int:
        """How many channels there are. They count from 0."""
        return self._terms.channels

    @property
    def max_bytes(self) -> int | None:
        """The limit on a message's size, if there is one."""
        return self._terms.max_bytes

    @property
    def rng(self) -> Random:
        """This device's own random stream."""
        if self._rng is None:
            self._rng, self._stream = _Stream(int.from_bytes(self._stream)), b""
        return self._rng

    def transmit(self, payload: Any = None, channel: int = 0) -> Awaitable[Feedback | None]:
        """Send an immutable value for one round. Gets None, unless the model informs senders."""
        if type(payload) not in self._guard.free:
            self._guard.check(payload)
        return self._radio.transmit(payload, 0 if channel == 0 else self._checked(channel))

    def listen(self, channel: int = 0) -> Awaitable[Feedback]:
        """Listen for one round, and get a Message, SILENCE or COLLISION."""
        return self._radio.listen(0 if channel == 0 else self._checked(channel))

    def sleep(self, rounds: int = 1) -> Awaitable[None]:
        """Let rounds pass, at no cost in energy or run time."""
        if type(rounds) is not int or rounds < 0:
            rounds = _whole_rounds(rounds)
        return self._radio.sleep(rounds)

    def sleep_until(self, round: int) -> Awaitable[None]:
        """Sleep so that the next action starts in this round."""
        radio = self._radio
        rounds = (round if type(round) is int else index(round)) + radio.start - radio.round
        if rounds < 0:
            raise ValueError(f"cannot sleep until round {round}: it is round {self.round} already")
        return radio.sleep(rounds)

    def window(
        self,
        length: int,
        *,
        transmit: Mapping[int, Any] | Iterable[tuple[Rounds, Any]] = (),
        listen: bool | Rounds = False,
        until_message: bool = False,
        channel: int = 0,
    ) -> Awaitable[Heard]:
        """Spend `length` rounds in one await, with the feedback and energy of the single rounds.

        Rounds count from the window's start, and are given as one offset, several, or a `Mask`.
        `transmit` is ``{round: payload}`` or ``[(rounds, payload), ...]``. `listen` is rounds too,
        or True for every round without a transmission. With `until_message` the device stops
        listening after its first message; its transmissions still go out.
        """
        if type(length) is not int or length < 0:
            length = _whole_rounds(length)
        sends: list[Part] = []
        if transmit:
            pairs: Any = transmit
            if type(pairs) is not list and isinstance(pairs, Mapping):
                pairs = pairs.items()
            for rounds, payload in pairs:
                if type(rounds) is not Mask or rounds >> length:
                    rounds = parse_rounds(rounds, length)
                if type(payload) not in self._guard.free:
                    self._guard.check(payload)
                if rounds:
                    sends.append((rounds, payload))
            if len(sends) > 1 and overlap([rounds for rounds, _ in sends]):
                raise ValueError("a window transmits twice in one round: give each round once")
        listening: Pattern | None
        if listen is True:
            listening = None
        elif listen is False:
            listening = 0
        else:
            if type(listen) is Mask and not listen >> length:
                listening = listen
            else:
                listening = parse_rounds(listen, length) or 0
            if sends and overlap([listening, *(rounds for rounds, _ in sends)]):
                raise ValueError(
                    "a window transmits and listens in one round: "
                    "use listen=True to listen in all the other rounds"
                )
        if channel != 0:
            channel = self._checked(channel)
        action = _new(Action)  # half the time of a call of the class
        action.length, action.sends, action.listen = length, sends, listening
        action.until_message, action.channel, action.start = until_message, channel, 0
        return self._radio.window(action)

    def exchange(
        self, payload: Any = None, *, to: Mapping[int, Any] | None = None, channel: int = 0
    ) -> Awaitable[dict[int, Any]]:
        """In the model `local`: send to all neighbours, and get ``{ID: payload}`` of all that send.

        That is one awake round. ``to={ID: payload}`` sends each of these its own, and others none.
        """
        if not self.model.exchanges:
            raise ModelError(
                f"exchange needs the model local, and this run has {self.model}: "
                "choose that model, or use transmit and listen"
            )
        if to is not None:
            if payload is not None or not isinstance(to, Mapping):
                raise TypeError("exchange takes a payload for all, or to={ID: payload}: give one")
            to = {_whole(other, "a neighbour's ID"): to[other] for other in to}
        sent = Exchange(payload, to)
        for each in payloads_of(sent):
            if type(each) not in self._guard.free:
                self._guard.check(each)
        return self._radio.exchange(sent, self._checked(channel))

    def _checked(self, channel: Any) -> int:
        number = _whole(channel, "a channel")
        if not 0 <= number < self.channels:
            there = f"use 0 to {self.channels - 1}" if self.channels > 1 else "there is only 0"
            raise ModelError(
                f"channel {number} is out of range: {there}, unless channels (--channels) is raised"
            )
        return number

    def phase(self, name: str) -> _Phase:
        """Book the rounds and energy of a block under `name`, or ``outer/name`` if nested."""
        return _Phase(self, name)

    def record(self, name: str, value: float = 1) -> None:
        """Keep a number for the study. That costs no energy, and the number outlives the device."""
        if type(name) is not str or not name:
            raise TypeError(f'a record needs a name, as in record("latency", 3), not {name!r}')
        self._radio.record(name, _finite(name, value))

    def __repr__(self) -> str:
        return f"<Device {self.id} in round {self.round}>"


def _finite(name: str, value: Any) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if isfinite(value):
            return index(value) if isinstance(value, Integral) else float(value)
    raise ValueError(f"the record {name!r} is {reprlib.repr(value)}: give a finite number")


def _whole(value: Any, what: str) -> int:
    try:
        return index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {value!r}") from None


def _whole_rounds(rounds: Any) -> int:
    whole = _whole(rounds, "a number of rounds")
    if whole < 0:
        raise ValueError(f"a number of rounds must be 0 or more, not {whole}")
    return whole


Output = TypeVar("Output")
Program: TypeAlias = Callable[[Device], Awaitable[Output]]
