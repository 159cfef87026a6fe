"""Good labeling with a fixed number of iterations, as the paper cites it."""

from functools import lru_cache
from typing import NamedTuple

from ...devices import Device
from ..local.decay import Decay, plan_decay, rivals
from ..maths.constants import failure_or_default, labeling_iterations
from ..models import MESSAGES
from .layers import Cast, Labeling


class LabelingPlan(NamedTuple):
    decay: Decay
    iterations: int
    rounds: int


@lru_cache
def plan_labeling(n: int, max_degree: int, failure: float, loss: float) -> LabelingPlan:
    iterations = labeling_iterations(n, 1 / 4, failure / 2)
    decay = plan_decay(max_degree, failure / 2 / (4 * n * iterations), loss)
    return LabelingPlan(decay, iterations, iterations * (3 * (n - 1) + 1) * decay.rounds)


async def good_labeling(device: Device, *, failure_probability: float | None = None) -> Labeling:
    """Build a good labeling with one root in each connected part of the network.

    O(n log Δ log² n) rounds and O(log Δ log² n) energy (Lemma 2.1).
    """
    MESSAGES.require(device, "good_labeling")
    failure = failure_or_default(failure_probability, device.n)
    plan = plan_labeling(device.n, rivals(device), failure, device.max_loss)
    return await label_by_plan(device, plan)


async def label_by_plan(device: Device, plan: LabelingPlan) -> Labeling:
    """Roots keep their place with probability 1/2, and take over the clusters next to theirs."""
    decay = plan.decay
    old = Labeling(0, None, device.id)
    for _ in range(plan.iterations):
        new = old if old.label == 0 and device.rng.random() < 0.5 else None
        new = await _spread(device, decay, old.label, new, down=True)
        new = await (_announce(device, decay, new) if new else _follow(device, decay))
        new = await _spread(device, decay, old.label, new, down=False)
        old = await _spread(device, decay, old.label, new, down=True) or old
    return old


async def _spread(
    device: Device, decay: Decay, layer: int, new: Labeling | None, *, down: bool
) -> Labeling | None:
    """Carry new labels along the old layers."""
    cast = Cast(device, device.round, layer, device.n - 1, decay.rounds, down=down)
    if new is None and (cast.has_parent if down else cast.has_children):
        await (cast.meet_parents() if down else cast.meet_children())
        new = await _follow(device, decay)
    if new is not None and (cast.has_children if down else cast.has_parent):
        await (cast.meet_children() if down else cast.meet_parents())
        await _announce(device, decay, new)
    await cast.finish()
    return new


async def _announce(device: Device, decay: Decay, mine: Labeling) -> Labeling:
    """Offer the place of this device's child."""
    await decay.send(device, Labeling(mine.label + 1, device.id, mine.root))
    return mine


async def _follow(device: Device, decay: Decay) -> Labeling | None:
    offered: Labeling | None = await decay.hear(device)
    return offered
