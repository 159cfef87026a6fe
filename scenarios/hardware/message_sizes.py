"""The largest and the mean size of a run's messages."""

from ...channel import Step
from ...devices.patterns import size
from ...devices.payloads import payloads_of
from ...devices.sizes import Scales
from ..storage.records import MessageSizes


class SizeMeter:
    """An observer for all devices. The mean is over the rounds in which they transmit."""

    def __init__(self) -> None:
        self._largest = self._bytes = self._messages = 0
        self._scales = Scales()

    def __call__(self, step: Step) -> None:
        for rounds, sent in step._sends:
            for payload in payloads_of(sent):
                length, times = self._scales.weigh(payload), size(rounds)
                self._largest = max(self._largest, length)
                self._bytes += length * times
                self._messages += times

    def record(self) -> MessageSizes:
        mean = min(self._bytes, 10**200) / max(1, self._messages)
        return MessageSizes(encoding="CBOR", max=self._largest, mean=mean)
