import pytest

from radionet.protocols.maths.constants import Budget


def test_the_shares_of_a_budget_never_sum_to_more_than_it():
    budget = Budget(0.01, 12)
    assert budget.take(5) + sum(budget.take() for _ in range(7)) == pytest.approx(0.005)
    assert sum(budget.take() for _ in range(999)) + budget.take_rest() == pytest.approx(0.005)
