"""The random waypoint model: each node goes straight to a random point, and then to the next."""

from collections.abc import Iterator
from math import dist
from random import Random

from .. import limits
from ..draft import Asked, Draft
from .movement import Movement, expect_samples
from .spans import expect_contacts

_MEAN_WAY = 0.5214  # between two random points of the unit square


def random_waypoints(n: int, seed: int, speed: float, rounds: int, reach: float) -> Draft:
    """`speed` is in sides of the unit square a round. After `rounds`, all stand."""
    draft = Draft("waypoint", Asked(radio_range=reach, round_seconds=1))
    if rounds >= limits.MAX_ROUNDS:
        draft.fail(f"rounds is past the limit of {limits.MAX_ROUNDS:.0e}: give fewer")
    expect_samples(n * speed * rounds / _MEAN_WAY, draft)
    # Pairs meet at least about so often, which spares finding their contacts to refuse them.
    meetings = 1.6 * max(0, min(reach, 0.7 - reach)) * min(speed, reach / 2) * rounds
    expect_contacts(n * (n - 1) / 2 * (meetings + min(1, reach) ** 2 / 2), draft)
    movement = Movement(draft)
    for node in range(n):
        for round, place in _path(Random(f"{seed} {node}"), speed, rounds):
            movement.add(node, round, place)
    movement.link()
    return draft


def _path(rng: Random, speed: float, rounds: int) -> Iterator[tuple[float, tuple[float, float]]]:
    now, (x, y) = 0.0, (rng.random(), rng.random())
    yield now, (x, y)
    while now < rounds:
        goal = rng.random(), rng.random()
        takes = dist((x, y), goal) / speed
        share = min(1, (rounds - now) / takes)
        now, x, y = min(now + takes, rounds), x + share * (goal[0] - x), y + share * (goal[1] - y)
        yield now, (x, y)
