"""Slotted ALOHA, against its throughput with collisions and with capture."""

from functools import partial
from math import cos, sin, sqrt, tau

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import SimulationError, Sinr, simulate_blocking
from radionet.scenarios import run


def about(chance, trials):
    return pytest.approx(chance, abs=4 * sqrt(chance * (1 - chance) / trials))


@pytest.mark.parametrize(("n", "p"), [(10, None), (10, 0.3), (50, 0.01)])
def test_on_a_clique_a_slot_has_a_lone_sender_as_the_formula_says(n, p):
    result = run("aloha", f"clique:n={n}", slots=16000, **({"p": p} if p else {}))
    p = p or 1 / n
    assert result.correct
    assert result.metrics["throughput"] == about(n * p * (1 - p) ** (n - 1), 16000)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("p", "beta", "known"), [(0.1, 2, 0.5374), (0.2, 1, 0.7748)])
def test_with_fading_the_centre_of_a_ring_captures_as_the_formula_says(p, beta, known):
    n, star = 10, nx.star_graph(10)
    places = {leaf: (cos(tau * leaf / n), sin(tau * leaf / n)) for leaf in star}
    nx.set_node_attributes(star, places | {0: (0, 0)}, "pos")
    model = Sinr(beta=beta, noise=1e-9, fading=True)
    result = simulate_blocking(star, partial(protocols.aloha, p=p, slots=2000), model=model)
    assert n * p * (1 - p * beta / (1 + beta)) ** (n - 1) == pytest.approx(known, abs=1e-4)
    assert result.outputs[0] / result.listened[0] == about(known, result.listened[0])


def test_a_lone_device_and_no_slots_have_no_throughput():
    assert run("aloha", "path:n=1").metrics == run("aloha", "path:n=2", slots=0).metrics
    assert run("aloha", "path:n=1").metrics == {"throughput": 0}


@pytest.mark.parametrize(
    ("options", "model", "cure"),
    [({"p": 0}, "cd", "above 0"), ({"slots": -1}, "cd", "0 or more"), ({}, "beep", "use no-cd")],
)
def test_what_cannot_work_is_named(options, model, cure):
    with pytest.raises(SimulationError, match=cure):
        simulate_blocking(nx.path_graph(2), partial(protocols.aloha, **options), model=model)
