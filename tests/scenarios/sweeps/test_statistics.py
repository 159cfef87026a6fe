import pytest
from scipy.stats import binomtest, ttest_1samp

from radionet.scenarios.sweeps.statistics import failure_interval, mean_of, range_of


@pytest.mark.parametrize(("failures", "runs"), [(0, 5), (2, 9), (7, 7)])
def test_the_interval_is_the_exact_binomial_one(failures, runs):
    assert failure_interval(failures, runs) == pytest.approx(
        binomtest(failures, runs).proportion_ci()
    )


def test_a_metrics_interval_is_students():
    values = [1.0, 4.0, 2.5, 7.0]
    found = mean_of([{"m": value} for value in values], "m")
    assert found == pytest.approx((3.625, *ttest_1samp(values, 0).confidence_interval()))


@pytest.mark.parametrize(("values", "median"), [([100, 1, 2], 2), ([1, 100, 2, 4], 3)])
def test_a_costs_centre_is_the_median(values, median):
    assert range_of([{"cost": value} for value in values], "cost") == (median, 1, 100)
