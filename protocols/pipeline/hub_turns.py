"""Each hub polls its neighbours in a turn of its own, and the root learns what came of it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import ProtocolError
from ..local.poll import Outcome, Poll, Wishes, plan_poll
from ..tree.backbone import Backbone

# Time that is not used costs no energy, and each further try costs all devices a little.
FIRST_QUESTIONS = 128
_GROWTH = 4
# Of the failure probability: most polls end in their first turn, with a long silence.
_FIRST_SHARES = 16


class Asker(NamedTuple):
    """A hub's part. By default, every reply is wanted."""

    take: Callable[[Any], None]
    wishes: Wishes = (None,)


class Answerer(NamedTuple):
    hub: int
    reply: Any
    wanted: Callable[[Any], bool] | None = None
    rest: Any = None


class Report(NamedTuple):
    finished: bool
    payload: Any


async def take_turns(backbone: Backbone, poll: Poll, part: Asker | Answerer | None) -> Outcome:
    """One poll for each hub. A hub is WAITING if its time ran out, and otherwise HEARD."""
    device, hubs = backbone.tree.device, backbone.hubs
    end = device.round + len(hubs.order) * poll.rounds
    outcome = Outcome.UNWANTED
    if isinstance(part, Asker):
        await device.sleep(hubs.rank(device.id) * poll.rounds)
        outcome = Outcome.HEARD if await poll.lead(device, *part) else Outcome.WAITING
    elif part is not None:
        await device.sleep(hubs.rank(part.hub) * poll.rounds)
        outcome = await poll.answer(device, *part)
    await device.sleep_until(end)
    return outcome


async def consult(
    backbone: Backbone,
    part: Asker | Answerer | None,
    report: Callable[[], Any],
    digest: Callable[[list[Any]], Any],
    more_rounds: int = 0,
) -> tuple[Outcome, Any]:
    """Repeat the turns, ever longer, until the root finds that all hubs have finished.

    Returns how the device's part ended, and the root's `digest` of what the hubs and the root
    `report`. A report of None is left out.
    """
    tree, device = backbone.tree, backbone.tree.device
    outcome = Outcome.UNWANTED if part is None else Outcome.WAITING
    speaks = tree.is_root or device.id in backbone.hubs.members
    questions = FIRST_QUESTIONS
    while True:
        shares = _FIRST_SHARES if questions == FIRST_QUESTIONS else 1
        poll = plan_poll(device, questions, more_rounds, tree.budget.take(shares))
        if outcome is Outcome.WAITING:
            outcome = await take_turns(backbone, poll, part)
        else:
            await take_turns(backbone, poll, None)
        mine = Report(outcome is not Outcome.WAITING, report()) if speaks else None
        reports = await backbone.collect(mine)
        boxed = None
        if tree.is_root and all(each.finished for each in reports):
            boxed = (digest([each.payload for each in reports if each.payload is not None]),)
        if boxed := await tree.announce(boxed):
            return outcome, boxed[0]
        if questions > _most_questions(device.max_degree, poll):
            raise ProtocolError("a hub's poll did not end")
        device.log.info("retry", questions=questions)
        questions *= _GROWTH


def _most_questions(max_degree: int, poll: Poll) -> int:
    """More than enough for a short SR, a sure one and two frames for each neighbour."""
    return (max_degree + 1) * (2 * max_degree + poll.sure.rounds + 3)
