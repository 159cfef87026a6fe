"""The labeling's schedule keeps its failure probability, and its bound on energy."""

from math import log2

import pytest

from radionet.protocols.local.decay import Decay
from radionet.protocols.tree import epochs
from support.chances import decay_miss

PACES = {
    "network": lambda n, degree: epochs.network_pace(n),
    "components": epochs.components_pace,
    "hubs": epochs.hubs_pace,
}
all_paces = pytest.mark.parametrize("pace", PACES)


@all_paces
@pytest.mark.parametrize("loss", [0, 0.3])
def test_the_sure_steps_of_all_epochs_together_keep_the_failure_probability(pace, loss):
    n, degree, failure = 2000, 3, 1e-4
    plan = epochs.plan_epochs(n, degree, failure, loss, PACES[pace](n, degree))
    total = 0
    for epoch in plan.epochs:
        # In a sweep in which one cluster listens, its neighbour sends with this chance.
        sending = 1 - 1 / epochs.SWEEPS_PER_PROBE
        blind = 1 - sending * (1 - decay_miss(Decay(degree, 1), degree, loss))
        total += n * blind ** (epoch.probe.sweeps // epochs.SWEEPS_PER_PROBE)
        total += n * (1 + plan.pace.has_hubs) * decay_miss(epoch.report, degree, loss)
        total += n * decay_miss(epoch.verdict, degree, loss)
        if epoch.cap == n - 1:
            total += n * len(epoch.iterations) * decay_miss(epoch.down, degree, loss)
    uncapped = sum(len(epoch.iterations) for epoch in plan.epochs if epoch.cap == n - 1)
    assert total + n * (1 - 0.94**2 / 4) ** uncapped <= failure


@all_paces
def test_where_the_cap_stops_no_merge_each_of_its_two_steps_is_likely(pace):
    plan = epochs.plan_epochs(2000, 3, 1e-4, 0.3, PACES[pace](2000, 3))
    step = plan.epochs[-1].iterations[-1]
    assert decay_miss(step.meet, 3, 0.3) <= 0.06
    assert step.depth * max(decay_miss(way, 3, 0.3) for way in (step.up, step.up_at_hubs)) <= 0.06


@all_paces
@pytest.mark.parametrize("bits", [10, 20, 40, 80])
def test_all_epochs_together_have_a_logarithmic_number_of_iterations(pace, bits):
    n = 2**bits
    plan = epochs.plan_epochs(n, 3, 1 / n, 0, PACES[pace](n, 3))
    assert plan.iterations <= 10 * log2(n) + 40


@pytest.mark.parametrize("n", [10, 10**3, 10**6])
@pytest.mark.parametrize("failure", [0.5, 1e-4, 1e-15])
def test_components_need_no_more_frames_than_the_census_allows_for(n, failure):
    """One to agree on the links, and two for each epoch. The census has the larger share."""
    plan = epochs.plan_epochs(n, 3, failure / 100, 0.3, epochs.components_pace(n, 3))
    assert 1 + 2 * len(plan.epochs) <= 32 + 2 * log2(n / failure)


@pytest.mark.parametrize("n", [100, 300, 1000, 5000])
def test_no_epoch_after_the_first_stops_just_short_of_a_paths_length(n):
    caps = [e.cap for e in epochs.plan_epochs(n, 2, 1e-4, 0, epochs.network_pace(n)).epochs]
    assert not [cap for cap in caps[1:] if (n - 1) / 2 <= cap < n - 1]
