"""A poll: one device says what it wants, and its neighbours answer until none has anything to add.

Only the leader and those who answer it may be awake. Each question starts with a notice. It is
answered by a short SR, by a sure one if that brought nothing, or, where a crowd waits, in a frame:
each device picks one of its rounds. Answers repeat and collide, so what is long in them waits until
the leader has thanked its sender, who then hands it over alone. Notices and answers state how many
parts follow, so a poll times itself.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from ...devices import Device, Heard
from ..errors import expect
from ..maths.codec import number_bytes, record
from ..maths.constants import delivery
from ..maths.crowd import Crowd
from .all_sr import Signed, by_sender
from .decay import Decay, detects, plan_decay, rivals
from .links import Handover, plan_handover
from .parts import Load, count_parts, id_bits, join, pack, room, split, unpack
from .solo import Solo, plan_solo

# These set only costs.
_MISS = 0.03
_SRS_BEFORE_A_FRAME = 5
_SMALLEST_FRAME = 4
_POOR_YIELD = 1 / 8
# A crowd's size may be a poor guess, so frames are cut off. All together get so many rounds, and so
# many more for each device that was heard, on a perfect channel.
_FIRST_CREDIT, _CREDIT_EACH = 512, 12

# Functions that say what the leader still wants. None, which comes last, stands for the replies
# that are wanted in any case.
Wishes: TypeAlias = tuple[Callable[[], Any] | None, ...]


@record
class Frame(NamedTuple):
    """Each device picks one of `choices` rounds, of which only the first `rounds` take place."""

    choices: int
    rounds: int


@record
class BySR(NamedTuple):
    is_sure: bool


Question: TypeAlias = Frame | BySR
_SHORT, _SURE = BySR(is_sure=False), BySR(is_sure=True)


@record
class Notice(NamedTuple):
    wish: Any  # None asks only those whose replies are wanted in any case
    thanks: frozenset[int]  # whom the leader has just heard
    rests: tuple[int, ...]  # those of them that now hand over the rest, in this order
    starts: tuple[int, ...]  # how many parts go before each of those, and in all
    question: Question | None  # None if time is up


class Outcome(Enum):
    HEARD = auto()
    UNWANTED = auto()
    WAITING = auto()


def fits_an_answer(device: Device, load: Load) -> bool:
    return len(load) <= room(device, ids=1, numbers=1, other=2)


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
        end, frames = device.round + self.rounds, _Frames(device, self.short.levels)
        taken: dict[int, int] = {}  # those just heard, and the parts of the rest that each has
        stage, finished = 0, False
        question: Question | None = _SHORT
        while not finished:
            wish = wishes[stage]
            question = await self._ask(device, taken, wish and wish(), question, end)
            for sender, count in taken.items():
                if count:
                    rest = await self.handover.take(device, sender, count)
                    for value in unpack(join(expect(rest, "the rest of a reply"))):
                        take(value)
            if question is None:
                break
            if isinstance(question, Frame):
                heard = await device.window(question.rounds, listen=True)
            else:
                heard = await self._way(question).listen(device)
            answers = by_sender(heard)
            taken = self._accept(device, answers, take, end)
            if len(taken) < len(answers):
                question = None
            elif heard or isinstance(question, Frame):
                question = _SHORT if wish else frames.next(question, heard)
            elif question.is_sure:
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
        end, turn = device.round + self.rounds, self.handover.rounds
        short, long = pack(device, reply), pack(device) if rest is None else pack(device, rest)
        if not fits_an_answer(device, short):
            short, long = pack(device), join([short, long])
        parts = split(long, room(device)) if long else ()
        signed = Signed(device.id, (short, len(parts)))
        while True:
            count, load = expect(await self.notice.hear(device), "its hub's notice")
            if count > 1:
                more = await self.notice.hear_all(device, count - 1)
                load = join([load, *expect(more, "all of its hub's notice")])
            wish, thanks, rests, starts, question = unpack(load)[0]
            is_asked = (wanted is None) == (wish is None) or question == _SURE
            if device.id in thanks:
                outcome = Outcome.HEARD
                if parts:
                    await device.sleep(starts[rests.index(device.id)] * turn)
                    await self.handover.give(device, leader, parts)
            elif wanted and is_asked and not wanted(wish):
                outcome = Outcome.UNWANTED
            elif question is None:
                outcome = Outcome.WAITING
            else:
                if rests:
                    await device.sleep(starts[-1] * turn)
                if not is_asked:
                    await device.sleep(self._length(question))
                elif isinstance(question, BySR):
                    await self._way(question).send(device, signed)
                elif (mine := device.rng.randrange(question.choices)) < question.rounds:
                    await device.window(question.rounds, transmit=[(mine, signed)])
                else:
                    await device.sleep(question.rounds)
                continue
            await device.sleep_until(end)
            return outcome

    async def _ask(
        self, device: Device, taken: dict[int, int], wish: Any, question: Question | None, end: int
    ) -> Question | None:
        """Send the notice, with the question if there is time for it and for a last notice."""
        rests = tuple(sender for sender, count in taken.items() if count)
        starts = (0, *accumulate(taken[sender] for sender in rests))
        notice = Notice(wish, frozenset(taken), rests, starts, question)
        parts = split(pack(device, notice), _notice_room(device))
        needed = len(parts) * self.notice.rounds + self._closing(device, 1, starts[-1] + 1)
        if question is None or device.round + needed + self._length(question) > end:
            notice = notice._replace(wish=None, question=None)
            parts = split(pack(device, notice), _notice_room(device))
        await self.notice.send(device, (len(parts), parts[0]), *parts[1:])
        return notice.question

    def _accept(
        self, device: Device, answers: dict[int, Any], take: Callable[[Any], None], end: int
    ) -> dict[int, int]:
        """Take the replies for whose thanks and rests there is still time."""
        taken: dict[int, int] = {}
        parts = 0
        for sender, (short, count) in answers.items():
            if device.round + self._closing(device, len(taken) + 1, parts + count) <= end:
                taken[sender] = count
                parts += count
                for value in unpack(short):
                    take(value)
        return taken

    def _closing(self, device: Device, thanks: int, parts: int) -> int:
        """Enough rounds for a last notice with so many thanks, and so many parts after it."""
        number = number_bytes(self.rounds.bit_length())
        length = (1 + thanks) * 4 * number + thanks * number_bytes(id_bits(device))
        notice = count_parts(length, _notice_room(device)) * self.notice.rounds
        return notice + parts * self.handover.rounds

    def _length(self, question: Question) -> int:
        return (question if isinstance(question, Frame) else self._way(question)).rounds

    def _way(self, question: BySR) -> Decay:
        return self.sure if question.is_sure else self.short


def _notice_room(device: Device) -> int:
    return room(device, numbers=1)


def plan_poll(device: Device, questions: int, more_rounds: int, failure: float) -> Poll:
    """Time for so many short SRs, a sure one, and `more_rounds`.

    `failure` covers the polls of all leaders. A poll ends too soon only if a short SR and then a
    sure one both miss. Otherwise the two use up a device, so that is tried at most n times.
    """
    channel = rivals(device), device.max_loss, detects(device), device.max_bytes is not None
    return _plan_poll(device.n, questions, more_rounds, failure, *channel)


@lru_cache
def _plan_poll(
    n: int,
    questions: int,
    more_rounds: int,
    failure: float,
    senders: int,
    loss: float,
    detects: bool,
    in_parts: bool,
) -> Poll:
    short = plan_decay(senders, _MISS, loss, detects)
    sure = plan_decay(senders, min(_MISS, failure * 3 / 4 / n / _MISS), loss, detects)
    rounds = questions * short.rounds + sure.rounds + more_rounds
    # A part takes a round at least, so a device sends or hears fewer than the poll has steps.
    steps = rounds + 2 * (questions + 2)
    handover = plan_handover(failure / 8 / n / (steps if in_parts else 1), loss)
    longest = rounds + (questions + 1) * handover.rounds
    notice = plan_solo(failure / 8 / (n * (longest + questions + 2)), loss)
    return Poll(notice, short, sure, handover, longest + (questions + 2) * notice.rounds)


class _Frames:
    """A frame as long as the crowd is large hears one device in e rounds, which is the best."""

    def __init__(self, device: Device, levels: int) -> None:
        self._device = device
        self._levels = levels
        self._credit = float(_FIRST_CREDIT)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._crowd = Crowd(self._device.max_degree, self._device.max_loss)
        self._srs = 0

    def next(self, last: Question, heard: Heard) -> Question:
        """The next question, after these answers to the last."""
        count, arriving = heard.count(), delivery(self._device.max_loss)
        self._credit += count * _CREDIT_EACH / arriving
        if isinstance(last, BySR):
            self._srs += 1
            sweeps, lucky = divmod(next(iter(heard.messages)), self._levels)
            for level in range(self._levels):
                self._crowd.observe(0.5 ** (level + 1), sweeps + (level <= lucky), level == lucky)
        elif count < _POOR_YIELD * arriving * last.rounds:
            self._start_afresh()
            return _SHORT
        else:
            self._crowd.observe(1 / last.choices, last.rounds, count)
        self._crowd.remove(count)
        waiting = self._crowd.likeliest() if self._srs >= _SRS_BEFORE_A_FRAME else 0
        if waiting < _SMALLEST_FRAME:
            return _SHORT
        rounds = min(waiting, int(self._credit))
        self._credit -= rounds
        return Frame(waiting, rounds)
