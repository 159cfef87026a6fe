"""A flood repeats itself for as long as the loss demands."""

from radionet.scenarios import run


def test_one_very_lossy_link_fails_no_more_often_than_the_flood_may():
    options = {"loss": 0.95, "failure_probability": 0.1, "sender": 0}
    assert sum(not run("flood", "path:n=2", seed=s, **options).correct for s in range(40)) <= 4
