"""Beep waves, against their exact rounds and energy."""

from functools import partial

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Faults, SimulationError, simulate_blocking
from radionet.scenarios import InputError, load_graph, run
from support.running import EXHAUSTIVE, lossy_run


def wave(device, **options):
    return protocols.flood(device, device.input, method="wave", **options)


@pytest.mark.parametrize("model", ["beep", "cd"])
@pytest.mark.parametrize("number", [0, 0b10110, 0b01011, 31])
@pytest.mark.parametrize("spec", ["path:n=9", "disc:n=30"])
def test_rounds_and_energy_are_exact(spec, number, model):
    graph, program = load_graph(spec), partial(wave, bits=5, wait=False)
    result = simulate_blocking(graph, program, model=model, inputs={"0": number})
    distances, ones = nx.shortest_path_length(graph, "0"), number.bit_count()
    assert set(result.outputs.values()) == {number}
    assert result.energy == {v: d + 5 * bool(d) + 1 + ones for v, d in distances.items()}
    assert result.rounds == max(distances.values()) + 3 * 5 + number % 2


def test_all_leave_in_the_same_round_also_those_out_of_reach():
    async def program(device):
        return await wave(device), device.round

    result = simulate_blocking(nx.Graph([(0, 1), (2, 3)]), program, model="beep", inputs={0: 9})
    assert list(result.outputs.values()) == [(got, result.rounds) for got in (9, 9, None, None)]


@pytest.mark.parametrize("seeds", [[1], pytest.param(range(2, 60), marks=EXHAUSTIVE, id="many")])
@pytest.mark.parametrize("spec", ["path:n=1", "path:n=5", "hubs:n=24"])
def test_with_beeps_it_is_the_default_and_right_under_loss(spec, seeds):
    # On a path the bound is nearly tight, and many runs need a smaller one.
    options = {"model": "beep", "bits": 7, "failure_probability": 1e-8}
    for seed in seeds:
        assert lossy_run("flood", spec, 0.4, seed, **options).correct


@pytest.mark.parametrize("runs", [100, pytest.param(1000, marks=EXHAUSTIVE)])
def test_it_fails_no_more_often_than_it_may_when_every_bit_is_a_beep(runs):
    program, graph = partial(wave, bits=7, failure_probability=0.1), nx.path_graph(5)
    options = {"model": "beep", "inputs": {0: 127}, "faults": Faults(loss=0.4)}
    results = (simulate_blocking(graph, program, seed=s, **options) for s in range(runs))
    assert sum({*each.outputs.values()} != {127} for each in results) <= 0.1 * runs


@pytest.mark.parametrize(
    ("options", "cure"),
    [({"model": "no-cd"}, "use cd, "), ({"model": "cd", "senders": 2}, "one sender")],
)
def test_what_cannot_work_is_refused(options, cure):
    with pytest.raises(InputError, match=cure):
        run("flood", "path:n=3", method="wave", **options)


@pytest.mark.parametrize("send", ["text", -1, 8])
def test_what_does_not_fit_the_bits_is_named(send):
    with pytest.raises(SimulationError, match=r"whole number below 2\^3"):
        simulate_blocking(nx.path_graph(2), partial(wave, bits=3), model="beep", inputs={0: send})
