import pytest

from radionet.scenarios import run


@pytest.mark.parametrize("loss", [0, 0.4])
@pytest.mark.parametrize("model", ["no-cd", "cd"])
@pytest.mark.slow
def test_the_election_needs_only_a_loose_bound(model, loss):
    for n in (1, 2, 3, 5, 17, 120):
        for seed in range(1, 5):
            options = {"model": model, "loss": loss, "seed": seed, "n_bound": 10**6}
            assert run("single-hop-election", f"clique:n={n}", **options).correct


def test_collision_detection_makes_the_election_cheaper():
    def energy(model):
        options = {"model": model, "n_bound": 10**9}
        runs = (run("single-hop-election", "clique:n=30", seed=s, **options) for s in range(10))
        return sum(result.energy.max for result in runs)

    assert 3 * energy("cd") < energy("no-cd")
