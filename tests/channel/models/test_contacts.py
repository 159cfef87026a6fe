"""Links that come and go: by contacts, or by a model's own draws."""

from itertools import combinations
from math import comb, sqrt
from random import Random
from statistics import mean, stdev

import networkx as nx
import pytest

from radionet.channel import Faults, Model, Round, simulate, simulate_blocking
from radionet.devices import SILENCE, Message


async def test_an_absent_link_neither_delivers_nor_collides():
    async def program(device):
        if device.input:
            return await device.window(10, transmit=[(range(10), device.input)])
        heard = await device.window(10, listen=True)
        return {at: got.payload for at, got in heard.messages.items()}, heard.collisions

    faults = Faults(contacts={(0, 1): [(1, 4)], (2, 1): [(3, 5), (8, None)]})
    inputs = {0: "left", 2: "right"}
    result = await simulate(nx.path_graph(3), program, inputs=inputs, faults=faults, model="cd")
    assert result.outputs[1] == ({1: "left", 2: "left", 4: "right", 8: "right", 9: "right"}, (3,))


def test_too_many_contacts_are_refused_before_they_are_read():
    with pytest.raises(ValueError, match="over 5,000,000 contacts"):
        Faults(contacts={(0, 1): range(5_000_001)})


def test_a_models_draw_is_fixed_by_the_seed_the_round_and_the_keys():
    def draw(seed, number, *keys):
        return Round(number, {}, seed, {}, ()).random(*keys)

    arguments = [(1, 1), (2, 1), (1, 2), (1, 1, "a"), (1, 1, "a", "b"), (1, 1, "b", "a")]
    arguments += [(1, 1, "a b"), (1, 1, frozenset("ab"))]
    assert len({draw(*each) for each in arguments * 2}) == len(arguments)


class Fresh(Model):
    """Each round has a G(n, q) of its own."""

    def __init__(self, q):
        self.q = q

    def hear(self, node, sent, round):
        near = [other for other in sent if round.random(frozenset((node, other))) < self.q]
        return Message(sent[near[0]]) if len(near) == 1 else SILENCE


def chain(n, q, p):
    """The mean rounds until all are informed, from the Markov chain."""

    def binomial(count, chance):
        return [comb(count, k) * chance**k * (1 - chance) ** (count - k) for k in range(count + 1)]

    left = {n: 0}
    for informed in range(n - 1, 0, -1):
        learn = [0] * (n - informed + 1)
        for senders, share in enumerate(binomial(informed, p)):
            for k, chance in enumerate(
                binomial(n - informed, senders * q * (1 - q) ** (senders - 1))
            ):
                learn[k] += share * chance
        later = sum(chance * left[informed + k] for k, chance in enumerate(learn) if k)
        left[informed] = (1 + later) / (1 - learn[0])
    return left[1]


@pytest.mark.parametrize(
    ("n", "q", "p", "rounds", "runs"),
    [(20, 0.1, 0.5, 11.884, 50), pytest.param(50, 0.1, 0.2, 17.306, 80, marks=pytest.mark.slow)],
)
@pytest.mark.parametrize("by_contacts", [True, False])
def test_a_flood_on_a_fresh_graph_each_round_takes_the_chains_time(
    n, q, p, rounds, runs, by_contacts
):
    async def flood(device):
        while not (device.input or await device.listen()):
            pass
        device.record("informed")
        await device.window(60, transmit=[([r for r in range(60) if device.rng.random() < p], 1)])

    def last_informed(seed):
        options, rng = {"model": Fresh(q)}, Random(seed)
        if by_contacts:
            spans = [(round, round + 1) for round in range(60)]
            pairs = combinations(range(n), 2)
            contacts = {pair: [span for span in spans if rng.random() < q] for pair in pairs}
            options = {"faults": Faults(contacts=contacts)}
        graph = nx.complete_graph(n)
        result = simulate_blocking(graph, flood, inputs={0: 1}, seed=seed, duration=60, **options)
        assert len(result.records["informed"]) == n
        return result.records["informed"][-1].round

    assert chain(n, q, p) == pytest.approx(rounds, abs=0.001)
    times = [last_informed(seed) for seed in range(runs)]
    assert abs(mean(times) - rounds) < 3.5 * stdev(times) / sqrt(runs)
