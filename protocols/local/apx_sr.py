"""apx-SR: approximate counts and sums."""

from math import expm1, log1p

from ...devices import Device, Heard, Mask
from ..maths.coins import flip_mask
from ..maths.constants import failure_or_default
from ..maths.estimator import Estimator, check_epsilon, plan_estimator
from ..models import MESSAGES
from .all_sr import AllSR, plan_all_sr


async def apx_sr(
    device: Device,
    weight: int | None = None,
    *,
    epsilon: float,
    max_weight: int = 1,
    receive: bool = True,
    failure_probability: float | None = None,
) -> int | None:
    """apx-SR: a receiver gets the sum of its own and its neighbours' weights, within 1 ± ε.

    A device is a sender unless `weight` is None; weights are 0 to `max_weight` (W), so a weight
    of 1 counts senders. A sum of 0 is exact.
    O(ε⁻² log(ΔW) log n) rounds and energy (Lemmas A.5 and A.6).
    """
    MESSAGES.require(device, "apx_sr")
    failure = failure_or_default(failure_probability, device.n)
    check_epsilon(epsilon)
    if weight is not None and not 0 <= weight <= max_weight:
        raise ValueError(f"weight {weight} is outside 0 to max_weight={max_weight}")
    estimator = plan_sum(device, max_weight, epsilon, failure / device.n)
    return await estimate_sum(device, estimator, weight or 0, bool(receive))


def plan_sum(device: Device, max_weight: int, epsilon: float, failure: float) -> Estimator | AllSR:
    """The estimate counts on collisions. Where there are none, an exchange gives the exact sum."""
    if device.model.exchanges:
        return plan_all_sr(device, None, failure)
    return plan_estimator(device.max_degree, max_weight, epsilon, failure, device.max_loss)


async def estimate_sum(
    device: Device, estimator: Estimator | AllSR, weight: int, receive: bool
) -> int | None:
    """Weight w acts as w senders: it transmits if any of them does, and says if just one did."""
    if isinstance(estimator, AllSR):
        weights = await estimator.run(device, weight or None, receive)
        return weight + sum(weights.values()) if receive else None
    rounds, rng = estimator.repeats, device.rng
    lone_counts, listened = [], []
    for p in estimator.probabilities:
        some = one = 0
        if weight == 1:
            some = one = flip_mask(rng, rounds, p)
        elif weight:
            chance_of_some = -expm1(weight * log1p(-p))
            chance_of_one = weight * p * (1 - p) ** (weight - 1)
            some = flip_mask(rng, rounds, chance_of_some)
            one = some & flip_mask(rng, rounds, chance_of_one / chance_of_some)
        transmit = [(Mask(one), "one"), (Mask(some ^ one), "several")]
        copies = [
            await device.window(rounds, transmit=transmit, listen=receive)
            for _ in range(estimator.copies)
        ]
        lone_counts.append(_count_lone(copies))
        listened.append(rounds - some.bit_count())
    return weight + estimator.most_likely(lone_counts, listened) if receive else None


def _count_lone(copies: list[Heard]) -> int:
    """The rounds in which some copy brought a lone unit sender."""
    if len(copies) == 1:
        return copies[0].count("one")
    return len(
        {at for heard in copies for at, got in heard.messages.items() if got.payload == "one"}
    )
