"""The minimum s–t cut: what it takes from small components, and how it is answered."""

from functools import lru_cache

from ...devices import Device
from ..maths import cuts
from .problem import Problem, Total, Variant
from .solve import solve


@lru_cache
def _st_cut(epsilon: float) -> Problem:
    return Problem(
        total=Total(cuts.cut_between_hubs, epsilon=epsilon, is_capacity=True),
        answer=cuts.skeleton_st_cut,
        marks=2,
    )


async def st_cut(
    device: Device,
    *,
    epsilon: float = 0.2,
    variant: Variant | None = None,
    genus: int = 0,
    failure_probability: float | None = None,
) -> int:
    """Every device gets the size of a minimum s–t cut, within 1 ± ε.

    s has the input "source" and t the input "target"; nobody else knows who they are.
    On bounded genus, Õ(√n + ε⁻²) energy (Theorem 3).
    """
    answer: int = await solve(
        device,
        _st_cut(epsilon),
        mark=device.input if device.input in ("source", "target") else None,
        variant=variant,
        genus=genus,
        failure_probability=failure_probability,
    )
    return answer
