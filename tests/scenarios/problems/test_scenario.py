"""A user's scenario: its parameters, its outside functions, and what may reach a device."""

from dataclasses import replace

import networkx as nx
import pytest

from radionet.scenarios import InputError, Scenario, load_run, report, run
from support import discovery
from support.programs import DISCOVERY, echo
from support.running import radionet


@pytest.mark.slow
def test_parameters_and_metrics_reach_the_json_the_folder_and_the_report(tmp_path):
    arguments = ["run", DISCOVERY, "disc:n=30", "--param", "p=0.05", "--audit", "--json"]
    result = radionet(*arguments, "--out", tmp_path).json
    assert (result["params"], result["status"]) == ({"p": 0.05, "slots": 100}, "correct")
    assert result["audit"]["passed"]
    in_python = run(discovery.discovery, "disc:n=30", params={"p": 0.05}, audit=True)
    assert result["metrics"] == in_python.metrics == run(DISCOVERY, "disc:n=30", p=0.05).metrics
    assert radionet(*load_run(tmp_path).result.command.split()[1:], "--json").json == result
    assert "Metrics: found 0.9" in report(tmp_path)[0].read_text("utf-8")


def test_no_device_shares_anything_mutable_with_another_or_with_the_checker():
    async def program(device, shared: list):
        shared.append(1)
        device.input.append(1)
        return len(shared) + len(device.input)

    def check(graph, result, shared):
        assert shared == [] and all(given == [] for given in result.inputs.values())
        with pytest.raises(nx.NetworkXError):
            graph.add_edge("0", "2")

    scenario = Scenario(program, check=check, inputs=lambda graph, rng: dict.fromkeys(graph, []))  # noqa: RUF024
    result = run(scenario, "path:n=3", shared=[])
    assert (result.answer, result.correct) == (2, True)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inputs": lambda graph, rng: {"x": 1}}, "no node 'x'"),
        ({"inputs": lambda graph, rng: [1]}, "must be a dict"),
        ({"inputs": lambda graph, rng: 1 / 0}, "ZeroDivisionError"),
        ({"check": lambda result: True}, r"write it as check\(graph, result\)"),
    ],
)
def test_a_scenario_that_cannot_run_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        run(replace(Scenario(echo), **changes), "path:n=2")


def test_the_disc_family_says_which_range_it_chose():
    result = run(echo, "disc:n=40,seed=3")
    reach = result.notes[0].split()[1].rstrip(",")
    again = run(echo, f"disc:n=40,seed=3,{reach}")
    assert (again.edges, again.notes) == (result.edges, [])


def test_stored_options_keep_the_parameters_of_the_first_release():
    options = run("st-cut", "path:n=3", source=0, target="2", sender=[], genus=None).options
    assert (
        options.items() >= {"source": "0", "variant": "lean", "epsilon": None, "sender": []}.items()
    )
