"""Neighbour discovery by the birthday protocol."""

from math import sqrt

from ...devices import Device, Mask, Message
from ..maths.coins import flip_mask, flip_sparse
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
    With several channels it draws one for each slot, and the default `p` is the fastest for that.
    """
    MESSAGES.require(device, "discover_neighbours")
    degree = max(1, device.max_degree)
    p, listen = chances(degree, p, listen, device.channels)
    if slots is None:
        failure = failure_or_default(failure_probability, device.n) / (device.n * degree)
        lone = delivery(device.max_loss) * link_chance(degree, p, listen, device.channels)
        if lone < LEAST_CHANCE:
            raise ValueError(
                f"with p={p:g}, to hear {degree} neighbours takes too long: give slots"
            )
        slots = tries(lone, failure)
    if slots < 0:
        raise ValueError(f"slots must be 0 or more, not {slots}")
    if device.channels > 1:
        return await _hop(device, slots, p, listen)
    sending = flip_mask(device.rng, slots, p)
    listening = flip_mask(device.rng, slots, listen / (1 - p)) & ~sending
    heard = await device.window(
        slots, transmit=[(Mask(sending), device.id)], listen=Mask(listening)
    )
    return frozenset(heard.distinct(int))


async def _hop(device: Device, slots: int, p: float, listen: float) -> frozenset[int]:
    """A window has one channel, so this goes round by round."""
    rng, start, found = device.rng, device.round, set()
    for slot in flip_sparse(rng, slots, p + listen):
        await device.sleep_until(start + slot)
        channel = rng.randrange(device.channels)
        if rng.random() * (p + listen) < p:
            await device.transmit(device.id, channel)
        elif isinstance(heard := await device.listen(channel), Message):
            found.add(heard.payload)
    await device.sleep_until(start + slots)
    return frozenset(found)


def link_chance(degree: int, p: float, listen: float, channels: int = 1) -> float:
    """That a device of this degree hears a given neighbour in a slot."""
    return p / channels * listen * (1 - p / channels) ** max(0, degree - 1)


def chances(
    max_degree: int, p: float | None, listen: float | None, channels: int = 1
) -> tuple[float, float]:
    """To send and to listen, with their defaults."""
    if p is None:
        # Where `link_chance` peaks, for listen = 1 - p: a root of (Δ + 1) p² - (2F + Δ) p + F.
        degree = max(1, max_degree)
        root = sqrt(degree**2 + 4 * channels * (channels - 1))
        p = min(2 * channels / (2 * channels + degree + root), 1 - (listen or 0))
    listen = 1 - p if listen is None else listen
    if not (p > 0 and listen > 0 and p + listen <= 1 + 1e-12):
        raise ValueError(f"p={p:g} and listen={listen:g} must be above 0, and sum to at most 1")
    return p, listen
