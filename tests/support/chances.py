"""Chances worked out apart from the protocols' own arithmetic, to check their counts by."""

from math import prod, sqrt


def decay_miss(decay, most_senders, loss, rounds=None):
    """That a listener hears none of 1 to `most_senders` in these rounds of an SR, at worst."""
    chances = [
        0.5 ** (round % decay.levels + 1)
        for round in range(decay.rounds)
        if rounds is None or rounds is True or rounds >> round & 1
    ]
    return max(
        prod(1 - (1 - loss) * senders * p * (1 - p) ** (senders - 1) for p in chances)
        for senders in range(1, most_senders + 1)
    )


def near(share, chance, trials):
    return abs(share - chance) < 4 * sqrt(chance * (1 - chance) / trials)


def is_near(count, trials, chance):
    return near(count / trials, chance, trials)
