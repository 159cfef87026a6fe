"""The schedule of the lean labeling: epochs of merging, each with a cap on the clusters' depth."""

from functools import lru_cache
from typing import NamedTuple

from ..local.decay import Decay, plan_decay
from ..maths.constants import Budget, ceil_sqrt, labeling_iterations, sweep_success, tries

# A merge may fall through; it only has to be likely. Each of its two steps misses this rarely.
_MISS = 0.06
_SPLIT = 0.01
_HUBS_ON_A_WAY = 2
# While components sit out, a hub has few neighbours left that speak. More only make merges rarer.
_FEW_SENDERS = 31
# After a pace's first epochs, each has so many iterations, and so many times the last one's cap.
# That this is a constant keeps the iterations of all epochs together at O(log n).
LATER_ITERATIONS = 5
_GROWTH = 4
_STEADY = 2
# Low devices draw one of so many ranks, for a head start that leaves a third of them as roots.
RANKS = 32
_SPROUT_DEPTH = 7
# In a check a cluster listens in one sweep of this many. Listening is what costs.
SWEEPS_PER_PROBE = 4


class Pace(NamedTuple):
    """How the epochs start. This sets costs, and never whether the result is right."""

    first: tuple[tuple[int, int], ...]  # the cap and the iterations of each first epoch
    depth: int = 0  # bounds the labels at the start
    has_hubs: bool = False


def first_cap(n: int, max_degree: int = 0) -> int:
    """Around large hubs there is room for a component of 2√n devices in a row."""
    return max(8 * n.bit_length(), min(max_degree, 2 * (ceil_sqrt(n) + n.bit_length())))


def network_pace(n: int) -> Pace:
    """An iteration removes about a third of the clusters."""
    return Pace(((first_cap(n), n.bit_length() + 2),))


@lru_cache
def components_pace(n: int, max_degree: int) -> Pace:
    """Most components are tiny. They are done in the short epochs, and sleep through the others."""
    cap, bits = first_cap(n, max_degree), n.bit_length()
    tiny = min(cap, _SPROUT_DEPTH)
    return Pace(((tiny, 1), (max(tiny, cap // 4), max(1, bits - 3)), (cap, 11)), depth=tiny)


@lru_cache
def hubs_pace(n: int, max_degree: int) -> Pace:
    """Hubs take in the components, and then merge. A second epoch is likelier to be for bad luck
    than for depth, so it keeps the cap.
    """
    cap = first_cap(n, max_degree)
    return Pace(((cap, n.bit_length()), (cap, LATER_ITERATIONS)), depth=cap, has_hubs=True)


class Iteration(NamedTuple):
    number: int
    start: int  # in rounds from the epoch's start
    depth: int  # bounds the labels before it
    meet: Decay
    up: Decay
    up_at_hubs: Decay  # as much of `up` as a hub listens to


class Epoch(NamedTuple):
    iterations: tuple[Iteration, ...]
    cap: int  # bounds the labels throughout
    down: Decay
    merge_rounds: int
    probe: Decay  # the check's three steps
    report: Decay
    verdict: Decay


class Schedule(NamedTuple):
    """`steady` and `roll_call` have a bit for each iteration of their kind."""

    epochs: tuple[Epoch, ...]
    iterations: int
    pace: Pace
    sprout: Decay
    steady: int  # hubs' clusters stay put, and take in the others
    roll_call: int  # all clusters stay put, and take in the components that sat out


@lru_cache
def plan_epochs(n: int, rivals: int, failure: float, loss: float, pace: Pace) -> Schedule:
    """Once the cap is n - 1 and stops no merge, there are enough iterations to leave one root."""
    budget = Budget(failure * 15 / 16, 1 if pace.has_hubs else 2)
    needed = labeling_iterations(n, (1 - _MISS) ** 2 / 4, failure / 16)
    epochs: list[Epoch] = []
    cap, depth, count, steady, roll_call = 0, min(n - 1, pace.depth), 0, 0, 0
    while needed > 0 or len(epochs) < len(pace.first):
        is_later = len(epochs) >= len(pace.first)
        cap, length = (cap * _GROWTH, LATER_ITERATIONS) if is_later else pace.first[len(epochs)]
        cap, senders = min(n - 1, cap), rivals
        if pace.has_hubs and not epochs:
            length, senders = _STEADY + length + 1, min(rivals, _FEW_SENDERS)
            steady, roll_call = (1 << _STEADY) - 1, 1 << length - 1
        elif cap == n - 1:
            needed -= length
        # Listening to silence is dear and sending is cheap, so most goes to the check.
        share = budget.take()
        verdict = plan_decay(rivals, share / 8 / (n * (length + 1)), loss)
        # To miss the way down only splits a cluster, which the last epochs must not do.
        down = verdict if cap == n - 1 else plan_decay(rivals, _SPLIT / n, loss)
        iterations, start = [], 0
        for number in range(count, count + length):
            meet = plan_decay(senders, _MISS, loss)
            up = plan_decay(senders, _MISS / max(1, depth), loss)
            # A hub listens on all levels, but few hubs are on any one way up.
            hubs = depth if cap == n - 1 else min(depth, _HUBS_ON_A_WAY)
            up_at_hubs = plan_decay(senders, _MISS / max(1, hubs), loss)
            if roll_call >> number & 1:
                meet = up = up_at_hubs = plan_decay(senders, _SPLIT / n, loss)
            iterations.append(Iteration(number, start, depth, meet, up, up_at_hubs))
            start += meet.rounds + depth * (up.rounds + down.rounds)
            depth = min(cap, 3 * depth + 1)
        count += length
        probe = _plan_probe(rivals, share * 7 / 16 / n, loss)
        report = plan_decay(rivals, share * 7 / 16 / (n * (1 + pace.has_hubs)), loss)
        epochs.append(Epoch(tuple(iterations), cap, down, start, probe, report, verdict))
    sprout = plan_decay(rivals, _MISS / 4, loss)
    return Schedule(tuple(epochs), count, pace, sprout, steady, roll_call)


def _plan_probe(rivals: int, blind: float, loss: float) -> Decay:
    sending = 1 - 1 / SWEEPS_PER_PROBE
    probes = tries(sending * sweep_success(rivals, loss), blind)
    success = (1 - blind ** (1 / probes)) / sending
    return Decay(rivals, probes * SWEEPS_PER_PROBE, success, loss)
