"""A sender's neighbours are tracked rightly, in whatever order its transmissions are posted."""

from random import Random

from radionet.channel.fast.air import _Links


def test_the_tracked_neighbours_are_those_whose_link_exists():
    rng, start = Random(1), 0
    flips = {other: sorted(rng.sample(range(300), rng.randrange(12))) for other in range(8)}
    links = _Links(list(flips.items()))

    def around(round):
        return {other for other in flips if sum(at <= round for at in flips[other]) % 2}

    for _ in range(500):
        start = (start + rng.choice([-9, -1, 0, 1, 2, 20, 150])) % 320
        end = start + rng.choice([1, 1, 6])
        is_steady = all(around(round) == around(start) for round in range(start, end))
        assert links.throughout(start, end) == (around(start) if is_steady else None)
