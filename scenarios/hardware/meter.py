"""Weighing every message of a run, for its sizes and its time on the air."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache, partial

from ...channel import Step
from ...devices.patterns import size, to_offsets
from ...devices.payloads import payloads_of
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
    """Observes all devices. With a profile, it also adds up their `usage`."""

    def __init__(self, profile: Profile | None) -> None:
        self.usage: dict[Hashable, Usage] = defaultdict(Usage)
        self.long_rounds: dict[int, float] = {}  # the seconds of those that outlast a slot
        self._largest = self._bytes = self._messages = 0
        self._weigh = Scales().weigh
        self._on_air = profile and lru_cache(4096)(profile.on_air)
        self._slot = profile.slot_ms / 1000 if profile else 0

    def observer(self, node: Hashable) -> Callable[[Step], None]:
        return partial(self._observe, self.usage[node])

    def _observe(self, usage: Usage, step: Step) -> None:
        on_air, weigh = self._on_air, self._weigh
        for rounds, sent in step._sends:
            times = size(rounds)
            for payload in payloads_of(sent):
                length = weigh(payload)
                if length > self._largest:
                    self._largest = length
                self._bytes += length * times
                self._messages += times
                if on_air:
                    seconds, frames = on_air(length)
                    usage.sending += seconds * times
                    usage.frames += frames * times
                    if seconds > self._slot:
                        self._stretch(step.start, to_offsets(rounds), seconds)
        if not on_air:
            return
        for rounds, payload in step.heard._parts:
            times = size(rounds)
            usage.receiving += on_air(weigh(payload))[0] * times
            usage.filled += times
        if step.heard._answers and step.is_exchange:
            received = step.heard._answers[0][1].payload
            usage.receiving += sum(on_air(weigh(each))[0] for each in received.values())
            usage.filled -= not received

    def _stretch(self, start: int, offsets: Iterable[int], seconds: float) -> None:
        long_rounds = self.long_rounds
        for offset in offsets:
            if long_rounds.get(start + offset, 0) < seconds:
                long_rounds[start + offset] = seconds

    def sizes(self) -> MessageSizes:
        """The mean is over the messages sent."""
        mean = min(self._bytes, 10**200) / max(1, self._messages)
        return MessageSizes(encoding="CBOR", max=self._largest, mean=mean)
