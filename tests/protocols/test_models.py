"""The built-in protocols in each model: right, cheaper where it helps, or else refused."""

from functools import partial

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Faults, SimulationError, simulate_blocking
from radionet.protocols.models import NoGuarantee
from radionet.scenarios import InputError, load_graph, run
from radionet.scenarios.problems.catalogue import PROBLEMS
from support.running import EXHAUSTIVE, ONE_HOP, ONLY_IN, lean_thresholds

WITH_MESSAGES = ("cd", "sender-cd", "strong-cd", "local")


def ends(graph):
    return dict(zip(("source", "target"), sorted(graph, key=graph.degree)[-2:], strict=True))


@pytest.mark.parametrize(
    "model", ["local", *(pytest.param(name, marks=pytest.mark.slow) for name in WITH_MESSAGES[:3])]
)
@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_problem_is_right_or_refused_in_each_model_with_messages(problem, loss, model):
    graph = load_graph("clique:n=9" if problem in ONE_HOP else "hubs:n=24")
    options = ends(graph) if problem == "st-cut" else {}
    if (needed := ONLY_IN.get(problem, {}).get("model", model)) != model:
        with pytest.raises(InputError, match=f"in the model {model}: use {needed}"):
            run(problem, graph, model=model, loss=loss)
        return
    result = run(problem, graph, model=model, loss=loss, **options)
    assert (result.status, result.notes) == ("correct", []), result.failure


@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=EXHAUSTIVE) for s in range(2, 8))])
@pytest.mark.parametrize("model", ["local", pytest.param("strong-cd", marks=pytest.mark.slow)])
@pytest.mark.parametrize("variant", ["lean", "gather", "paper"])
@pytest.mark.parametrize("problem", ["diameter", "min-cut", "st-cut"])
def test_the_pipelines_are_right_with_hubs(problem, variant, model, seed):
    graph = load_graph(f"hubs:n=40,seed={seed}")
    options = ends(graph) if problem == "st-cut" else {}
    with lean_thresholds(4):
        result = run(problem, graph, variant=variant, model=model, seed=seed, **options)
    assert result.status == "correct", result.failure


def test_in_local_an_sr_is_one_round_and_a_sum_is_exact():
    async def program(device):
        one = await protocols.sr(device, device.input)
        every = await protocols.all_sr(device, device.input)
        total = await protocols.apx_sr(device, device.input, epsilon=0.5, max_weight=50)
        return one, sorted(every), total

    leaves = {leaf: leaf for leaf in range(1, 51)}
    result = simulate_blocking(nx.star_graph(50), program, model="local", inputs=leaves)
    one, every, total = result.outputs[0]
    assert (one in leaves, every, total, result.rounds) == (True, list(leaves), 1275, 3)


@pytest.mark.parametrize("loss", [0, 0.3])
def test_in_local_a_matchings_consents_are_not_taken_for_each_other(loss):
    # With few steps the rate is high, so that several handshakes share a step.
    program, graph = partial(protocols.maximal_matching, steps=3), nx.complete_graph(4)
    for seed in range(400):
        options = {"model": "local", "seed": seed, "faults": Faults(loss=loss)}
        result = simulate_blocking(graph, program, **options)
        partners = {result.ids[node]: partner for node, partner in result.outputs.items()}
        assert all(partners[other] == own for own, other in partners.items() if other is not None)


@pytest.mark.parametrize("model", ["beep", "beep-cd"])
@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("problem", ["bfs", "independent-set"])
def test_beeps_are_enough_for_a_search_and_an_independent_set(problem, loss, model):
    assert run(problem, "disc:n=40", model=model, loss=loss).status == "correct"


def test_protocols_use_what_the_model_offers_without_being_told():
    def energy(program, graph, model):
        runs = (simulate_blocking(graph, program, model=model, seed=s, n=10**6) for s in range(9))
        return sum(result.max_energy for result in runs)

    clique, path = nx.complete_graph(20), nx.path_graph(6)
    plain, sender, cd, strong = (
        energy(protocols.single_hop_election, clique, model)
        for model in ("no-cd", "sender-cd", "cd", "strong-cd")
    )
    assert sender < plain / 2 and cd < plain / 2 and strong < cd
    in_cd, in_no_cd = (energy(protocols.independent_set, path, model) for model in ("cd", "no-cd"))
    assert in_cd < in_no_cd / 10


@pytest.mark.parametrize(
    ("program", "model", "serving"),
    [
        (partial(protocols.independent_set, cd=True), "no-cd", "cd, strong-cd, beep, "),
        (partial(protocols.bfs, is_source=True, method="wave"), "sender-cd", "cd, strong-cd, "),
        (partial(protocols.single_hop_election, cd=True), "local", "cd or strong-cd"),
        (protocols.diameter, "beep", "no-cd, cd, sender-cd, strong-cd or local"),
        (protocols.sr, "beep-cd", "no-cd, "),
    ],
)
def test_a_false_promise_is_refused_in_the_first_round(program, model, serving):
    with pytest.raises(SimulationError, match=f"in the model {model}: use {serving}") as raised:
        simulate_blocking(nx.path_graph(2), program, model=model)
    assert raised.value.round == 0


def test_without_a_guarantee_a_protocol_runs_with_a_warning():
    graph = load_graph("grid:n=4")
    with pytest.warns(NoGuarantee, match="sr has no guarantee in the model sinr"):
        result = simulate_blocking(graph, protocols.sr, model="sinr")
    assert result.rounds > 0


@pytest.mark.parametrize(
    ("problem", "options", "cure"),
    [
        ("diameter", {"variant": "paper"}, "Use lean or gather (--variant)"),
        ("diameter", {"max_bytes": 8}, "keeps to any limit from 64"),
        ("tdma", {"max_bytes": 8}, "keeps to any limit from 64"),
        ("convergecast", {}, "Raise max_bytes (--max-bytes) or leave it out"),
        ("broadcast-all", {}, "Raise max_bytes (--max-bytes) or leave it out"),
        ("topology", {}, "Raise max_bytes (--max-bytes) or leave it out"),
        ("labeling", {"max_bytes": 8}, "raise max_bytes (--max-bytes)"),
    ],
)
def test_a_built_in_that_passes_the_limit_says_what_its_user_can_do(problem, options, cure):
    message = run(problem, "grid:n=36", **{"max_bytes": 64} | options).failure.message
    assert "bytes is over the limit of" in message
    assert cure in message
