"""Maximal independent set, after Banasik et al. (arXiv:2510.08244)."""

from math import ceil, log2

from ...devices import Device
from ..local.beep import Beep, plan_beep
from ..maths.constants import failure_or_default


async def independent_set(
    device: Device,
    *,
    cd: bool | None = None,
    wait: bool = True,
    failure_probability: float | None = None,
) -> bool:
    """Every device learns whether it is a member. No two members are neighbours, and all others
    are next to one.

    In a phase each undecided device beeps out a random rank. Those that hear no higher one join,
    which takes away half of the undecided edges on average. O(log² n) rounds with collision
    detection, beeps or `local`; otherwise each round is an SR. `cd` demands or forgoes the first.
    Without `wait` a device returns as soon as it has decided.
    """
    third = failure_or_default(failure_probability, device.n) / 3
    edges = device.n * max(1, device.max_degree) / 2
    phases = ceil(log2(edges / third)) + 1
    bits = ceil(log2(edges * phases / third))  # so that no two neighbours tie
    what = "independent_set(cd=True)" if cd else "independent_set"
    beep = plan_beep(device, cd, third / (device.n * phases * (bits + 1)), what)
    start, length = device.round, (bits + 1) * beep.rounds
    is_member = False
    for phase in range(1, phases + 1):
        is_member = await _outranks_neighbours(device, beep, bits)
        await device.sleep_until(start + phase * length - beep.rounds)
        if is_member:
            await beep.send(device)
        if is_member or await beep.hear(device):
            device.log.info("decided", member=is_member, phases=phase)
            break
    if wait:
        await device.sleep_until(start + phases * length)
    return is_member


async def _outranks_neighbours(device: Device, beep: Beep, bits: int) -> bool:
    for _ in range(bits):
        if device.rng.random() < 0.5:
            await beep.send(device)
        elif await beep.hear(device):
            return False
    return True
