"""Every repetition count, from exact per-round probabilities. There is no "large enough C".

(apx-SR's count comes with its estimator, in `maths.estimator`.)
"""

from functools import lru_cache
from math import ceil, isqrt, log, log1p, log2, sqrt

import numpy as np

from ..errors import ProtocolError

# A census grows with the square of 1/(1 - loss), so past this no run would end.
MAX_LOSS = 0.99


def failure_or_default(failure_probability: float | None, n: int) -> float:
    if failure_probability is None:
        return min(1e-4, 1 / n)
    if not 0 < failure_probability < 1:
        raise ValueError(f"failure_probability must be between 0 and 1, not {failure_probability}")
    if failure_probability < 1e-30:
        raise ValueError("failure_probability is too small to compute with: use 1e-15 or more")
    return failure_probability


class Budget:
    """Shares of a failure probability, for any number of steps. They sum to less than it.

    About half goes to the first `steps`. All devices must take their shares in the same order.
    """

    __slots__ = ("_next", "_scale")

    def __init__(self, failure: float, steps: int) -> None:
        self._scale = failure * steps
        self._next = steps

    def take(self, steps: int = 1) -> float:
        """The next share, or the sum of several."""
        before, self._next = self._next, self._next + steps
        return self._scale * steps / (before * self._next)

    def take_rest(self) -> float:
        """All that is left, for a last step."""
        rest, self._scale = self._scale / self._next, 0
        return rest


def delivery(loss: float) -> float:
    """The least chance that a lone message arrives."""
    if loss > MAX_LOSS:
        raise ProtocolError(
            f"a link may lose {100 * loss:g}% of its messages, and the built-in protocols stop at "
            f"{MAX_LOSS:.0%}: leave such links out"
        )
    return 1 - loss


def tries(success: float, failure: float) -> int:
    """How many independent tries leave at most this chance that all of them fail."""
    return max(1, ceil(log(failure) / log1p(-success))) if success < 1 else 1


def halvings(count: float, failure: float) -> int:
    """How often a count must halve, on average, to be above 0 with at most this chance."""
    return max(1, ceil(log2(count / failure)))


def sweep_levels(max_senders: int) -> int:
    """A decay sweep has a round for each of the probabilities 1/2, 1/4, ..., down to < 1/(2Δ).

    Here and below, 0 senders stands for a model in which they do not collide: one round will do.
    """
    return max_senders.bit_length() + 1


@lru_cache(maxsize=1024)
def sweep_success(max_senders: int, loss: float, levels: int | None = None) -> float:
    """The least chance, over 1 to `max_senders` senders, that `levels` of a sweep bring one."""
    if not max_senders:
        return delivery(loss)
    top = max_senders
    # Past 2^16 the chance is so smooth in log(senders) that a fine grid finds its minimum.
    senders = np.concatenate([np.arange(1, min(top, 1 << 16) + 1), np.geomspace(1, top, 4096)])
    senders = np.unique(np.rint(senders))
    missed = np.ones(len(senders))
    for level in range(1, (levels or sweep_levels(top)) + 1):
        p = 0.5**level
        missed *= 1 - delivery(loss) * senders * p * np.exp((senders - 1) * log1p(-p))
    return float(1 - missed.max())


def lone_sender_chance(max_senders: int, senders: int, loss: float) -> float:
    """That a given one of `senders` gets through when all, listener too, send with 1/(Δ′+1)."""
    p = 1 / (max_senders + 1)
    return delivery(loss) * p * (1 - p) ** senders


@lru_cache
def all_sr_rounds(max_senders: int, failure: float, loss: float) -> int:
    """After these rounds, one listener misses one of its senders with at most this chance."""
    return tries(lone_sender_chance(max_senders, max_senders, loss), failure / max_senders)


def multi_sr_sweeps(
    max_messages: int, max_degree: int, disjoint: bool, failure: float, loss: float
) -> int:
    """After these sweeps, one listener misses one of its messages with at most this chance."""
    alone = (1 - 1 / max_messages) ** (max_messages - 1) / max_messages
    roles_fit = 1 if disjoint else 1 / 4
    return tries(alone * roles_fit * sweep_success(max_degree, loss), failure / max_messages)


@lru_cache(maxsize=4096)
def messages_to_be_sure(senders: int, failure: float, loss: float) -> int:
    """How many messages from just `senders` distinct senders show that there are no two others.

    Each sender is heard at least d = 1 - loss times as often as any other. So with k + 2 or more,
    of which j have been heard, a message is an old one's with chance at most s(j) = j/(j+(k+2-j)d).
    The waits are geometric, so r messages come from at most k with chance at most s(k)^r times the
    product of (1-s(j))/(s(k)-s(j)) over j < k, which is at most C(k+2, 2). Count k gets 1/(k(k+1))
    of `failure`.
    """
    pairs = (senders + 2) * (senders + 1) / 2
    exponent = log(pairs * senders * (senders + 1) / failure)
    return ceil(exponent / log1p(2 * delivery(loss) / senders))


@lru_cache(maxsize=4096)
def rounds_to_be_sure(max_senders: int, senders: int, failure: float, loss: float) -> int:
    """How many rounds of all-SR with just `senders` heard show that there is not just one other."""
    return tries(lone_sender_chance(max_senders, senders + 1, loss), failure / (senders + 1))


def mean_to_reach(count: int, failure: float) -> float:
    """A binomial count with this mean is below `count` with at most this chance (Chernoff)."""
    exponent = -log(failure)
    return count + exponent + sqrt(exponent * (exponent + 2 * count))


def is_implausibly_few(count: int, mean: float, failure: float) -> bool:
    """Whether a binomial count of at least this mean is so small with at most this chance."""
    return count < mean and mean - count + (count and count * log(count / mean)) >= -log(failure)


def labeling_iterations(n: int, merge_chance: float, failure: float) -> int:
    """Iterations that leave one root, if each of several roots goes with `merge_chance`."""
    return tries(merge_chance, failure / n)


def ceil_sqrt(n: int) -> int:
    """The paper's √n as a whole number: hubs have this degree, and large components this size."""
    return isqrt(n - 1) + 1
