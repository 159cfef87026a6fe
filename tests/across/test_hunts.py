"""No hunt finds a failure of a built-in protocol, in any model that guarantees it."""

import pytest

from radionet.channel.models import MODELS
from radionet.scenarios.testing import hunt
from support.commands import cell, every_command, parse
from support.running import EXHAUSTIVE, lean_thresholds

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]

GUARANTEED = [
    (command, model)
    for command in every_command()
    for model in MODELS
    if cell(command, model) == "yes"
]


async def assert_nothing_found(command, runs, **options):
    name, params = parse(command)
    ends = {"source": 0, "target": 1} if name == "st-cut" else {}
    params |= {"duration": 1500} if name in ("trickle", "collect") else {}
    tried = await hunt(name, runs=runs, **params, **ends, **options)
    assert tried.runs == runs and tried.largest > 7


@pytest.mark.parametrize(
    ("runs", "up_to", "loss"),
    [
        (10, 12, 0),
        pytest.param(120, 30, 0, marks=EXHAUSTIVE),
        pytest.param(40, 16, 0.3, marks=EXHAUSTIVE),
    ],
)
@pytest.mark.parametrize(("command", "model"), GUARANTEED)
async def test_it_has_no_failure(command, model, runs, up_to, loss):
    await assert_nothing_found(command, runs, model=model, up_to=up_to, loss=loss)


@pytest.mark.parametrize("runs", [20, pytest.param(400, marks=EXHAUSTIVE)])
@pytest.mark.parametrize("air", [{}, {"max_bytes": 64}, {"model": "cd", "loss": 0.2}], ids=str)
@pytest.mark.parametrize("problem", ["diameter", "min-cut", "st-cut"])
async def test_lean_has_none_where_small_graphs_have_hubs(problem, air, runs):
    with lean_thresholds(3):
        await assert_nothing_found(problem, runs, **air)
