"""Broadcast: by Decay, after Bar-Yehuda, Goldreich and Itai, or by beep waves."""

from math import ceil
from random import Random
from typing import Any, Literal, TypeAlias

from ...devices import Device, Mask
from ..maths.constants import delivery, failure_or_default, mean_to_reach, tries
from ..models import MESSAGES
from .beep_wave import beep_wave

Method: TypeAlias = Literal["auto", "decay", "wave"]
BITS = 16


async def flood(
    device: Device,
    send: Any = None,
    *,
    method: Method = "auto",
    bits: int = BITS,
    wait: bool = True,
    failure_probability: float | None = None,
) -> Any:
    """Every device gets the `send` of a source, or None if no source is connected to it.

    "decay" takes O((D + log n) log Δ) energy, and as many rounds without `wait`. "wave" takes
    O(D + bits), for one source and a whole number of so many `bits`. It needs beeps, collision
    detection or `local`. "auto" is a wave only where no message can be sent.
    Without `wait` a device returns as soon as it is done, and not in the same round as the others.
    """
    failure = failure_or_default(failure_probability, device.n)
    if method == "auto":
        method = "decay" if device.model.carries_payloads else "wave"
    if method == "decay":
        got, end = await _by_decay(device, send, failure / 2 / device.n)
    elif method == "wave":
        got, end = await beep_wave(device, send, bits, failure)
    else:
        raise ValueError(f"method must be 'auto', 'decay' or 'wave', not {method!r}")
    if wait:
        await device.sleep_until(end)
    return got


async def _by_decay(device: Device, send: Any, failure: float) -> tuple[Any, int]:
    """A device listens until it has the message, and then passes it on for a while."""
    MESSAGES.require(device, "flood by decay")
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
    return send, deadline + phases * length


def phase_length(max_degree: int) -> int:
    return max(2, 2 * (max_degree - 1).bit_length())


def draw_phase(rng: Random, length: int) -> int:
    """A sender's rounds in one phase: the first, and after each one more on heads."""
    sent = 1
    while sent < length and rng.random() < 0.5:
        sent += 1
    return (1 << sent) - 1
