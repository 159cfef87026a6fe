"""The exact minimum cut: what it takes from small components, and how it is answered."""

from ...devices import Device
from ..maths import cuts
from .problem import Contest, Problem, Total, Variant
from .solve import solve

MIN_CUT = Problem(
    contests=(
        Contest("c", 1, cuts.inner_cut, smallest=True),
        Contest("c''", 2, cuts.inner_cut, smallest=True),
    ),
    total=Total(cuts.cut_between_hubs, epsilon=None),
    answer=cuts.skeleton_min_cut,
)


async def min_cut(
    device: Device,
    *,
    variant: Variant | None = None,
    genus: int = 0,
    failure_probability: float | None = None,
) -> int:
    """Every device gets the exact size of a minimum cut, at the cost of `diameter` (Theorem 2)."""
    if device.n < 2:
        raise ValueError("a single vertex has no cut: use a graph with at least two")
    answer: int = await solve(
        device, MIN_CUT, variant=variant, genus=genus, failure_probability=failure_probability
    )
    return answer
