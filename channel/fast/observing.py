"""Watching a device."""

from collections.abc import Callable, Coroutine, Sequence
from typing import Any

from ...devices.feedback import Heard, Part
from ...devices.patterns import Pattern
from ...devices.radio import Wrapper
from ..models.model import Round
from ..models.rules import Rules
from ..step import Observer, Step
from .port import Port


class Observed(Wrapper):
    """Calls the observer after each window in which the device is awake."""

    __slots__ = ("_observer", "_rules")
    inner: Port

    def __init__(self, port: Port, rules: Rules, observer: Observer) -> None:
        super().__init__(port)
        self._rules = rules
        self._observer = observer

    async def window(
        self,
        length: int,
        sends: Sequence[Part],
        listen: Pattern | None,
        until_message: bool,
        channel: int,
    ) -> Heard:
        port, start = self.inner, self.round
        self.round += length
        heard = await port.window(length, sends, listen, until_message, channel)
        if length and (sends or listen != 0):
            rounds: Callable[[], list[Round]] = list
            if listen != 0 or heard._answers:
                rounds = port.air.recall(self._rules, start, start + length, channel)
            around = (self._rules, port.node, rounds)
            action = (sends, listen, until_message, channel)
            self._observer(Step(start, length, self.phase, heard, *action, around))
        return heard

    def sleep(self, rounds: int) -> Coroutine[Any, Any, None]:
        self.round += rounds
        return self.inner.sleep(rounds)
