"""Watching a device: each of its actions, as an observer sees it."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from ..devices.feedback import Heard, Part
from ..devices.patterns import Pattern, cut, to_offsets
from .port import WindowPort
from .reception import Burst
from .step import Observer, Step


def senders_by_round(bursts: Sequence[Burst], start: int, end: int) -> dict[int, list[Hashable]]:
    found: dict[int, list[Hashable]] = {}
    for first, _, pattern, _, node in bursts:
        for offset in to_offsets(cut(pattern, start - first, end - first)):
            found.setdefault(start + offset, []).append(node)
    return found


class ObservedPort(WindowPort):
    observer: Observer
    jammers: Sequence[Hashable] = ()  # those among its neighbours
    _around: Sequence[Burst] = ()

    async def window(
        self, length: int, sends: Sequence[Part], listen: Pattern | None, until_message: bool
    ) -> Heard:
        start = self.round
        heard = await super().window(length, sends, listen, until_message)
        around, self._around = self._around, ()
        if length and (sends or listen != 0):
            senders: Callable[[], dict[int, list[Hashable]]]
            if self.shared is None or listen == 0:
                senders = partial(senders_by_round, around, start, start + length)
            else:
                senders = self.shared.senders(start, start + length, self.node, sends)
            action = (sends, listen, until_message)
            self.observer(Step(start, length, self.phase, heard, *action, senders, self.jammers))
        return heard

    def take_arriving(self, start: int, end: int) -> list[Part]:
        self._around = [burst for burst in self.bursts if burst[0] < end and burst[1] > start]
        return super().take_arriving(start, end)
