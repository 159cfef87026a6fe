"""Neighbour discovery on several channels."""

from math import sqrt

import networkx as nx
import pytest

from radionet.protocols.classics.discovery import chances, link_chance
from radionet.scenarios import run
from support.chances import near
from support.running import EXHAUSTIVE, lossy_run


@pytest.mark.parametrize(
    ("channels", "p", "listen", "slots"), [(4, 0.5, 0.5, 16), (2, 0.2, 0.3, 30)]
)
def test_a_link_is_found_as_the_closed_form_says(channels, p, listen, slots):
    graph = nx.grid_2d_graph(24, 24, periodic=True)
    found = run("discovery", graph, p=p, listen=listen, slots=slots, channels=channels)
    chance = 1 - (1 - p * listen / channels * (1 - p / channels) ** 3) ** slots
    error = sqrt(chance * (1 - chance) / (2 * len(graph)))
    assert (found.correct, found.rounds) == (True, slots)
    assert found.metrics["found"] == pytest.approx(chance, abs=4 * error)
    assert found.energy.mean == pytest.approx(slots * (p + listen), rel=0.03)


@pytest.mark.parametrize("seeds", [[1], pytest.param(range(2, 40), marks=EXHAUSTIVE, id="many")])
@pytest.mark.parametrize("loss", [0, "by link"])
def test_by_default_all_are_found(loss, seeds):
    assert all(lossy_run("discovery", "wheel:n=6", loss, s, channels=3).correct for s in seeds)


@pytest.mark.parametrize("channels", [1, 2, 16])
@pytest.mark.parametrize("degree", [1, 4, 50])
def test_the_default_chance_to_send_is_the_fastest(degree, channels):
    best = link_chance(degree, *chances(degree, None, None, channels), channels)
    tried = (link_chance(degree, k / 1000, 1 - k / 1000, channels) for k in range(1, 1000))
    assert 0.999 * best < max(tried) <= best * (1 + 1e-12)


@pytest.mark.parametrize(("p", "listen", "slots"), [(0.05, 0.05, 500), (0.2, 0.8, 12)])
def test_discovery_matches_its_closed_form(p, listen, slots):
    graph = nx.grid_2d_graph(24, 24, periodic=True)
    found = run("discovery", graph, p=p, listen=listen, slots=slots)
    chance = 1 - (1 - p * listen * (1 - p) ** 3) ** slots
    assert found.correct and near(found.metrics["found"], chance, 2 * len(graph))
    assert found.energy.mean == pytest.approx(slots * (p + listen), rel=0.03)
