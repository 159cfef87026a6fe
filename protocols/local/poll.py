"""A poll: one device says what it wants, and its neighbours answer until none has anything to add.

Only the leader and those who answer it may be awake. Each question starts with a notice. It is
answered by a short SR, by a sure one if that brought nothing, or, where a crowd waits, in a frame:
each device picks one of its rounds. Answers repeat and collide, so what is long in them waits until
the leader has thanked its sender, who then hands it over alone.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from ...devices import Device, Heard
from ..errors import expect
from ..maths.crowd import Crowd
from .all_sr import Signed, by_sender
from .decay import Decay, plan_decay, rivals
from .links import Handover, plan_handover
from .solo import Solo, plan_solo

# These set only costs.
_MISS = 0.03
_SRS_BEFORE_A_FRAME = 5
_SMALLEST_FRAME = 4
_POOR_YIELD = 1 / 8
# A crowd's size is a poor guess at first. So the first frame is cut off after so many rounds, and
# each further one so many times later.
_FIRST_CUT, _CUT_GROWTH = 512, 4


_SHORT, _SURE = 0, -1

# Functions that say what the leader still wants. None, which comes last, stands for the replies
# that are wanted in any case.
Wishes: TypeAlias = tuple[Callable[[], Any] | None, ...]


class Notice(NamedTuple):
    wish: Any  # None asks only those whose replies are wanted in any case
    thanks: frozenset[int]  # whom the leader has just heard
    rests: tuple[int, ...]  # those of them that now hand over the rest, in this order
    question: int | None  # the rounds of a frame, _SHORT or _SURE; None if time is up


class Outcome(Enum):
    HEARD = auto()
    UNWANTED = auto()
    WAITING = auto()


class Poll(NamedTuple):
    notice: Solo
    short: Decay
    sure: Decay
    handover: Handover
    rounds: int

    async def lead(self, device: Device, take: Callable[[Any], None], wishes: Wishes) -> bool:
        """Ask for each of the `wishes` in order. Returns whether the poll ended in time.

        A sure SR, which is the dear one, then asks for all of them at once.
        """
        end, pause = device.round + self.rounds, self.notice.rounds
        frames = _Frames(device, self.short.levels)
        thanks: list[int] = []
        rests: list[int] = []
        stage, question, finished, cut = 0, _SHORT, False, _FIRST_CUT
        while not finished:
            frame, wish = max(0, question), wishes[stage]
            length, cut = self._length(question, cut)
            spare = end - device.round - len(rests) * self.handover.rounds - length - 2 * pause
            asked = question if spare >= self.handover.rounds else None
            await self.notice.send(
                device, Notice(wish and wish(), frozenset(thanks), tuple(rests), asked)
            )
            for sender in rests:
                take(expect(await self.handover.take(device, sender), "the rest of a reply"))
            if asked is None:
                break
            heard = await device.window(length, listen=True, until_message=not frame)
            thanks, rests = [], []
            for sender, (reply, has_rest) in by_sender(heard).items():
                if not has_rest or (len(rests) + 1) * self.handover.rounds <= spare:
                    take(reply)
                    thanks.append(sender)
                    rests += [sender] * has_rest
            if heard or frame:
                question = _SHORT if wish else frames.next(frame, length, heard)
            elif question == _SURE:
                finished = True
            else:
                stage = (stage + 1) % len(wishes)
                question = _SHORT if stage else _SURE
        await device.sleep_until(end)
        return finished

    async def answer(
        self,
        device: Device,
        leader: int,
        reply: Any,
        wanted: Callable[[Any], bool] | None = None,
        rest: Any = None,
    ) -> Outcome:
        """Offer `reply` while the leader's wish makes it `wanted`; once not, it must stay so.

        With no `wanted`, it is wanted in any case. The leader takes the `rest` after the reply.
        """
        end, turn, cut = device.round + self.rounds, self.handover.rounds, _FIRST_CUT
        signed = Signed(device.id, (reply, rest is not None))
        while True:
            wish, thanks, rests, question = expect(
                await self.notice.hear(device), "its hub's notice"
            )
            is_asked = (wanted is None) == (wish is None) or question == _SURE
            if device.id in thanks:
                outcome = Outcome.HEARD
                if rest is not None:
                    await device.sleep(rests.index(device.id) * turn)
                    await self.handover.give(device, leader, rest)
            elif wanted and is_asked and not wanted(wish):
                outcome = Outcome.UNWANTED
            elif question is None:
                outcome = Outcome.WAITING
            else:
                if rests:
                    await device.sleep(len(rests) * turn)
                length, cut = self._length(question, cut)
                if is_asked and question <= 0:
                    await self._decay(question).send(device, signed)
                elif is_asked and (mine := device.rng.randrange(question)) < length:
                    await device.window(length, transmit=[(mine, signed)])
                else:
                    await device.sleep(length)
                continue
            await device.sleep_until(end)
            return outcome

    def _length(self, question: int, cut: int) -> tuple[int, int]:
        """The rounds for the answers, and where the next frame is cut off."""
        if question <= 0:
            return self._decay(question).rounds, cut
        return min(question, cut), min(self.rounds, cut * _CUT_GROWTH)

    def _decay(self, question: int) -> Decay:
        return self.sure if question == _SURE else self.short


def plan_poll(device: Device, questions: int, more_rounds: int, failure: float) -> Poll:
    """Time for so many short SRs, a sure one, and `more_rounds`.

    `failure` covers the polls of all leaders. A poll ends too soon only if a short SR and then a
    sure one both miss. Otherwise the two use up a device, so that is tried at most n times.
    """
    return _plan_poll(device.n, rivals(device), questions, more_rounds, failure, device.max_loss)


@lru_cache
def _plan_poll(
    n: int, senders: int, questions: int, more_rounds: int, failure: float, loss: float
) -> Poll:
    short = plan_decay(senders, _MISS, loss)
    sure = plan_decay(senders, min(_MISS, failure * 3 / 4 / n / _MISS), loss)
    handover = plan_handover(failure / 8 / n, loss)
    rounds = questions * short.rounds + sure.rounds + more_rounds
    # Each question takes a round at least, so a device hears fewer notices than the poll is long.
    longest = rounds + (questions + 1) * handover.rounds
    notice = plan_solo(failure / 8 / (n * (longest + questions + 2)), loss)
    return Poll(notice, short, sure, handover, longest + (questions + 2) * notice.rounds)


class _Frames:
    """A frame as long as the crowd is large hears one device in e rounds, which is the best."""

    def __init__(self, device: Device, levels: int) -> None:
        self._device = device
        self._levels = levels
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._crowd = Crowd(self._device.max_degree, self._device.max_loss)
        self._srs = 0

    def next(self, frame: int, length: int, heard: Heard) -> int:
        """The next question, after this answer to an SR, or to `length` rounds of a frame."""
        count = heard.count()
        if not frame:
            self._srs += 1
            sweeps, lucky = divmod(next(iter(heard.messages)), self._levels)
            for level in range(self._levels):
                self._crowd.observe(0.5 ** (level + 1), sweeps + (level <= lucky), level == lucky)
        elif count < _POOR_YIELD * (1 - self._device.max_loss) * length:
            self._start_afresh()
            return _SHORT
        else:
            self._crowd.observe(1 / frame, length, count)
        self._crowd.remove(count)
        waiting = self._crowd.likeliest() if self._srs >= _SRS_BEFORE_A_FRAME else 0
        return waiting if waiting >= _SMALLEST_FRAME else _SHORT
