"""The table of docs/classics.md says in which models each problem runs. So does the code."""

import re
from functools import partial

import networkx as nx
import pytest

from radionet.channel import SimulationError, simulate_blocking
from radionet.channel.models import MODELS
from radionet.scenarios import load_graph, run
from radionet.scenarios.problems.catalogue import PROBLEMS
from support.commands import cell, every_command, parse
from support.graphs import ROOT
from support.running import EXHAUSTIVE, ONE_HOP

PAGE = (ROOT / "docs/classics.md").read_text("utf-8")
SECTION = PAGE.partition("## Which protocol runs in which model")[2].partition("\n## ")[0]
HEAD, _, *ROWS, OTHERS = (line[2:-2].split(" | ") for line in re.findall(r"(?m)^\|.*", SECTION))
COLUMNS = [cell.strip("`") for cell in HEAD[1:]]
LISTED = {command: row[1:] for row in ROWS for command in re.findall("`(.*?)`", row[0])}


def test_the_table_has_every_model_and_what_each_problem_declares():
    declared = {each: [cell(each, model) for model in COLUMNS] for each in every_command()}
    assert sorted(COLUMNS) == sorted(MODELS)
    assert declared == dict.fromkeys(declared, OTHERS[1:]) | LISTED


def run_small(command, model, **options):
    name, params = parse(command)
    graph = nx.complete_graph(3) if name in ONE_HOP else nx.cycle_graph(4)
    nx.set_node_attributes(graph, {node: (node, 0) for node in graph}, "pos")
    ends = {"source": 0, "target": 1} if name == "st-cut" else {}
    return run(name, graph, model=model, **params, **ends, **options)


def row_of(command):
    return dict(zip(COLUMNS, LISTED.get(command, OTHERS[1:]), strict=True))


COMMANDS = [
    pytest.param(each, marks=[] if each in LISTED else EXHAUSTIVE) for each in every_command()
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("loss", [0, pytest.param(0.3, marks=EXHAUSTIVE)])
@pytest.mark.parametrize("command", COMMANDS)
def test_with_a_yes_it_is_right(command, loss):
    for model, says in row_of(command).items():
        assert says != "yes" or run_small(command, model, loss=loss).correct, model


@pytest.mark.filterwarnings("ignore:.* has no guarantee in the model sinr")
@pytest.mark.parametrize("command", [each for each in LISTED if "–" in LISTED[each]])
def test_with_a_dash_the_function_refuses_too(command):
    name, params = parse(command)
    program = partial(PROBLEMS[name].program, **params)
    for model, says in row_of(command).items():
        if says == "–":
            with pytest.raises(SimulationError, match=f"cannot run in the model {model}"):
                simulate_blocking(load_graph("grid:n=4"), program, model=model)


@pytest.mark.parametrize("command", COMMANDS)
def test_under_other_faults_it_ends_with_a_verdict(command):
    model = next(model for model, says in row_of(command).items() if says == "yes")
    for fault in ({"jam": "1"}, {"crash": "0@3"}, {"battery": 5}, {"wake_within": 20}):
        result = run_small(command, model, **fault)
        assert result.correct or (result.failure.message and not result.failure.traceback), fault
