"""Readings reach the sink, over a tree that mends itself, while the radios mostly sleep."""

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import SimulationError, simulate_blocking
from radionet.scenarios import run
from support.running import EXHAUSTIVE


def share_delivered(result, first=0, end=10**9, nodes=None):
    """Of the readings that were due in these rounds."""
    records = result.records
    pairs = zip(records["origin"], records["latency"], strict=True)
    arrived = {(origin.value, each.round - each.value) for origin, each in pairs}
    taken = {
        (result.devices[node].id, round - late)
        for node, round, late in records["reading"]
        if first <= round - late < end and node in (nodes or result.devices)
    }
    return len(taken & arrived) / len(taken)


@pytest.mark.parametrize(
    "seed",
    [
        1,
        *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 6)),
        *(pytest.param(seed, marks=EXHAUSTIVE) for seed in range(6, 41)),
    ],
)
def test_it_delivers_nine_in_ten_on_a_lossy_grid_and_mostly_sleeps(seed):
    result = run("collect", "grid:n=49", loss=0.1, seed=seed)
    assert result.correct
    assert result.metrics["delivery"] == share_delivered(result) >= 0.9
    assert result.metrics["duty_cycle"] == pytest.approx(result.energy.mean / 20_000)
    assert result.metrics["duty_cycle"] < 0.15


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_tree_grows_around_a_relay_that_is_off(seed):
    """On a ring, the relay's child must turn to its own child."""
    result = run("collect", nx.cycle_graph(8), outage="1@3000:20000", duration=10_000, seed=seed)
    assert share_delivered(result, 3000, 8000) == 1


@pytest.mark.parametrize("off", ["0", "1"])
def test_readings_wait_for_the_sink_or_the_only_relay_to_come_back(off):
    result = run("collect", "path:n=4", outage=f"{off}@2000:5000", duration=9000, loss=0.1)
    assert result.correct and share_delivered(result, 2000, 8000, ["2", "3"]) == 1
    assert max(each.value for each in result.records["latency"]) > 2000


def test_a_device_that_moves_finds_a_new_parent():
    graph = nx.cycle_graph(4)
    graph.graph["contacts"] = {(1, 2): [(0, 3000)], (2, 3): [(4000, None)]}
    assert share_delivered(run("collect", graph, duration=8000), 0, 7000) == 1


def test_a_device_with_no_route_sleeps_for_two_thirds_of_the_time():
    result = run("collect", "path:n=2", crash="0@0", duration=6 * 24 * 10, frame=24)
    assert (result.metrics["delivery"], result.devices["1"].energy) == (0, 2 * 24 * 10)


def test_the_duty_cycle_counts_only_the_rounds_in_which_a_device_is_on():
    faults = {"wake_within": 500, "outage": "1@1000:2000", "crash": "0@2500"}
    result = run("collect", "path:n=2", duration=3000, **faults)
    on = {"0": 2500 - result.wakes["0"], "1": 2000 - result.wakes["1"]}
    cycles = [result.devices[node].energy / on[node] for node in on]
    assert result.metrics["duty_cycle"] == pytest.approx(sum(cycles) / 2)


def test_a_crowd_of_children_gets_through_and_a_limit_on_size_is_kept():
    assert run("collect", "star:n=30", duration=10_000).metrics["delivery"] > 0.85
    short = run("collect", "path:n=4", max_bytes=64, period=50, duration=2000)
    assert short.correct and short.answer > 30


def test_with_two_sinks_a_reading_counts_once():
    result = run("collect", "path:n=5", sink=["0", "4"], loss=0.3, duration=6000)
    assert {each.node for each in result.records["latency"]} == {"0", "4"}
    assert result.metrics["delivery"] == share_delivered(result)


@pytest.mark.parametrize("bad", [{"period": 0}, {"frame": 3}])
def test_a_useless_constant_is_refused(bad):
    with pytest.raises(SimulationError, match="or more"):
        simulate_blocking(
            nx.path_graph(2), lambda d: protocols.collect(d, False, **bad), duration=9
        )
