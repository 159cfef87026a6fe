import networkx as nx
import pytest

from radionet.scenarios import Scenario, Wrong, run
from support.programs import echo
from support.running import radionet


def refuse(graph, result):
    raise Wrong("is too loud", "1", expected=7)


@pytest.mark.parametrize(
    ("functions", "status", "correct", "message"),
    [
        ({"check": lambda graph, result: None}, "correct", True, None),
        ({"check": lambda graph, result: len(graph) == 9}, "wrong", False, "returned False"),
        ({"check": refuse}, "wrong", False, "is too loud"),
        ({"check": lambda graph, result: (False, "too few")}, "wrong", False, "too few"),
        ({"measure": refuse}, "error", None, "measure raised Wrong"),
        ({"check": lambda graph, result: graph["x"]}, "error", None, "check raised KeyError in"),
        ({"measure": lambda graph, result: 1 / 0}, "error", None, "test_outcome.py, line"),
        ({"measure": lambda graph, result: 3}, "error", None, "numbers by name"),
        ({"measure": lambda graph, result: {"a": "b"}}, "error", None, "'a' is 'b'"),
        ({"measure": lambda graph, result: 1 / 0, "check": refuse}, "wrong", False, "too loud"),
        ({"show": lambda output: 1 / 0}, "error", None, "show raised"),
    ],
)
def test_only_an_assertion_makes_a_run_wrong(functions, status, correct, message):
    result = run(Scenario(echo, **functions), "path:n=2")
    assert (result.status, result.correct) == (status, correct)
    assert message is None or message in result.failure.message


@pytest.mark.parametrize(
    ("line", "status", "word"), [("assert 0", 1, "Wrong"), ("1/0", 3, "Error")]
)
def test_the_command_shows_the_checkers_line(write, line, status, word):
    source = "from radionet.scenarios import Scenario\nasync def program(d): ...\n"
    source += f"def check(graph, result):\n    {line}\nmine = Scenario(program, check=check)"
    outcome = radionet("run", write("s.py", source), "path:n=2")
    assert (outcome.status, f"\n{word}: " in outcome.out) == (status, True)
    assert f"line 4, in check\n    {line}" in outcome.err


@pytest.mark.parametrize("value", [float("inf"), -1e308, 10**400])
def test_a_metric_that_no_mean_can_take_is_an_error(value):
    result = run(Scenario(echo, measure=lambda graph, result: {"delay": value}), "path:n=2")
    assert (result.status, "measure raised" in result.failure.message) == ("error", True)


def yields(graph, result):
    assert result.rounds > 0
    yield


@pytest.mark.parametrize(
    "check",
    [
        yields,
        lambda graph, result: echo(None),
        lambda graph, result: map(bool, result.outputs.values()),
        lambda graph, result: [output == 1 for output in result.outputs.values()],
        lambda graph, result: {node: output == 1 for node, output in result.outputs.items()},
        lambda graph, result: nx.to_numpy_array(graph) > 5,
    ],
)
def test_a_check_that_stops_short_of_a_verdict_passes_nothing(check):
    result = run(Scenario(echo, check=check), "path:n=2")
    assert (result.status, result.correct) == ("error", None)
