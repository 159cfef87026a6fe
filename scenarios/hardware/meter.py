"""Weighing every message of a run, for its sizes and its time on the air."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ...devices import Heard
from ...devices.action import Action
from ...devices.patterns import Pattern, size, to_offsets
from ...devices.payloads import Exchange, payloads_of
from ...devices.sizes import Scales
from ..storage.records import MessageSizes
from .profiles import Profile


@dataclass(slots=True)
class Usage:
    """One device's time on the air."""

    sending: float = 0.0  # seconds
    receiving: float = 0.0
    frames: int = 0  # sent
    filled: int = 0  # listening rounds that brought a message, less exchanges that brought none


class Meter:
    """The medium tells it of every message. With a profile, it also adds up each `usage`."""

    def __init__(self, profile: Profile | None) -> None:
        self.usage: dict[Hashable, Usage] = defaultdict(Usage)
        self.long_rounds: dict[int, float] = {}  # the seconds of those that outlast a slot
        self._largest = self._bytes = self._messages = 0
        self.scales = Scales(is_strict=True)
        self._on_air = profile and lru_cache(4096)(profile.on_air)
        self._slot = profile.slot_ms / 1000 if profile else 0
        self._idle = profile.idle_listen_ms / 1000 if profile else 0

    def window(self, node: Hashable, action: Action, heard: Heard) -> None:
        for rounds, payload in action.sends:
            self.sent(node, action.start, rounds, payload, heard._answers and heard.at(0))
        for rounds, payload in heard._parts:
            self.heard(node, action.start, rounds, payload)

    def sent(
        self, node: Hashable, start: int, rounds: Pattern, payload: Any, answer: Any = None
    ) -> None:
        times, usage, on_air = size(rounds), self.usage[node], self._on_air
        busy = 0.0  # in each of these rounds. One radio takes an exchange's messages in turn.
        for each in payloads_of(payload):
            length = self.scales.weigh(each)
            if length > self._largest:
                self._largest = length
            self._bytes += length * times
            self._messages += times
            if on_air:
                seconds, frames = on_air(length)
                usage.sending += seconds * times
                usage.frames += frames * times
                busy += seconds
        if on_air and type(payload) is Exchange:
            received = answer.payload.values()
            seconds = sum(on_air(self.scales.weigh(each))[0] for each in received)
            usage.receiving += seconds
            usage.filled -= not received
            busy += seconds or self._idle
        if busy > self._slot:
            self._stretch(start, rounds, busy)

    def heard(self, node: Hashable, start: int, rounds: Pattern, payload: Any) -> None:
        if self._on_air:
            try:
                length = self.scales.weigh(payload)
            except TypeError:  # a user's model may deliver what no device may send
                length = Scales().weigh(payload)
            times = 1 if rounds == 1 else size(rounds)
            usage, seconds = self.usage[node], self._on_air(length)[0]
            usage.receiving += seconds * times
            usage.filled += times
            if seconds > self._slot:
                self._stretch(start, rounds, seconds)

    def _stretch(self, start: int, rounds: Pattern, seconds: float) -> None:
        """A round lasts as long as its busiest radio."""
        long_rounds = self.long_rounds
        for offset in to_offsets(rounds):
            if long_rounds.get(start + offset, 0) < seconds:
                long_rounds[start + offset] = seconds

    def sizes(self) -> MessageSizes:
        """The mean is over the messages sent."""
        mean = min(self._bytes, 10**200) / max(1, self._messages)
        return MessageSizes(encoding="CBOR", max=self._largest, mean=mean)
