"""Slotted ALOHA, in which every device always has a packet to send."""

from ...devices import Device
from ..maths.coins import flip
from ..models import ANY_MESSAGES

SLOTS = 1000


async def aloha(device: Device, p: float | None = None, slots: int = SLOTS) -> int:
    """How many messages a device hears. In each slot it sends with chance `p`, and else listens.

    Of n devices on a clique, one is alone with chance n p (1 - p)^(n - 1). The default
    p = 1/(Δ + 1) is the best for that.
    """
    ANY_MESSAGES.require(device, "aloha")
    p = 1 / (device.max_degree + 1) if p is None else p
    if not 0 < p <= 1:
        raise ValueError(f"p must be above 0 and at most 1, not {p}")
    if slots < 0:
        raise ValueError(f"slots must be 0 or more, not {slots}")
    sending = flip(device.rng, slots, p)
    return (await device.window(slots, transmit=[(sending, device.id)], listen=True)).count()
