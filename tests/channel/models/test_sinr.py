from collections import Counter
from math import cos, dist, exp, pi, prod, sin

import networkx as nx
import pytest

from radionet.channel import Sinr, simulate_blocking
from support.chances import is_near
from support.programs import one_round


def placed(graph, positions):
    nx.set_node_attributes(graph, dict(zip(graph, positions, strict=True)), "pos")
    return graph


def aloha(rounds, p):
    """A device's input is its own chance to send, if it has one."""

    async def program(device):
        chance = p if device.input is None else device.input
        mine = [round for round in range(rounds) if device.rng.random() < chance]
        heard = await device.window(rounds, transmit=[(mine, device.id)], listen=not chance)
        return Counter(message.payload for message in heard.messages.values())

    return program


def test_fading_matches_the_product_formula():
    graph, listener, sender, rounds = nx.grid_2d_graph(5, 5), (2, 2), (2, 3), 6000
    others = [dist(node, listener) for node in graph if node not in (listener, sender)]
    chance = exp(-2 * 0.05) * prod(0.9 + 0.1 / (1 + 2 / d**4) for d in others)
    assert chance == pytest.approx(0.57184, abs=1e-5)
    result = simulate_blocking(
        placed(graph, graph),
        aloha(rounds, 0.1),
        model=Sinr(alpha=4, beta=2, noise=0.05, fading=True),
        inputs={listener: 0, sender: 1},
    )
    assert is_near(result.outputs[listener][result.ids[sender]], rounds, chance)


@pytest.mark.parametrize(("n", "p", "beta"), [(10, 0.1, 2), (10, 0.2, 1), (50, 0.04, 4)])
def test_fading_matches_the_capture_formula(n, p, beta):
    ring = [(cos(2 * pi * leaf / n), sin(2 * pi * leaf / n)) for leaf in range(n)]
    graph, model = placed(nx.star_graph(n), [(0, 0), *ring]), f"sinr:beta={beta},noise=0,fading"
    result = simulate_blocking(graph, aloha(4000, p), model=model, inputs={0: 0})
    assert is_near(result.outputs[0].total(), 4000, n * p * (1 - p * beta / (1 + beta)) ** (n - 1))


def test_by_default_the_longest_link_has_twice_the_ratio_that_it_needs():
    def hears(far):  # the interferer is nobody's neighbour
        graph = placed(nx.union(nx.path_graph(2), nx.empty_graph([2])), [(0, 0), (1, 0), (far, 0)])
        inputs = {1: True, 2: True}
        return bool(simulate_blocking(graph, one_round, model="sinr", inputs=inputs).outputs[0])

    assert hears(-1.59) and not hears(-1.58)  # its power is the noise, 1/4, at the cube root of 4


def test_on_the_globe_distances_are_metres_and_fading_counts_as_loss():
    async def program(device):
        return device.max_loss

    graph = placed(nx.path_graph(2), [(10, 60), (10.02, 60)])
    graph.graph["geographic"] = True
    told = simulate_blocking(graph, program, model=Sinr(2, 1, 1e-6, fading=True)).outputs[0]
    assert told == pytest.approx(1 - exp(-1e-6 * 1112**2), rel=1e-3)


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ([(0, 0), None], "position, and 1 has none"),
        ([(0, 1), (0.0, 1.0, 0.0)], "0 and 1 are in one place"),
        ([(0, 0), "12"], "has the position '12'"),
        ([(0, 0), (0, 1e-120)], "such distances"),
    ],
)
def test_sinr_needs_a_place_for_each_node(positions, message):
    with pytest.raises(ValueError, match=message):
        simulate_blocking(placed(nx.path_graph(2), positions), one_round, model="sinr")
