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
_GRID_DEPTH = 6  # times √n: the tree on a square grid is about half as deep, and rarely so
# Low devices draw one of so many ranks, for a head start that leaves a third of them as roots.
RANKS = 32
_SPROUT_DEPTH = 7
_SPROUT_MISS = _MISS / 4
# In a check a cluster listens in one sweep of this many. Listening is what costs.
SWEEPS_PER_PROBE = 4
# Of the failure probability, this is for the last epoch's leaving several roots.
_UNMERGED_SHARE = 1 / 16
# The epochs share the rest, and each splits its own like this. Listening to silence is dear and
# sending is cheap, so little goes to the casts down, in which everybody speaks.
_DOWN_SHARE = 1 / 8
_PROBE_SHARE = _REPORT_SHARE = (1 - _DOWN_SHARE) / 2


class Pace(NamedTuple):
    """How the epochs start. This sets costs, and never whether the result is right."""

    first: tuple[tuple[int, int], ...]  # the cap and the iterations of each first epoch
    depth: int = 0  # bounds the labels at the start
    has_hubs: bool = False
    rounds_up: bool = False  # whether a later cap that is near n - 1 goes all the way


def first_cap(n: int, max_degree: int = 0) -> int:
    """Around large hubs there is room for a component of 2√n devices in a row."""
    return max(8 * n.bit_length(), min(max_degree, 2 * (ceil_sqrt(n) + n.bit_length())))


def _rounded_up(cap: int, n: int) -> int:
    """Where n - 1 is within a factor 2, it spares a long path a whole epoch."""
    return n - 1 if 2 * cap >= n - 1 else cap


@lru_cache
def network_pace(n: int, sprouts: bool = False) -> Pace:
    """An iteration removes about a third of the clusters, and a head start two thirds.

    The first epoch has room for a grid of a thousand, and the second for any grid. That one is also
    long, since the last two clusters may take many iterations, and a third epoch is far slower.
    """
    bits, grid = n.bit_length(), _GRID_DEPTH * ceil_sqrt(n)
    first = min(grid, 2 * first_cap(n)), bits + 1 if sprouts else bits + 2
    second = _rounded_up(grid, n), LATER_ITERATIONS + 2
    return Pace((first, second), depth=_SPROUT_DEPTH * sprouts, rounds_up=True)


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
def plan_epochs(
    n: int, rivals: int, failure: float, loss: float, pace: Pace, detects: bool = False
) -> Schedule:
    """Once the cap is n - 1 and stops no merge, there are enough iterations to leave one root."""

    def decay(senders: int, miss: float) -> Decay:
        return plan_decay(senders, miss, loss, detects)

    budget = Budget(failure * (1 - _UNMERGED_SHARE), 1 if pace.has_hubs else 2)
    needed = labeling_iterations(n, (1 - _MISS) ** 2 / 4, failure * _UNMERGED_SHARE)
    epochs: list[Epoch] = []
    cap, depth, count, steady, roll_call = 0, min(n - 1, pace.depth), 0, 0, 0
    while needed > 0 or len(epochs) < len(pace.first):
        is_later = len(epochs) >= len(pace.first)
        grown = _rounded_up(cap * _GROWTH, n) if pace.rounds_up else cap * _GROWTH
        cap, length = (grown, LATER_ITERATIONS) if is_later else pace.first[len(epochs)]
        cap, senders = min(n - 1, cap), rivals
        if pace.has_hubs and not epochs:
            length, senders = _STEADY + length + 1, min(rivals, _FEW_SENDERS)
            steady, roll_call = (1 << _STEADY) - 1, 1 << length - 1
        elif cap == n - 1:
            needed -= length
        share = budget.take()
        verdict = decay(rivals, share * _DOWN_SHARE / (n * (length + 1)))
        # To miss the way down only splits a cluster, which the last epochs must not do.
        down = verdict if cap == n - 1 else decay(rivals, _SPLIT / n)
        iterations, start = [], 0
        for number in range(count, count + length):
            meet = decay(senders, _MISS)
            up = decay(senders, _MISS / max(1, depth))
            # A hub listens on all levels, but few hubs are on any one way up. Where it detects
            # collisions, it leaves a silent SR at once anyway.
            hubs = depth if cap == n - 1 else min(depth, _HUBS_ON_A_WAY)
            up_at_hubs = up if detects else decay(senders, _MISS / max(1, hubs))
            if roll_call >> number & 1:
                meet = up = up_at_hubs = decay(senders, _SPLIT / n)
            iterations.append(Iteration(number, start, depth, meet, up, up_at_hubs))
            start += meet.rounds + depth * (up.rounds + down.rounds)
            depth = min(cap, 3 * depth + 1)
        count += length
        # To a probe, noise is as good as a message. So where it is heard, a sweep is one round.
        probe = _plan_probe(0 if detects else rivals, share * _PROBE_SHARE / n, loss)
        report = decay(rivals, share * _REPORT_SHARE / (n * (1 + pace.has_hubs)))
        epochs.append(Epoch(tuple(iterations), cap, down, start, probe, report, verdict))
    return Schedule(tuple(epochs), count, pace, decay(rivals, _SPROUT_MISS), steady, roll_call)


def _plan_probe(rivals: int, blind: float, loss: float) -> Decay:
    sending = 1 - 1 / SWEEPS_PER_PROBE
    probes = tries(sending * sweep_success(rivals, loss), blind)
    success = (1 - blind ** (1 / probes)) / sending
    return Decay(rivals, probes * SWEEPS_PER_PROBE, success, loss)
