"""With a large failure probability, runs do fail, but less often than that."""

from itertools import product
from math import prod

import pytest

from radionet.protocols.maths.constants import sweep_levels, sweep_success
from radionet.scenarios import run
from support.running import EXHAUSTIVE

LARGE = 0.3
PRIMITIVES = [
    ("sr", "star:n=5", {"senders": 3}),
    ("sr", "clique:n=9", {"senders": 2}),
    ("all-sr", "clique:n=5", {"senders": 5}),
    ("multi-sr", "clique:n=6", {"messages": 3}),
    ("min-sr", "clique:n=5", {"max_key": 7}),
    ("max-sr", "star:n=6", {"max_key": 7}),
    ("apx-sr", "clique:n=12", {"epsilon": 0.3}),
    ("apx-sr", "star:n=12", {"epsilon": 0.1, "max_weight": 20, "senders": 12}),
    ("labeling", "path:n=4", {"variant": "paper"}),
    ("labeling", "cycle:n=8", {}),
    ("convergecast", "star:n=5", {}),
    ("broadcast", "path:n=5", {}),
    ("topology", "wheel:n=5", {}),
]
PIPELINES = [
    (problem, graph, {"variant": variant} | ends)
    for problem, ends in (("diameter", {}), ("min-cut", {}), ("st-cut", {"source": 0, "target": 1}))
    for variant, graph in (("lean", "k2n:n=34"), ("paper", "k2n:n=9"), ("gather", "k2n:n=9"))
] + [
    ("diameter", graph, {"variant": variant})
    for graph in ("hubs:n=140", "path:n=60")
    for variant in ("lean", "gather")[: 1 + ("hubs" in graph)]
]


def failures(problem, graph, options, seeds, probability=LARGE):
    results = (
        run(problem, graph, seed=seed, failure_probability=probability, **options)
        for seed in range(seeds)
    )
    return sum(not result.correct for result in results)


@pytest.mark.parametrize(("problem", "graph", "options"), PRIMITIVES)
@pytest.mark.parametrize("seeds", [60, pytest.param(500, marks=EXHAUSTIVE)])
def test_a_primitive_fails_less_often_than_it_may(problem, graph, options, seeds):
    assert failures(problem, graph, options, seeds) <= LARGE * seeds


@pytest.mark.parametrize(("problem", "graph", "options"), PIPELINES)
@pytest.mark.parametrize("seeds", [10, pytest.param(100, marks=EXHAUSTIVE)])
@pytest.mark.slow
def test_a_pipeline_fails_less_often_than_it_may(problem, graph, options, seeds):
    assert failures(problem, graph, options, seeds) <= LARGE * seeds


@pytest.mark.parametrize(("problem", "graph", "options"), PRIMITIVES[::2] + PIPELINES[-2:])
@pytest.mark.parametrize("seeds", [10, pytest.param(50, marks=EXHAUSTIVE)])
@pytest.mark.slow
def test_so_does_each_under_loss(problem, graph, options, seeds):
    assert failures(problem, graph, options | {"loss": 0.3}, seeds) <= LARGE * seeds


@pytest.mark.parametrize("setting", [{"max_bytes": 64}, {"model": "cd"}], ids=str)
@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize(("problem", "graph", "options"), PIPELINES[-3:])
@pytest.mark.parametrize("seeds", [10, pytest.param(100, marks=EXHAUSTIVE)])
@pytest.mark.slow
def test_so_does_the_diameter_in_short_frames_and_with_collision_detection(
    problem, graph, options, loss, setting, seeds
):
    assert failures(problem, graph, options | setting | {"loss": loss}, seeds, 0.2) <= 0.2 * seeds


@pytest.mark.parametrize("problem", ["sr", "all-sr", "max-sr", "diameter"])
@pytest.mark.slow
def test_failures_happen_and_are_noticed(problem):
    assert failures(problem, "path:n=3", {}, 200, probability=0.95) > 0


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 9])
@pytest.mark.parametrize("loss", [0, 0.3])
def test_the_chance_of_a_sweep_is_that_of_all_its_outcomes(degree, loss):
    def lone(senders, p):
        outcomes = (each for each in product([0, 1], repeat=senders) if sum(each) == 1)
        return (1 - loss) * sum(prod(p if sends else 1 - p for sends in each) for each in outcomes)

    levels = range(1, sweep_levels(degree) + 1)
    chances = [1 - prod(1 - lone(k, 2**-i) for i in levels) for k in range(1, degree + 1)]
    assert sweep_success(degree, loss) == pytest.approx(min(chances))
