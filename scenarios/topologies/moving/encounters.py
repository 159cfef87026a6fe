"""The rounds in which moving nodes are within range of each other.

Paths are cut into short legs. A k-d tree finds the legs that are near each other at about the
same time, and a quadratic says in which rounds they are in range. So the work grows with the
ways that nodes go and with their meetings, and not with the rounds.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..draft import Draft
from .spans import FOR_EVER, Spans, expect_contacts, joined, merged

_BATCH = 2000  # legs in one tree


class Legs(NamedTuple):
    """Arrays: for start <= round < stop, a node is at place + (round - start) * step."""

    node: Any
    start: Any
    stop: Any
    place: Any
    step: Any

    def at(self, rounds: Any) -> Any:
        return self.place + self.step * (rounds - self.start)[:, None]

    def where(self, chosen: Any) -> "Legs":
        return Legs(*(each[chosen] for each in self))

    def cut(self, start: Any, stop: Any) -> "Legs":
        return Legs(self.node, start, stop, self.at(start), self.step)

    @property
    def lengths(self) -> Any:
        return np.linalg.norm(self.step, axis=1) * (self.stop - 1 - self.start)


def encounters(nodes: Any, rounds: Any, places: Any, reach: float, draft: Draft) -> Spans:
    """The samples are in the order of their nodes, and then of time. At a NaN, a node leaves."""
    legs, count = _legs(nodes, rounds, places), len(draft.numbers)
    spacing = float(np.ptp(legs.place, axis=0).max()) / count**0.5
    legs = _shortened(legs, max(reach, spacing))
    found, total = [], 0
    going = Spans(*np.zeros((4, 0), dtype=np.int64))  # these may go on in the next batch
    for batch, periods in _batches(legs, count):
        spans = merged(joined([going, *_meetings(batch, periods, reach, draft)]))
        goes_on = spans.stop == batch.stop.max()
        going = spans.where(goes_on)
        found.append(spans.where(~goes_on))
        expect_contacts(total + len(spans.a), draft)
        total += len(found[-1].a)
    return joined([*found, going])


def _legs(nodes: Any, rounds: Any, places: Any) -> Legs:
    """One from each sample to the next. After its last, a node stands."""
    is_last = np.append(nodes[1:] != nodes[:-1], True)
    until = np.where(is_last, FOR_EVER, np.roll(rounds, -1))
    ways = np.nan_to_num(np.roll(places, -1, axis=0) - places) * ~is_last[:, None]
    legs = Legs(nodes, rounds, until, places, ways)
    legs = legs.where((np.ceil(rounds) < np.ceil(until)) & ~np.isnan(places[:, 0]))
    legs = legs._replace(step=legs.step / np.maximum(legs.stop - legs.start, 1e-9)[:, None])
    return legs.cut(np.ceil(legs.start).astype(np.int64), np.ceil(legs.stop).astype(np.int64))


def _copies(legs: Legs, counts: Any) -> tuple[Legs, Any]:
    """So many of each leg, and the copies' numbers from 0."""
    originals = np.repeat(np.arange(len(counts)), counts)
    return legs.where(originals), np.arange(len(originals)) - (counts.cumsum() - counts)[originals]


def _shortened(legs: Legs, length: float) -> Legs:
    def rounds_of(legs: Legs) -> Any:
        parts = np.maximum(1, np.ceil(legs.lengths / length)).astype(np.int64)
        return -((legs.start - legs.stop) // parts)

    legs, copy = _copies(legs, -((legs.start - legs.stop) // rounds_of(legs)))
    start = legs.start + copy * (rounds := rounds_of(legs))
    return legs.cut(start, np.minimum(start + rounds, legs.stop))


def _batches(legs: Legs, count: int) -> Iterator[tuple[Legs, Any]]:
    """In the order of time, legs that each lie in one period, and their periods' numbers.

    About one leg for each of the `count` nodes starts in a period, so few need another cut.
    """
    bounds = np.append(np.unique(np.sort(legs.start)[::count]), FOR_EVER)
    first = bounds.searchsorted(legs.start, "right") - 1
    legs, copy = _copies(legs, bounds.searchsorted(legs.stop) - first)
    periods = bounds.searchsorted(legs.start, "right") - 1 + copy
    legs = legs.cut(
        np.maximum(legs.start, bounds[periods]), np.minimum(legs.stop, bounds[periods + 1])
    )
    order = periods.argsort(kind="stable")
    cuts = np.unique(periods[order].searchsorted(periods[order][::_BATCH]))
    for batch in np.split(order, cuts[1:]):
        yield legs.where(batch), periods[batch] - periods[batch[0]]


def _meetings(legs: Legs, periods: Any, reach: float, draft: Draft) -> Iterator[Spans]:
    from scipy.spatial import KDTree

    if len(periods) > 2 * _BATCH:  # a crowd is counted before its pairs are listed
        crowd = KDTree(legs.place[legs.start == legs.start[-1]])
        expect_contacts((int(crowd.count_neighbors(crowd, reach)) - crowd.n) // 2, draft)
    radius = (reach + float(legs.lengths.max())) * (1 + 1e-9)
    middles = legs.at((legs.start + legs.stop - 1) / 2)
    tree = KDTree(np.column_stack([middles, periods * 2 * radius]))
    pairs = tree.query_pairs(radius, output_type="ndarray")
    for part in np.array_split(pairs, len(pairs) // 200_000 + 1):
        i, j = part.T
        part = part[(legs.start[i] < legs.stop[j]) & (legs.start[j] < legs.stop[i])]
        yield _in_range(legs.where(part[:, 0]), legs.where(part[:, 1]), reach)


def _in_range(one: Legs, other: Legs, reach: float) -> Spans:
    start, stop = np.maximum(one.start, other.start), np.minimum(one.stop, other.stop)
    gap, step = one.at(start) - other.at(start), one.step - other.step
    pace = (step * step).sum(axis=1)
    moves = pace > 0
    pace[~moves] = 1
    nearest = -(gap * step).sum(axis=1) / pace  # in rounds after the start
    room = reach**2 - ((gap + step * nearest[:, None]) ** 2).sum(axis=1)
    half = np.where(moves, np.sqrt(abs(room)) / np.sqrt(pace), np.inf)
    first, last = np.ceil(nearest - half), np.floor(nearest + half)
    first, last = (
        start + each.clip(0, stop - start).astype(np.int64) for each in (first, last + 1)
    )
    return Spans(one.node, other.node, first, last).where((room >= 0) & (first < last))
