"""Under any loss within the bound, every built-in protocol keeps its failure probability."""

import networkx as nx
import pytest

from radionet.channel import Faults, simulate
from radionet.protocols import apx_sr, sr
from radionet.scenarios import run
from radionet.scenarios.problems.catalogue import PROBLEMS
from support.graphs import SHARED
from support.running import ONE_HOP, lossy_run, radionet

slow = pytest.mark.slow
LOSSES = [0.01, 0.1, 0.3, "by link"]
PIPELINES = ("diameter", "min-cut", "st-cut")
TWO_FANS = SHARED / "two_fans.edges"


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("variant", ["lean", "gather"])
@pytest.mark.parametrize("problem", PIPELINES)
@pytest.mark.parametrize("spec", ["k2n:n=33", pytest.param("topohub:topozoo/Ulaknet", marks=slow)])
def test_the_three_problems(spec, problem, variant, loss):
    assert lossy_run(problem, spec, loss, 1, variant=variant).correct


@pytest.mark.parametrize("setting", [{"max_bytes": 64}, {"model": "cd"}], ids=str)
@pytest.mark.parametrize("loss", [0.3, *(pytest.param(x, marks=slow) for x in (0.01, "by link"))])
@pytest.mark.parametrize("variant", ["lean", "gather"])
@pytest.mark.parametrize("problem", PIPELINES)
def test_so_they_are_in_short_frames_and_with_collision_detection(problem, variant, loss, setting):
    assert lossy_run(
        problem, "topohub:topozoo/Ulaknet", loss, 1, variant=variant, **setting
    ).correct


@pytest.mark.parametrize("loss", [0.3, pytest.param("by link", marks=slow)])
@pytest.mark.parametrize("problem", PIPELINES)
def test_paper(problem, loss):
    assert lossy_run(problem, "k2n:n=5", loss, 1, variant="paper").correct


@pytest.mark.parametrize("loss", [0.3, "by link"])
@pytest.mark.parametrize("problem", [name for name in PROBLEMS if name not in PIPELINES])
def test_each_primitive(problem, loss):
    graph = "clique:n=8" if problem in ONE_HOP else "wheel:n=8"
    assert all(lossy_run(problem, graph, loss, seed).correct for seed in (1, 2))


@pytest.mark.skipif(not TWO_FANS.exists(), reason="../shared is absent")
def test_the_one_edge_between_two_hubs_is_not_lost():
    assert run("diameter", TWO_FANS, loss=0.2, seed=11, check=False).answer == 6


async def test_a_users_own_call_of_sr_gets_the_bound_and_a_bound_of_0_costs_nothing():
    async def rounds(**options):
        result = await simulate(
            nx.star_graph(20), lambda d: sr(d, d.input), inputs={0: "x"}, **options
        )
        assert set(result.outputs.values()) == {"x"}
        return result.rounds

    assert await rounds(max_loss=0) == await rounds() < await rounds(faults=Faults(loss=0.9)) / 8


@pytest.mark.parametrize("true_loss", [0, 0.5])
@pytest.mark.slow
async def test_apx_sr_has_no_bias_whatever_the_loss_within_the_bound(true_loss):
    def program(device):
        return apx_sr(device, device.input, epsilon=0.1, receive=device.input is None)

    options = {"inputs": dict.fromkeys(range(10, 50), 1), "faults": Faults(loss=true_loss)}
    result = await simulate(nx.complete_bipartite_graph(10, 40), program, max_loss=0.5, **options)
    assert sum(result.outputs[node] for node in range(10)) / 10 == pytest.approx(40, abs=1)


@pytest.mark.parametrize("problem", ["diameter", "sr", "apx-sr", "topology"])
def test_total_loss_fails_at_once(problem):
    status, out, _ = radionet("run", problem, "hubs:n=300", "--loss", 1)
    assert (status, "round 0" in out, "may lose 100%" in out) == (1, True, True)


@pytest.mark.parametrize("variant", ["lean", "gather"])
@pytest.mark.parametrize("fault", [{"jam": "5"}, {"crash": "0@900"}, {"wake_within": 500}])
@pytest.mark.parametrize("spec", ["wheel:n=40", "grid:n=30"])
@pytest.mark.parametrize(
    "setting", [{}, pytest.param({"max_bytes": 64, "model": "cd"}, marks=slow)]
)
def test_other_faults_end_the_run(spec, fault, variant, setting):
    result = run("diameter", spec, variant=variant, max_rounds=10**9, **fault, **setting)
    assert result.correct or "passed the limit" not in result.failure.message
