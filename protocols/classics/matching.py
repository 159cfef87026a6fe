"""Maximal matching, after Dani, Gupta, Hayes and Pettie (arXiv:2104.09096)."""

from array import array
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from math import ceil, log, log1p

from ...devices import Device, Message
from ..local.all_sr import AllSR, plan_all_sr
from ..local.solo import Solo, plan_solo
from ..maths.constants import delivery, failure_or_default
from ..models import MESSAGES


async def maximal_matching(
    device: Device, *, steps: int | None = None, failure_probability: float | None = None
) -> int | None:
    """Every device gets its partner's ID or None, and no two neighbours both get None.

    In each step an unmatched device wakes at a rate that rises from 1/(3Δ + 2) to 1/2, and tries
    a handshake. The default `steps` is a measured rule, not a proved one: it leaves an isolated
    edge unmatched with chance δ/2n. O(Δ log n) rounds and O(log Δ log n) energy.
    """
    MESSAGES.require(device, "maximal_matching")
    failure = failure_or_default(failure_probability, device.n) / 2 / device.n
    if steps is None:
        steps = ceil((8 + 12 * device.max_degree) * -log(failure) / delivery(device.max_loss) ** 2)
    if steps < 0:
        raise ValueError(f"steps must be 0 or more, not {steps}")
    is_local = device.model.exchanges
    consent = (
        plan_all_sr(device, None, failure) if is_local else plan_solo(failure, device.max_loss)
    )
    start, length = device.round, 2 + consent.rounds
    hazards = _hazards(steps, device.max_degree)
    partner, step = None, -1
    while partner is None:
        # The next step in which its coin comes up, found with one draw.
        step = bisect_right(hazards, hazards[step + 1] + device.rng.expovariate(1)) - 1
        if step == steps:
            break
        await device.sleep_until(start + step * length)
        partner = await (_recruit if device.rng.random() < 0.5 else _accept)(device, consent)
    if partner is not None:
        device.log.info("matched", partner=partner)
    await device.sleep_until(start + steps * length)
    return partner


async def _recruit(device: Device, consent: Solo | AllSR) -> int | None:
    await device.transmit(device.id)
    match await device.listen():
        case Message((device.id, int(acceptor))):
            if isinstance(consent, AllSR):
                await consent.run(device, (device.id, acceptor), False)
            else:
                await consent.send(device, (device.id, acceptor))
            return acceptor
    return None


async def _accept(device: Device, consent: Solo | AllSR) -> int | None:
    """Its one recruiter was alone in the first round, so nothing collides with the consent.

    In `local` it need not have been alone, so there the acceptor hears all consents.
    """
    match await device.listen():
        case Message(int(recruiter)):
            await device.transmit((recruiter, device.id))
            if isinstance(consent, AllSR):
                heard = (await consent.run(device, None, True)).get(recruiter)
            else:
                heard = await consent.hear(device)
            if heard == (recruiter, device.id):
                return recruiter
    return None


@lru_cache(maxsize=8)
def _hazards(steps: int, max_degree: int) -> Sequence[float]:
    """Entry t is -ln of the chance to sleep through the first t steps."""
    rates = (1 / (2 + 3 * max_degree * (1 - step / steps)) for step in range(steps))
    return array("d", accumulate((-log1p(-rate) for rate in rates), initial=0.0))
