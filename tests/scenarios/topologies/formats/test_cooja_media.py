"""Cooja's losses become delivery ratios, by its own formulas."""

from math import exp, log10
from random import Random
from statistics import fmean

import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies.quality import delivery_ratios


@pytest.fixture
def load(write):
    """Three motes in a row, 45 and 20 apart."""

    def load_medium(name, options=(), **settings):
        tags = "".join(f"<{tag}>{value}</{tag}>" for tag, value in settings.items())
        motes = "".join(
            f'<mote><interface_config><pos x="{x}" y="0"/></interface_config></mote>'
            for x in (0, 45, 65)
        )
        medium = f"<radiomedium>org.contikios.cooja.radiomediums.{name}{tags}</radiomedium>"
        text = f"<simconf><simulation>{medium}{motes}</simulation></simconf>"
        return load_graph(write("a.csc", text), **dict(options))

    return load_medium


@pytest.mark.parametrize(
    ("medium", "far", "near"), [("UDGM", 0.2165, 0.444), ("UDGMConstantLoss", 0.15, 0.15)]
)
def test_success_ratios_become_delivery_ratios(load, medium, far, near):
    graph = load(medium, transmitting_range=50, success_ratio_tx=0.5, success_ratio_rx=0.3)
    expected = {("1", "2"): far, ("2", "1"): far, ("2", "3"): near, ("3", "2"): near}
    assert delivery_ratios(graph) == pytest.approx(expected)


@pytest.mark.parametrize("sigma", [0, 3, 8])
def test_logistic_loss_agrees_with_drawing_the_noise_for_each_packet(load, sigma):
    graph = load("LogisticLoss", transmitting_range=50, path_loss_exponent=2.5, awgn_sigma=sigma)
    rng = Random(1)
    for link, distance in ((("1", "2"), 45), (("2", "3"), 20)):
        signals = (-100 - 25 * log10(distance / 50) + rng.gauss(0, sigma) for _ in range(20_000))
        drawn = fmean(1 / (1 + exp(-92 - signal)) for signal in signals)
        assert delivery_ratios(graph)[link] == pytest.approx(drawn, abs=0.01)


def test_what_is_left_out_is_noted(load):
    graph = load("UDGM", transmitting_range=50, interference_range=100, success_ratio_rx=1)
    assert "quality" not in graph.graph and "interference range of 100" in graph.graph["notes"][0]
    assert "losses of the medium 'MRM'" in load("MRM", {"range": 50}).graph["notes"][0]


def test_bad_settings_name_their_cure(load):
    with pytest.raises(InputError, match="<success_ratio_rx> must be a number from 0 to 1"):
        load("UDGM", transmitting_range=50, success_ratio_rx=30)
    with pytest.raises(InputError, match="a larger --range"):
        load("UDGM", transmitting_range=30, success_ratio_rx=0.5)


@pytest.mark.parametrize(
    ("name", "settings", "count"),
    [
        ("LogisticLoss", {}, 1),
        ("UDGM", {"interference_range": 45}, 1),
        ("UDGM", {"interference_range": 46}, 2),
    ],
)
def test_a_pair_at_exactly_the_range_is_linked_only_as_in_cooja(load, name, settings, count):
    graph = load(name, {"allow_disconnected": True}, transmitting_range=45, **settings)
    assert graph.size() == count
