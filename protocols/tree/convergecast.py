"""Convergecast: payloads travel up a labeling, to its root."""

from typing import Any, NamedTuple

from ...devices import Device
from ..local.all_sr import plan_all_sr
from ..local.decay import rivals
from ..local.multi_sr import Tagged, multi_sr, plan_multi, tag
from ..maths.constants import failure_or_default
from ..models import MESSAGES, WHOLE_MESSAGES
from .layers import Cast, Labeling


class Bundle(NamedTuple):
    """What a subtree has to say. Only the parent keeps it, so nothing reaches the root twice."""

    parent: int | None
    payloads: tuple[Any, ...]


def convergecast_rounds(device: Device, max_degree: int, failure: float) -> int:
    return (device.n - 1) * plan_all_sr(device, max_degree, failure / device.n).rounds


async def convergecast(
    device: Device,
    tree: Labeling,
    send: Any = None,
    *,
    max_degree: int | None = None,
    failure_probability: float | None = None,
) -> tuple[Any, ...]:
    """Each device gets the payloads of its subtree, so the root gets all. None sends nothing.

    `max_degree` (default Δ) bounds the degrees among the devices that take part.
    O(n Δ log n) rounds and O(Δ log n) energy.
    """
    MESSAGES.require(device, "convergecast")
    failure = failure_or_default(failure_probability, device.n)
    slot = plan_all_sr(device, max_degree, failure / device.n)
    cast = Cast(device, device.round, tree.label, device.n - 1, slot.rounds, down=False)
    payloads: tuple[Any, ...] = () if send is None else (send,)
    if cast.has_children:
        await cast.meet_children()
        heard = await slot.run(device, None, True)
        mine = (bundle for bundle in heard.values() if bundle.parent == device.id)
        payloads += tuple(payload for bundle in mine for payload in bundle.payloads)
    if payloads and cast.has_parent:
        await cast.meet_parents()
        with WHOLE_MESSAGES:
            await slot.run(device, Bundle(tree.parent, payloads), False)
    await cast.finish()
    return payloads


async def convergecast_few(
    device: Device, tree: Labeling, send: Any, max_sources: int, failure: float
) -> tuple[Any, ...]:
    """Convergecast by multi-SR."""
    slot = plan_multi(max_sources, rivals(device), True, failure / device.n, device.max_loss).rounds
    cast = Cast(device, device.round, tree.label, device.n - 1, slot, down=False)
    options: dict[str, Any] = {
        "max_messages": max_sources,
        "disjoint": True,
        "failure_probability": failure,
    }
    held: tuple[Tagged, ...] = () if send is None else (tag(device, send),)
    if cast.has_children:
        await cast.meet_children()
        held += await multi_sr(device, **options)
    if held and cast.has_parent:
        await cast.meet_parents()
        await multi_sr(device, held, receive=False, **options)
    await cast.finish()
    return tuple(message.payload for message in held)
