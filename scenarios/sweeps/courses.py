"""What happened during a run, short enough for its row, and pooled over a setting's seeds.

A run may have millions of records, so a row has their counts by value and by stretch of rounds.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from statistics import median
from typing import Any, NamedTuple

from ..storage.records import RunResult

ALIVE_STEPS = "alive_steps"  # pairs of a round and the devices that are alive from then on
RECORD_VALUES = "record_values"  # by name, pairs of a value and its number of records
RECORD_ROUNDS = "record_rounds"  # by name, each stretch's last round, number of records and sum
_MOST_POINTS = 256
_MOST_MEANS = 64

Row = dict[str, Any]


class Course(NamedTuple):
    """Against the round. `lows` and `highs` are the range over the seeds, if it has one."""

    rounds: list[int]
    centres: list[float]
    lows: list[float]
    highs: list[float]


def course_of(result: RunResult) -> Row:
    """The parts of its row."""
    row: Row = {}
    for name, recorded in result.recorded.items():
        row |= {f"record.{name}.count": recorded.count, f"record.{name}.mean": recorded.mean}
    width = _width(result.rounds, _MOST_POINTS)
    return row | {
        ALIVE_STEPS: _alive_steps(result, width),
        RECORD_VALUES: {
            name: _by_value([record.value for record in records])
            for name, records in result.records.items()
        },
        RECORD_ROUNDS: {
            name: _by_stretch(((record.round, 1, record.value) for record in records), width)
            for name, records in result.records.items()
        },
    }


def with_all_records(rows: Sequence[Row]) -> list[Row]:
    """A run that never recorded one of its problem's names has a count of 0, and no mean."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        names[row["problem"]] |= dict.fromkeys(row.get(RECORD_VALUES, ()))
    filled = []
    for row in rows:
        lacking = [
            name for name in names[row["problem"]] if name not in row.get(RECORD_VALUES, [name])
        ]
        zeros = {
            f"record.{name}.{k}": v for name in lacking for k, v in (("count", 0), ("mean", None))
        }
        filled.append(row | zeros)
    return filled


def has_ended(row: Row) -> bool:
    """Whether it ran its course, rightly or not. An error in a device cuts a run short."""
    return row["rounds"] is not None and (row["status"] != "failed" or row["deaths"] == row["n"])


def with_a_course(rows: Iterable[Row]) -> list[Row]:
    """Format 1 stored none."""
    return [row for row in rows if ALIVE_STEPS in row and has_ended(row)]


def alive(rows: Sequence[Row]) -> Course:
    return _over_seeds([row[ALIVE_STEPS] for row in rows], rows)


def count_so_far(rows: Sequence[Row], name: str) -> Course:
    width = _width(max(row["rounds"] for row in rows), _MOST_POINTS)
    steps = []
    for row in rows:
        stretches = _by_stretch(row[RECORD_ROUNDS].get(name, ()), width)
        counts = accumulate(count for _, count, _ in stretches)
        steps.append([[each[0], count] for each, count in zip(stretches, counts, strict=True)])
    return _over_seeds(steps, rows)


def means(rows: Sequence[Row], name: str) -> tuple[Course, int]:
    """Of all seeds' records in each stretch of rounds, at its middle. And a stretch's length."""
    width = _width(end := max(row["rounds"] for row in rows), _MOST_MEANS)
    stretches = _by_stretch(
        (each for row in rows for each in row[RECORD_ROUNDS].get(name, ())), width
    )
    middles = [(last - width + 1 + min(last, end)) // 2 for last, _, _ in stretches]
    return Course(middles, [total / count for _, count, total in stretches], [], []), width


def _width(rounds: int, most: int) -> int:
    """A power of two, so that the stretches of a short run fit into those of a long one."""
    return 1 << (rounds // most).bit_length()


def _by_stretch(parts: Iterable[Sequence[Any]], width: int) -> list[list[Any]]:
    stretches: dict[int, list[Any]] = {}
    for round, count, total in parts:
        stretch = stretches.setdefault(last := round | (width - 1), [last, 0, 0.0])
        stretch[1:] = stretch[1] + count, stretch[2] + total
    return sorted(stretches.values())


def _by_value(values: list[float]) -> list[list[float]]:
    """Of too many different values, only some stay. Each takes on those below it."""
    counts = sorted(Counter(values).items())
    share = len(values) / _MOST_POINTS if len(counts) > _MOST_POINTS else 0
    points, below = [], 0
    for place, (value, count) in enumerate(counts):
        below += count
        # One before a frequent value stays too, or its records would be drawn at that one.
        if place in (0, len(counts) - 1) or below + counts[place + 1][1] > share:
            points.append([value, below])
            below = 0
    return points


def _alive_steps(result: RunResult, width: int) -> list[list[int]]:
    """Neither dead nor off. Of too many changes, only the count after each stretch stays."""
    changes = Counter(death.round for death in result.deaths.values())
    for node, outages in result.outages.items():
        end = result.deaths[node].round if node in result.deaths else float("inf")
        for first, last in (outage for outage in outages if outage[0] < end):
            changes[first] += 1
            changes[int(min(last, end))] -= 1
    rounds = sorted({0, *(round for round in changes if round <= result.rounds)})
    gone = accumulate(changes[round] for round in rounds)
    steps = [[round, result.n - count] for round, count in zip(rounds, gone, strict=True)]
    if len(steps) > _MOST_POINTS:
        steps[1:] = {round // width: [round, count] for round, count in steps[1:]}.values()
    return steps


def _over_seeds(runs: list[list[list[int]]], rows: Sequence[Row]) -> Course:
    """The median and range of steps. A run that has ended stays as it was then."""
    end = max(row["rounds"] for row in rows)
    rounds = sorted({0, end, *(min(round, end) for steps in runs for round, _ in steps)})
    if len(rounds) > 4 * _MOST_POINTS:
        rounds = [*range(0, end, _width(end, 4 * _MOST_POINTS)), end]
    starts = [[min(round, end) for round, _ in steps] for steps in runs]
    course = Course(rounds, [], [], [])
    for round in rounds:
        places = (bisect_right(each, round) for each in starts)
        values = [steps[at - 1][1] if at else 0 for steps, at in zip(runs, places, strict=True)]
        for line, value in zip(course[1:], (median(values), min(values), max(values)), strict=True):
            line.append(value)
    return course
