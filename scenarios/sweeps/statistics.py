"""What several runs of one setting say together."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import sqrt
from statistics import fmean, linear_regression, median, pvariance, stdev
from typing import Any, NamedTuple

from scipy.special import betaincinv, stdtrit

from .courses import has_ended
from .rows import Row


class Estimate(NamedTuple):
    centre: float
    low: float | None
    high: float | None


def succeeded(row: Row) -> bool:
    """Whether its costs count: the run came to its end, and no check found it wrong."""
    return row["correct"] is not False


def measured(rows: Sequence[Row], column: str) -> list[Row]:
    """Those whose value counts. A run that an error cut short has only some of its records."""
    return [row for row in rows if not column.startswith("record.") or has_ended(row)]


def failure_interval(failures: int, runs: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval, which is honest about no failure in a few runs."""
    low = betaincinv(failures, runs - failures + 1, 0.025) if failures else 0
    high = betaincinv(failures + 1, runs - failures, 0.975) if failures < runs else 1
    return float(low), float(high)


def failure_rate(rows: Sequence[Row]) -> Estimate | None:
    """None unless every run has a verdict: one that nothing checked may be wrong too."""
    if any(row["correct"] is None for row in rows):
        return None
    failures = sum(not row["correct"] for row in rows)
    return Estimate(failures / len(rows), *failure_interval(failures, len(rows)))


def mean_of(rows: Iterable[Row], column: str) -> Estimate | None:
    """With Student's 95% interval, which one run does not have."""
    values = _numbers(rows, column)
    if len(values) < 2:
        return Estimate(values[0], None, None) if values else None
    mean = fmean(values)
    margin = float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / sqrt(len(values))
    return Estimate(mean, mean - margin, mean + margin)


def range_of(rows: Iterable[Row], column: str) -> Estimate | None:
    values = _numbers(rows, column)
    return Estimate(median(values), min(values), max(values)) if values else None


class Slope(NamedTuple):
    estimate: Estimate
    residue: float  # the sum of the squares that the line leaves


def slope_of(xs: Sequence[float], ys: Sequence[float]) -> Slope:
    """By least squares, with Student's 95% interval if there are more than two different xs."""
    slope, intercept = linear_regression(xs, ys)
    residue = sum((y - intercept - slope * x) ** 2 for x, y in zip(xs, ys, strict=True))
    if len(set(xs)) < 3:
        return Slope(Estimate(slope, None, None), residue)
    free, spread = len(xs) - 2, len(xs) * pvariance(xs)
    margin = float(stdtrit(free, 0.975)) * sqrt(residue / free / spread)
    return Slope(Estimate(slope, slope - margin, slope + margin), residue)


def columns_of(name: str, estimate: Estimate | None, centre: str = "") -> Row:
    names = (name + centre, f"{name}_low", f"{name}_high")
    return dict(zip(names, estimate or (None,) * 3, strict=True))


def distribution(runs: Iterable[Any]) -> tuple[list[float], list[float]]:
    """From each run's pairs of a value and its count: each value, and the share that is no more."""
    counts = Counter[float]()
    for pairs in runs:
        counts.update(dict(pairs))
    values, total = sorted(counts), counts.total()
    return values, [below / total for below in accumulate(map(counts.__getitem__, values))]


def _numbers(rows: Iterable[Row], column: str) -> list[float]:
    return [value for row in rows if isinstance(value := row.get(column), int | float)]
