"""Neighbour discovery by the birthday protocol."""

from ...devices import Device, Mask
from ..maths.coins import flip_mask
from ..maths.constants import delivery, failure_or_default, tries
from ..models import MESSAGES

# Of hearing a given neighbour in a slot. Below it, a device's coins would not fit in memory.
LEAST_CHANCE = 2e-7


async def discover_neighbours(
    device: Device,
    slots: int | None = None,
    p: float | None = None,
    listen: float | None = None,
    *,
    failure_probability: float | None = None,
) -> frozenset[int]:
    """The IDs that a device hears in so many `slots`, by default enough to hear all neighbours.

    In each it sends its ID with chance `p`, listens with chance `listen`, and otherwise sleeps.
    The defaults 1/(Δ + 1) and 1 - p are the fastest, and take O(Δ log n) rounds and energy.
    """
    MESSAGES.require(device, "discover_neighbours")
    degree = max(1, device.max_degree)
    p, listen = chances(degree, p, listen)
    if slots is None:
        failure = failure_or_default(failure_probability, device.n) / (device.n * degree)
        lone = delivery(device.max_loss) * p * listen * (1 - p) ** (degree - 1)
        if lone < LEAST_CHANCE:
            raise ValueError(
                f"with p={p:g}, to hear {degree} neighbours takes too long: give slots"
            )
        slots = tries(lone, failure)
    if slots < 0:
        raise ValueError(f"slots must be 0 or more, not {slots}")
    sending = flip_mask(device.rng, slots, p)
    listening = flip_mask(device.rng, slots, listen / (1 - p)) & ~sending
    heard = await device.window(
        slots, transmit=[(Mask(sending), device.id)], listen=Mask(listening)
    )
    return frozenset(heard.distinct(int))


def chances(max_degree: int, p: float | None, listen: float | None) -> tuple[float, float]:
    """To send and to listen, with their defaults."""
    if p is None:
        p = min(1 / (max(1, max_degree) + 1), 1 - (listen or 0))
    listen = 1 - p if listen is None else listen
    if not (p > 0 and listen > 0 and p + listen <= 1 + 1e-12):
        raise ValueError(f"p={p:g} and listen={listen:g} must be above 0, and sum to at most 1")
    return p, listen
