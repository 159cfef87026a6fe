"""What a study multiplies out to, and what comes of its rows."""

import pytest

from radionet.scenarios.sweeps.study import read_study
from support.graphs import ROOT
from support.running import radionet

BASE = 'problem = "diameter"\ngraphs = ["path:n=3"]\n'


def test_lists_multiply_out_and_idle_options_do_not():
    study = {
        "problem": ["diameter", "st-cut"],
        "graphs": ["path", "hubs:seed=2", "star:n=5"],
        "sizes": [20, 30],
        "source": 0,
        "target": 1,
        "epsilon": [0.1, 0.2],
        "crash": [[], "0@5", ["0@5", "1@9"]],
        "seeds": 2,
    }
    runs = [run.options for run in read_study(study).runs]
    assert len(runs) == (1 + 2) * 5 * 3 * 2
    assert {run.crash for run in runs} == {(), ("0@5",), ("0@5", "1@9")}
    assert "hubs:n=30,seed=2" in {run.graph for run in runs}


@pytest.mark.parametrize("name", ["classics", "models", "one_hop"])
def test_the_studies_of_the_classics_are_valid(name):
    assert read_study(ROOT / f"scenarios/{name}.toml").runs


def test_the_shipped_study_is_valid():
    assert {"lean", "gather"} <= {
        run.given["variant"] for run in read_study(ROOT / "scenarios/saving.toml").runs
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "varients = ['lean']", "'varients' is unknown: did you mean 'variants'"),
        (BASE + "variants = ['laen']", "'variants' cannot be 'laen'"),
        (BASE + "seeds = 0", "'seeds' cannot be 0"),
        (BASE + "seeds = true", "'seeds' cannot be True"),
        (BASE + "loss = [0, 2]", "'loss' cannot be 2"),
        (BASE + "loss = []", "'loss'"),
        (BASE + "epsilon = 0.1", "no run uses the key 'epsilon'"),
        (BASE + "sizes = [5]", "'sizes'"),
        (BASE + "jam = 'x'", "the key 'jam' is wrong: the graph has no node 'x'"),
        (BASE + "jam = 'a --b-c'", "no node 'a --b-c'"),
        (BASE + "n_bound = 2", "the key 'n_bound' 2 is below the truth"),
        (BASE + "range = 2", "no run uses the key 'range'"),
        (BASE + "radio = 'cc'", "In a study, a flag such as"),
        pytest.param(BASE + "loss = " + "[" * 5000 + "]" * 5000, "nested", id="nested"),
        (BASE + "vary_graphs = true", "no graph uses the key 'vary_graphs'"),
        (BASE + "[params]\ngenuss = 1", "parameter 'genuss': did you mean 'genus'"),
        (BASE + "[[params]]\ngenus = 1\n[[params]]\ngenuss = 1", "parameter 'genuss'"),
        (BASE + "genus = 0\n[[params]]\ngenus = 1", "a key and in [params]"),
        (BASE + "params = []", "'params' cannot be []"),
        (BASE + "params = [1]", "'params' cannot be 1"),
        (BASE + "[params]\ngenus = [1, 'x']", "'genus' cannot be 'x'"),
        (BASE + "[[plots]]\nname = 'a'\ny = 'round'", "no column 'round': did you mean 'rounds'"),
        (BASE + "[[plots]]\nname = '../a'\ny = 'n'", "'name' of a plot cannot be '../a'"),
        (BASE + "[[plots]]\nname = 'a'\ny = 'n'\nxscal = 'log'", "did you mean 'xscale'"),
        (BASE + "[[plots]]\nname = 'a'\nx = 'n'\ny = 'alive'", 'write x = "round"'),
        (BASE + "[[plots]]\nname = 'a'\nx = 'round'\ny = 'cdf:b'", "remove the x"),
        (BASE + "battery_joules = 1", "the key 'battery_joules' needs a radio"),
        (BASE + "seeds = ", "not TOML"),
        ('problem = "diameter"', "'graphs' is missing"),
        ('problem = "diameter"\ngraphs = ["path:n=3", "gone.gml"]', "no file"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(write, tmp_path, text, message):
    status, _, err = radionet("sweep", write("study.toml", text), "--out", tmp_path / "out")
    assert (status, message in err) == (2, True), err
    assert not (tmp_path / "out").exists()


def test_the_parameters_of_one_table_vary_together():
    async def program(device, a=0, b=0, c=0):
        pass

    tables = [{"a": 1, "b": 10}, {"a": 2, "b": 20, "c": [5, 6]}, {}]
    runs = read_study({"problem": program, "graphs": "path:n=2", "params": tables}).runs
    assert [tuple(run.options.params.values()) for run in runs] == [
        (1, 10),
        (2, 20, 5),
        (2, 20, 6),
        (),
    ]


def test_a_table_is_left_out_for_a_problem_that_lacks_its_method():
    tables = [{"method": "gather", "failure_probability": 0.1}, {"method": "luby"}]
    study = {"problem": ["bfs", "independent-set"], "graphs": "path:n=2", "params": tables}
    found = [(run.options.problem, run.given["method"]) for run in read_study(study).runs]
    assert found == [("bfs", "gather"), ("independent-set", "luby")]
