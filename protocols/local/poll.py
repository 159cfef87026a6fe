"""A poll: one device says what it wants, and its neighbours answer until none has anything to add.

Only the leader and those who answer it may be awake. Each question starts with a notice. It is
answered by a short SR, by a sure one if that brought nothing, or, where a crowd waits, in a frame:
each device picks one of its rounds.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

from ...devices import Device, Heard
from ..errors import expect
from ..maths.crowd import Crowd
from .all_sr import Signed, by_sender
from .decay import Decay, plan_decay, rivals
from .solo import Solo, plan_solo

# These set only costs.
_MISS = 0.03
_SRS_BEFORE_A_FRAME = 5
_SMALLEST_FRAME = 4
_POOR_YIELD = 1 / 8


_SHORT, _SURE = 0, -1


class Notice(NamedTuple):
    wish: Any
    thanks: frozenset[int]  # whom the leader has just heard
    question: int | None  # the rounds of a frame, _SHORT or _SURE; None if time is up


class Outcome(Enum):
    HEARD = auto()
    UNWANTED = auto()
    WAITING = auto()


class Poll(NamedTuple):
    notice: Solo
    short: Decay
    sure: Decay
    rounds: int

    async def lead(
        self, device: Device, take: Callable[[Any], None], wish: Callable[[], Any] | None = None
    ) -> bool:
        """With no `wish`, every reply is wanted. Returns whether the poll ended in time."""
        end = device.round + self.rounds
        frames = None if wish else _Frames(device, self.short.levels)
        replies: dict[int, Any] = {}
        question, finished = _SHORT, False
        while not finished:
            frame = max(0, question)
            length = frame or self._decay(question).rounds
            fits = device.round + length + 2 * self.notice.rounds <= end
            notice = Notice(wish and wish(), frozenset(replies), question if fits else None)
            await self.notice.send(device, notice)
            if not fits:
                break
            heard = await device.window(length, listen=True, until_message=not frame)
            replies = by_sender(heard)
            for reply in replies.values():
                take(reply)
            if replies or frame:
                question = frames.next(frame, heard) if frames else _SHORT
            else:
                question, finished = _SURE, question == _SURE
        await device.sleep_until(end)
        return finished

    async def answer(
        self, device: Device, reply: Any, wanted: Callable[[Any], bool] | None = None
    ) -> Outcome:
        """Offer `reply` while the leader's wish makes it `wanted`; once not, it must stay so."""
        end = device.round + self.rounds
        signed = Signed(device.id, reply)
        while True:
            notice: Notice = expect(await self.notice.hear(device), "its hub's notice")
            if device.id in notice.thanks:
                outcome = Outcome.HEARD
            elif wanted and not wanted(notice.wish):
                outcome = Outcome.UNWANTED
            elif notice.question is None:
                outcome = Outcome.WAITING
            elif notice.question > 0:
                mine = device.rng.randrange(notice.question)
                await device.window(notice.question, transmit=[(mine, signed)])
                continue
            else:
                await self._decay(notice.question).send(device, signed)
                continue
            await device.sleep_until(end)
            return outcome

    def _decay(self, question: int) -> Decay:
        return self.sure if question == _SURE else self.short


def plan_poll(device: Device, questions: int, more_rounds: int, failure: float) -> Poll:
    """Time for so many short SRs, a sure one, and `more_rounds`.

    `failure` covers the polls of all leaders. A poll ends too soon only if a short SR and then a
    sure one both miss. Otherwise the two use up a device, so that is tried at most n times.
    """
    short = plan_decay(rivals(device), _MISS, device.max_loss)
    sure = plan_decay(rivals(device), min(_MISS, failure / 2 / device.n / _MISS), device.max_loss)
    rounds = questions * short.rounds + sure.rounds + more_rounds
    notice = plan_solo(failure / 2 / (device.n * rounds), device.max_loss)
    return Poll(notice, short, sure, rounds + (questions + 2) * notice.rounds)


class _Frames:
    """A frame as long as the crowd is large hears one device in e rounds, which is the best."""

    def __init__(self, device: Device, levels: int) -> None:
        self._device = device
        self._levels = levels
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._crowd = Crowd(self._device.max_degree, self._device.max_loss)
        self._srs = 0

    def next(self, frame: int, heard: Heard) -> int:
        """The next question, after this answer to a frame or an SR."""
        count = heard.count()
        if not frame:
            self._srs += 1
            sweeps, lucky = divmod(next(iter(heard.messages)), self._levels)
            for level in range(self._levels):
                self._crowd.observe(0.5 ** (level + 1), sweeps + (level <= lucky), level == lucky)
        elif count < _POOR_YIELD * (1 - self._device.max_loss) * frame:
            self._start_afresh()
            return _SHORT
        else:
            self._crowd.observe(1 / frame, frame, count)
        self._crowd.remove(count)
        waiting = self._crowd.likeliest() if self._srs >= _SRS_BEFORE_A_FRAME else 0
        return waiting if waiting >= _SMALLEST_FRAME else _SHORT
