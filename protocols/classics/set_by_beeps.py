"""Maximal independent sets by beeps. Each gives its verdict, and the round by which all have."""

from typing import NamedTuple

from ...devices import SILENCE, Device
from ..local.beep import Beep, plan_beep
from ..maths.constants import halvings


async def by_ranks(device: Device, failure: float, cd: bool | None) -> tuple[bool, int]:
    """After Banasik et al. (arXiv:2510.08244): each undecided device beeps out a random rank.

    Those that hear no higher one join, which takes away half of the undecided edges on average.
    O(log² n) rounds with collision detection, beeps or `local`; otherwise each round is an SR.
    """
    ranks = _plan_ranks(device, failure, cd)
    end = device.round + ranks.rounds
    return await ranks.run(device), end


async def by_feedback(device: Device, failure: float) -> tuple[bool, int]:
    """After Scott, Jeavons and Xu: a device beeps with chance p, and joins if no neighbour did.

    It halves p if a neighbour beeped, and else doubles it. O(log n) rounds, and about one such
    beep a device. The count of steps sets only how rarely the ranks must decide the rest.
    """
    steps = 8 * device.n.bit_length() + 32
    joined = plan_beep(device, True, failure / 2 / device.n, "independent_set")
    ranks = _plan_ranks(device, failure / 2, True)
    end = device.round + steps * (1 + joined.rounds) + ranks.rounds
    chance = 0.5
    for step in range(1, steps + 1):
        tries = device.rng.random() < chance
        # A sender that is alone gets its own beep back.
        others = not await device.transmit() if tries else await device.listen() is not SILENCE
        if (is_member := tries and not others) or await joined.hear(device):
            if is_member:
                await joined.send(device)
            device.log.info("decided", member=is_member, phases=step)
            return is_member, end
        chance = chance / 2 if others else min(2 * chance, 0.5)
    return await ranks.run(device), end


class _Ranks(NamedTuple):
    phases: int
    bits: int
    beep: Beep

    @property
    def rounds(self) -> int:
        return self.phases * (self.bits + 1) * self.beep.rounds

    async def run(self, device: Device) -> bool:
        for phase in range(1, self.phases + 1):
            verdict = device.round + self.bits * self.beep.rounds
            is_member = await self._outranks_neighbours(device)
            await device.sleep_until(verdict)
            if is_member:
                await self.beep.send(device)
            if is_member or await self.beep.hear(device):
                device.log.info("decided", member=is_member, phases=phase)
                return is_member
        return False

    async def _outranks_neighbours(self, device: Device) -> bool:
        for _ in range(self.bits):
            if device.rng.random() < 0.5:
                await self.beep.send(device)
            elif await self.beep.hear(device):
                return False
        return True


def _plan_ranks(device: Device, failure: float, cd: bool | None) -> _Ranks:
    third, edges = failure / 3, device.n * max(1, device.max_degree) / 2
    phases = halvings(edges, third) + 1
    bits = halvings(edges * phases, third)  # so that no two neighbours tie
    what = "independent_set(cd=True)" if cd else "independent_set"
    beep = plan_beep(device, cd, third / (device.n * phases * (bits + 1)), what)
    return _Ranks(phases, bits, beep)
