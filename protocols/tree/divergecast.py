"""Divergecast: the root's payload travels down a labeling, to all."""

from typing import Any

from ...devices import Device
from ..local.decay import plan_decay, rivals
from ..maths.constants import failure_or_default
from ..models import MESSAGES
from .layers import Labeling, pass_down


def divergecast_rounds(device: Device, max_degree: int, failure: float) -> int:
    decay = plan_decay(rivals(device, max_degree), failure / device.n, device.max_loss)
    return (device.n - 1) * decay.rounds


async def divergecast(
    device: Device,
    tree: Labeling,
    send: Any = None,
    *,
    max_degree: int | None = None,
    failure_probability: float | None = None,
) -> Any:
    """Every device gets the root's `send`; the others' is ignored.

    O(n log Δ log n) rounds and O(log Δ log n) energy.
    """
    MESSAGES.require(device, "divergecast")
    failure = failure_or_default(failure_probability, device.n)
    decay = plan_decay(rivals(device, max_degree), failure / device.n, device.max_loss)
    return await pass_down(device, tree.label, device.n - 1, decay, send)
