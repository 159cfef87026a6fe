"""Each hub polls its neighbours in a turn of its own, and the root learns what came of it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...devices import Device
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
    digest: Callable[[tuple[Any, ...]], Any],
    more_rounds: int = 0,
) -> tuple[Outcome, Any]:
    """Repeat the turns, ever longer, until the root finds that all hubs have finished.

    Returns how the device's part ended, and the root's `digest` of what the hubs `report`. A
    report of None is left out.
    """
    tree, device = backbone.tree, backbone.tree.device
    outcome = Outcome.UNWANTED if part is None else Outcome.WAITING
    questions = FIRST_QUESTIONS
    while True:
        shares = _FIRST_SHARES if questions == FIRST_QUESTIONS else 1
        poll = plan_poll(device, questions, more_rounds, tree.budget.take(shares))
        if outcome is Outcome.WAITING:
            outcome = await take_turns(backbone, poll, part)
        else:
            await take_turns(backbone, poll, None)
        is_ready = not isinstance(part, Asker) or outcome is Outcome.HEARD
        mine = report() if is_ready and isinstance(part, Asker) else None
        if found := await backbone.ask_root(mine, digest, is_ready):
            return outcome, found[0]
        if questions > _most_questions(device, poll):
            raise ProtocolError("a hub's poll did not end")
        device.log.info("retry", questions=questions)
        questions *= _GROWTH


def _most_questions(device: Device, poll: Poll) -> int:
    """More than enough for a short SR, a sure one and two frames for each neighbour.

    Under a limit, each of those may also hand over all of the graph, with one ID to a part.
    """
    degree = device.max_degree
    parts = 0 if device.max_bytes is None else device.n * (degree + 2)
    return (degree + 1) * (2 * degree + poll.sure.rounds + 3 + parts)
