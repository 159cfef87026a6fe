"""Broadcast by Decay, after Bar-Yehuda, Goldreich and Itai."""

from math import ceil
from random import Random
from typing import Any

from ...devices import Device, Mask
from ..maths.constants import delivery, failure_or_default, mean_to_reach, tries
from ..models import MESSAGES


async def flood(
    device: Device, send: Any = None, *, wait: bool = True, failure_probability: float | None = None
) -> Any:
    """Every device gets the `send` of a source, or None if no source is connected to it.

    A device listens until it has the message, and then passes it on for a while. Without `wait`
    it returns as soon as it has, and not in the same round as the others.
    O((D + log n) log Δ) energy, and as many rounds without `wait`.
    """
    MESSAGES.require(device, "flood")
    failure = failure_or_default(failure_probability, device.n) / 2 / device.n
    length = 1 if device.model.exchanges else phase_length(device.max_degree)
    # In a phase, for a listener next to any senders.
    success = delivery(device.max_loss) / min(2, length)
    phases = tries(success, failure)
    deadline = device.round + length * ceil(mean_to_reach(device.n, failure) / success)
    while send is None and device.round < deadline:
        if first := (await device.window(length, listen=True, until_message=True)).first:
            send = first.payload
    if send is not None:
        device.log.info("informed")
        mine = sum(draw_phase(device.rng, length) << phase * length for phase in range(phases))
        await device.window(phases * length, transmit=[(Mask(mine), send)])
    if wait:
        await device.sleep_until(deadline + phases * length)
    return send


def phase_length(max_degree: int) -> int:
    return max(2, 2 * (max_degree - 1).bit_length())


def draw_phase(rng: Random, length: int) -> int:
    """A sender's rounds in one phase: the first, and after each one more on heads."""
    sent = 1
    while sent < length and rng.random() < 0.5:
        sent += 1
    return (1 << sent) - 1
