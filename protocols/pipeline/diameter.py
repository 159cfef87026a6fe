"""The exact diameter: what it takes from small components, and how it is answered."""

from ...devices import Device
from ..maths import distances
from .problem import Contest, Problem, Variant
from .solve import solve


def _offsets(q: int) -> range:
    return range(-q, q + 1)


def _detours(q: int) -> range:
    return range(1, q + 1)


DIAMETER = Problem(
    contests=(
        Contest("A", 1, distances.reach, winners=2),
        Contest("B", 1, distances.span, redundant=True),
        Contest("R", 2, distances.crossing, smallest=True),
        Contest("A^k", 2, distances.reach_from_first, indices=_offsets, winners=2),
        Contest(
            "A^k reversed",
            2,
            distances.reach_from_second,
            indices=_offsets,
            winners=2,
            redundant=True,
        ),
        Contest(
            "B^l", 2, distances.span_with_detour, indices=_detours, excluding="R", redundant=True
        ),
    ),
    answer=distances.skeleton_diameter,
)


async def diameter(
    device: Device,
    *,
    variant: Variant | None = None,
    genus: int = 0,
    failure_probability: float | None = None,
) -> int:
    """Every device gets the exact diameter of a connected network.

    On bounded genus and with no limit on size, Õ(√n) energy and Õ(n^1.5) rounds (Theorem 1).
    Only `paper` needs `genus`.
    """
    answer: int = await solve(
        device, DIAMETER, variant=variant, genus=genus, failure_probability=failure_probability
    )
    return answer
