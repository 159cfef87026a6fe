"""The components of the low devices learn themselves, while the hubs sleep.

Clusters merge as in the labeling. To check, a root gathers its cluster: the census has told each
member its neighbours, so the root sees whether one is missing.
"""

from collections.abc import Collection, Container
from typing import Any

from ..errors import ProtocolError
from ..local.decay import rivals
from ..maths.components import Component, Vertex, assemble
from ..tree.convergecast import Bundle
from ..tree.epochs import Pace, first_cap, plan_epochs
from ..tree.layers import Cast, Labeling, pass_down
from ..tree.lean_labeling import Member
from .groundwork import Groundwork

# Most components are tiny, and are done at the first check.
FIRST_ITERATIONS = 7


async def learn_component(ground: Groundwork, me: Vertex, hubs: frozenset[int]) -> Component | None:
    """A low device gets its component, and a hub None."""
    device, tree, n = ground.device, ground.tree, ground.device.n
    cap, later = max(first_cap(n), 2 * tree.depth), n.bit_length() + 4
    pace = Pace(cap, (0, FIRST_ITERATIONS), (0, later), epochs_at_first_cap=2)
    senders = rivals(device, ground.plan.threshold)
    plan = plan_epochs(n, senders, ground.budget.take(), device.max_loss, pace)
    is_hub = ground.census is None
    degree = sum(other not in hubs for other in me.neighbours)
    component = None if is_hub or degree else assemble((me,), hubs, n)
    member = Member(device, plan, degree, is_hub=False)
    for epoch in plan.epochs:
        if is_hub or component is not None:
            casts = epoch.cap * (ground.plan.replay_rounds + epoch.verdict.rounds)
            await device.sleep(epoch.merge_rounds + casts)
        else:
            await member.merge(epoch)
            place = member.labeling
            vertices = await collect_subtree(ground, place, epoch.cap, me, hubs)
            if place.label == 0 and is_closed(vertices, hubs):
                component = assemble(vertices, hubs, n)
            del vertices  # on a deep tree, all the subtrees together are quadratic in size
            component = await pass_down(device, place.label, epoch.cap, epoch.verdict, component)
        # The first epoch is only for the tiny components.
        if epoch is not plan.epochs[0] and not await tree.anybody(not (is_hub or component)):
            return component
    raise ProtocolError("a component did not merge in time")


def is_closed(vertices: Collection[Vertex], hubs: frozenset[int]) -> bool:
    """Whether all their neighbours are among them, or hubs."""
    known = {vertex.id for vertex in vertices}
    return all(other in known or other in hubs for v in vertices for other in v.neighbours)


async def collect_subtree(
    ground: Groundwork, place: Labeling, depth: int, send: Any, hubs: Container[int | None]
) -> tuple[Any, ...]:
    """A convergecast by the census's schedules. It stops below each hub."""
    device, census = ground.device, ground.census
    cast = Cast(device, device.round, place.label, depth, ground.plan.replay_rounds, down=False)
    payloads: tuple[Any, ...] = (send,)
    if census is not None:
        others = [
            other for other in census.schedules if other != place.parent and other not in hubs
        ]
        if others and cast.has_children:
            await cast.meet_children()
            for bundle in (await census.hear(device, others)).values():
                if bundle.parent == device.id:
                    payloads += bundle.payloads
        if cast.has_parent and place.parent not in hubs:
            await cast.meet_parents()
            await census.send(device, Bundle(place.parent, payloads))
    await cast.finish()
    return payloads
