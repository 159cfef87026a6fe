"""The two broadcasts of Lemma 2.2: up to the root, and down to all."""

from typing import Any

from ...devices import Device
from ..maths.constants import failure_or_default
from ..models import MESSAGES, WHOLE_MESSAGES
from .convergecast import convergecast, convergecast_few
from .divergecast import divergecast
from .layers import Labeling


async def broadcast_all(
    device: Device, tree: Labeling, send: Any = None, *, failure_probability: float | None = None
) -> tuple[Any, ...]:
    """Every device gets every device's payload, in the same order.

    O(n Δ log n) rounds and O(Δ log n) energy (Lemma 2.2, first part).
    """
    half = failure_or_default(failure_probability, device.n) / 2
    payloads = await convergecast(device, tree, send, failure_probability=half)
    with WHOLE_MESSAGES:
        return tuple(await divergecast(device, tree, payloads, failure_probability=half))


async def broadcast_few(
    device: Device,
    tree: Labeling,
    send: Any = None,
    *,
    max_sources: int,
    failure_probability: float | None = None,
) -> tuple[Any, ...]:
    """Every device gets the payloads of the at most `max_sources` (x) devices that send one.

    O(n x log Δ log n) rounds and O(x log Δ log n) energy (Lemma 2.2, second part).
    """
    MESSAGES.require(device, "broadcast_few")
    if max_sources < 1:
        raise ValueError(f"max_sources must be at least 1, not {max_sources}")
    half = failure_or_default(failure_probability, device.n) / 2
    payloads = await convergecast_few(device, tree, send, max_sources, half)
    with WHOLE_MESSAGES:
        return tuple(await divergecast(device, tree, payloads, failure_probability=half))
