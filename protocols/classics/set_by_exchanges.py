"""Maximal independent sets in `local`. Each gives its verdict, and the round by which all have."""

from ...devices import Device
from ..local.all_sr import plan_all_sr
from ..maths.constants import halvings

_IN, _OUT, _OPEN = "in", "out", "open"


async def by_luby(device: Device, failure: float) -> tuple[bool, int]:
    """After Luby: undecided devices exchange random ranks, and those below all others join.

    That takes away half of the undecided edges on average. O(log n) phases of two exchanges.
    """
    phases = halvings(_most_edges(device), failure / 2) + 1
    talk = plan_all_sr(device, None, failure / 2 / (device.n * 2 * phases))
    end = device.round + 2 * phases * talk.rounds
    for phase in range(1, phases + 1):
        rank = (device.rng.getrandbits(64), device.id)
        is_member = all(rank < other for other in (await talk.run(device, rank, True)).values())
        if await talk.run(device, is_member or None, True) or is_member:
            device.log.info("decided", member=is_member, phases=phase)
            return is_member, end
    return False, end


async def by_sleeping(device: Device, failure: float) -> tuple[bool, int]:
    """After Chatterjee, Gmyr and Pandurangan: a coin splits the devices, and heads go first.

    Tails sleep meanwhile, and most are then decided without a turn of their own. The mean device
    is awake for O(1) rounds, and the worst for O(log n), of O(n Δ / failure) rounds in all.
    """
    levels = halvings(_most_edges(device), failure / 2)  # so that no neighbours' coins all agree
    talk = plan_all_sr(device, None, failure / 2 / (device.n * 3 * levels))

    def length(level: int) -> int:
        return 3 * ((1 << level) - 1) * talk.rounds

    async def decide(level: int) -> str:
        """Among the devices that enter this call in the same round."""
        if level == 0:
            return _IN
        state = _OPEN if await talk.run(device, _OPEN, True) else _IN
        middle = device.round + length(level - 1)
        if state == _OPEN and device.rng.random() < 0.5:
            state = await decide(level - 1)
        await device.sleep_until(middle)
        if _IN in (await talk.run(device, state, True)).values() and state == _OPEN:
            state = _OUT
        if {*(await talk.run(device, state, True)).values()} <= {_OUT} and state == _OPEN:
            state = _IN
        return await decide(level - 1) if state == _OPEN else state

    end = device.round + length(levels)
    is_member = await decide(levels) == _IN
    device.log.info("decided", member=is_member)
    return is_member, end


def _most_edges(device: Device) -> float:
    return device.n * max(1, device.max_degree) / 2
