"""A device knows only what the model gives it."""

from functools import partial

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import simulate
from radionet.devices import Device
from radionet.scenarios import run
from radionet.scenarios.problems.catalogue import PROBLEMS
from radionet.scenarios.testing import assert_indistinguishable, drive
from radionet.scenarios.testing.histories import recorder
from support.running import EXHAUSTIVE, ONE_HOP, ONLY_IN


async def test_a_device_offers_only_the_models_values_and_actions():
    async def program(device):
        return {name: getattr(device, name) for name in dir(device) if not name.startswith("_")}

    offered = (await simulate(nx.path_graph(3), program)).outputs[1]
    actions = {"transmit", "listen", "sleep", "sleep_until", "window", "exchange", "phase"}
    actions |= {"record"}
    assert offered.keys() - actions == {
        "id",
        "n",
        "max_degree",
        "max_loss",
        "model",
        "channels",
        "max_bytes",
        "round",
        "energy",
        "battery",
        "input",
        "rng",
        "log",
    }
    assert {type(offered[name].__self__) for name in actions} == {Device}
    assert {type(value) for value in offered["model"]} == {str, bool}
    logging = {name for name in dir(offered["log"]) if not name.startswith("_")}
    assert logging == {"bind", "debug", "info", "warning", "error"}


async def test_what_lies_two_hops_away_does_not_change_one_sr():
    near, far = nx.path_graph(4), nx.path_graph(4)
    far.add_edges_from([(2, 4), (3, 4), (3, 5)])
    inputs = dict.fromkeys(range(6), "hello")
    await assert_indistinguishable(near, far, lambda d: protocols.all_sr(d, d.id), 0, inputs=inputs)


@pytest.mark.parametrize("variant", ["paper", "gather"])
async def test_with_the_same_feedback_a_device_acts_the_same_with_no_graph_at_all(variant):
    graph, program, history = nx.star_graph(4), partial(protocols.diameter, variant=variant), []
    heard = {}

    def observe(step):
        recorder(history)(step)
        heard.update({step.start + at: message for at, message in step.heard.messages.items()})

    result = await simulate(graph, program, observers={0: observe})
    alone = await drive(program, heard, id=result.ids[0], n=5, max_degree=4)
    assert alone.sent == {at.round: at.payload for at in history if at.what == "sends"}
    assert (alone.output, alone.energy, alone.rounds) == (2, result.energy[0], result.rounds)


def how_often(problem, variant):
    if variant in ("paper", "gather") and problem != "diameter":
        return EXHAUSTIVE
    return [] if (problem, variant) in (("diameter", "lean"), ("sr", None)) else pytest.mark.slow


BUILT_IN = [
    pytest.param(problem, variant, marks=how_often(problem, variant))
    for problem, entry in PROBLEMS.items()
    for variant in (("lean", "paper", "gather") if entry.parameters.accepts("variant") else (None,))
]


@pytest.mark.parametrize(("problem", "variant"), BUILT_IN)
def test_every_built_in_protocol_passes_the_audit(problem, variant):
    graph = nx.complete_bipartite_graph(2, 3)
    graph.add_edges_from([(0, 5), (5, 6)])
    if variant == "lean" and PROBLEMS[problem].parameters.accepts(
        "genus"
    ):  # large enough to partition
        graph.add_edges_from((hub, leaf) for leaf in range(7, 37) for hub in (0, 1))
    if problem in ONE_HOP:
        graph = nx.complete_graph(5)
    ends = {"source": 0, "target": 1} if problem == "st-cut" else {}
    result = run(problem, graph, variant=variant, audit=True, **ends, **ONLY_IN.get(problem, {}))
    assert result.correct
    assert result.audit.passed
    assert len(result.audit.devices) == len(graph)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ("bfs", {}),
        ("bfs", {"method": "gather"}),
        ("independent-set", {}),
        ("single-hop-election", {}),
    ],
)
def test_so_does_each_other_way_of_a_classic(problem, options):
    assert run(problem, "clique:n=6", model="cd", audit=True, **options).audit.passed
