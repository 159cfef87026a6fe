"""A problem, as the framework sees it: what to take from components, and how to answer."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any, Literal, TypeAlias

from ..maths.components import Shape
from ..maths.skeleton import Skeleton

Variant: TypeAlias = Literal["lean", "paper", "gather", "tree"]


@dataclass(frozen=True, eq=False)
class Contest:
    """Among the components with the same 1 or 2 `hubs`, choose those with the best keys.

    ``key(shape)`` is 0 to ⌈√n⌉, or None to abstain. With ``indices(⌈√n⌉)``, a range, this is a
    family of contests, and ``key(shape, indices)`` gives a key for each. The winner of the
    earlier contest named in `excluding` sits out. `lean` skips a `redundant` contest.
    """

    name: str
    hubs: Literal[1, 2]
    key: Callable[..., Any]
    _: KW_ONLY
    indices: Callable[[int], range] | None = None
    winners: int = 1
    smallest: bool = False
    excluding: str | None = None
    redundant: bool = False

    def __post_init__(self) -> None:
        if self.excluding is not None and not self.redundant:
            raise ValueError(
                "`lean` runs all contests at once, so only a redundant one can exclude: "
                "ask for one more winner instead"
            )


@dataclass(frozen=True, eq=False)
class Total:
    """The sum of ``weight(shape)``, each 1 to ⌈√n⌉, over the components between two hubs.

    With `epsilon` it is right within 1 ± ε. With None, it is exact while below the graph's minimum
    degree, and otherwise is some number from there up to the true sum.

    With `is_capacity`, the answer is a least sum of some totals and other counts, as a minimum cut
    is. An answer that is below a part of a total then does not need the rest, and `lean` skips it.
    """

    weight: Callable[[Shape], int]
    _: KW_ONLY
    epsilon: float | None
    is_capacity: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The root computes ``answer(skeleton)``, an immutable value, and all devices get it.

    `marks` bounds how many devices pass a mark to `solve`.
    """

    answer: Callable[[Skeleton], Any]
    contests: tuple[Contest, ...] = ()
    total: Total | None = None
    marks: int = 0


def count_keys(contest: Contest, q: int) -> int:
    return 1 if contest.indices is None else len(contest.indices(q))


# Most components are tiny and alike, so their keys and weights are computed once for each shape.
@lru_cache(maxsize=4096)
def keys_of(contest: Contest, shape: Shape, q: int) -> tuple[int | None, ...]:
    indices = contest.indices
    keys = (contest.key(shape),) if indices is None else tuple(contest.key(shape, indices(q)))
    for key in keys:
        if key is not None and not 0 <= key <= q:
            raise ValueError(f"contest {contest.name!r} has the key {key}: use 0 to ⌈√n⌉ = {q}")
    return keys


@lru_cache(maxsize=4096)
def weight_of(total: Total, shape: Shape, q: int) -> int:
    weight = total.weight(shape)
    if not 1 <= weight <= q:
        raise ValueError(f"the total has the weight {weight}: use 1 to ⌈√n⌉ = {q}")
    return weight
