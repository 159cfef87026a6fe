"""Whole studies of a user's scenarios, from parameter to plot."""

import json
import shutil
from functools import partial
from statistics import fmean

import networkx as nx
import pandas as pd
import pytest

from radionet.scenarios import InputError, Scenario, load_graph, run, sweep
from support import discovery
from support.graphs import ROOT
from support.running import radionet
from support.sweeps import stored

STUDY = """\
problem = ["discovery.py:discovery", "other.py:birthday"]
graphs = ["disc:n=200"]
seeds = 20
vary_graphs = true

[params]
p = [0.02, 0.05, 0.1, 0.2]

[[plots]]
name = "found"
x = "param.p"
y = "metric.found"
by = "problem"
"""


@pytest.mark.slow
def test_the_means_of_a_discovery_study_match_the_closed_form(write, tmp_path):
    for name in ("discovery.py", "other.py"):
        shutil.copy(discovery.__file__, tmp_path / name)
    status, out, _ = radionet("sweep", write("study.toml", STUDY), "--out", tmp_path / "out")
    assert (status, "160 runs: 160 correct" in out) == (0, True)
    assert max(len(line) for line in out.splitlines() if "out" not in line) <= 80
    assert all((tmp_path / f"out/found.{type}").exists() for type in ("png", "pdf", "svg"))
    graphs = [load_graph(f"disc:n=200,seed={seed}") for seed in range(1, 21)]
    rows, summary = (
        pd.read_csv(tmp_path / "out" / name) for name in ("results.csv", "summary.csv")
    )
    assert (rows.edges.nunique() > 10, list(summary.runs)) == (True, [20] * 8)
    for _, line in summary.iterrows():
        p = line["param.p"]
        listens = 0.5 if "birthday" in line.problem else 1 - p
        expected = fmean(
            sum(g * (1 - (1 - p * listens * (1 - p) ** (g - 1)) ** 100) for _, g in graph.degree)
            / (2 * graph.number_of_edges())
            for graph in graphs
        )
        # Four standard errors of the coin flips: 40,000 links, in groups that share a sender.
        assert line["metric.found_mean"] == pytest.approx(expected, abs=0.015)
        assert line["metric.found_low"] < expected < line["metric.found_high"]


def test_a_study_takes_functions_graphs_and_inputs_and_notices_their_change(tmp_path, warm):
    def study(factor=2, size=3):
        async def scaled(device, k: int = 1):
            return factor * k * (device.input or 0)

        total = Scenario(
            scaled, measure=lambda graph, result: {"sum": sum(result.outputs.values())}
        )
        problems = [total, scaled, partial(discovery.aloha, slots=5)]
        return {"problem": problems, "graphs": nx.path_graph(size), "inputs": {0: 10, 1: 1}} | {
            "params": {"k": [1, 3]}
        }

    rows = sweep(study(), tmp_path, workers=1)
    assert [(row["problem"], row.get("metric.sum"), row["rounds"]) for row in rows] == [
        ("scaled", 22, 0),
        ("scaled", 66, 0),
        ("scaled 2", None, 0),
        ("scaled 2", None, 0),
        ("aloha", None, 5),
    ]
    assert sweep(study(), tmp_path) == rows
    for changed in (study(factor=5), study(size=4)):
        with pytest.raises(InputError, match="has changed"):
            sweep(changed, tmp_path)


@pytest.mark.slow
def test_a_study_grows_and_is_redrawn_without_running_anything_twice(tmp_path, warm):
    study = {"problem": discovery.discovery, "graphs": "disc", "sizes": [9], "vary_graphs": True}
    sweep(study, tmp_path, workers=1)
    first = stored(tmp_path)
    study |= {"sizes": [9, 12], "seeds": 2, "params": {"p": [0.1, 0.3]}}  # 0.1 is the default
    rows = sweep(study, tmp_path, workers=1)
    grown = stored(tmp_path)
    assert (len(rows), len(grown), grown.items() >= first.items()) == (8, 8, True)
    last = run(discovery.discovery, rows[-1]["graph"], seed=2, p=0.3)
    assert (rows[-1]["graph"], rows[-1]["metric.found"]) == (
        "disc:n=12,seed=2",
        last.metrics["found"],
    )
    plot = {"name": "a", "x": "rounds", "y": "metric.found", "xscale": "log"}
    assert sweep(study | {"plots": [plot]}, tmp_path) == rows
    assert (stored(tmp_path), (tmp_path / "a.png").exists()) == (grown, True)
    with pytest.raises(InputError, match=r"did you mean 'metric\.found'"):
        sweep(study | {"plots": [plot | {"y": "metric.fund"}]}, tmp_path)
    with pytest.raises(InputError, match="can only grow"):
        sweep(study | {"seeds": 1}, tmp_path)


def test_runs_that_nothing_checked_have_no_failure_rate(write, tmp_path, warm):
    write("p.py", "async def program(device): return await device.listen()")
    study = write(
        "s.toml", 'problem = ["p.py", "sr"]\ngraphs = "path:n=2"\nloss = [0, 1]\nseeds = 2'
    )
    status, out, _ = radionet("sweep", study, "--out", tmp_path / "out", "--workers", 1)
    assert (status, "8 runs: 2 correct, 2 failed, 4 not checked" in out) == (1, True)
    assert "first failure, of sr, path:n=2, loss = 1: device" in out
    assert "Repeat it: radionet run sr path:n=2 " in out
    rates = pd.read_csv(tmp_path / "out/summary.csv").failure_rate
    assert list(rates.fillna(-1)) == [-1, -1, 0, 1]


@pytest.mark.slow
def test_nothing_else_mixes_into_a_sweeps_folder(study, tmp_path, warm):
    study.write_text(study.read_text().replace("12", "1"))
    out = tmp_path / "out"
    sweep(study, out)
    before = stored(out)
    for name, addition, message in [
        ("data/net.txt", "c d\n", "net.txt has changed"),
        ("mine.py", "x = 1\n", "mine.py has changed"),
        ("beside.py", "FACTOR = 4\n", "beside.py has changed"),
        ("s.toml", "\nloss = 0.5", "different study"),
        ("s.toml", "\ntime_limit = 5", "time_limit has changed"),
    ]:
        file = study.parent / name
        original = file.read_text()
        file.write_text(original + addition)
        with pytest.raises(InputError, match=message):
            sweep(study, out)
        file.write_text(original)
    moved = shutil.copytree(study.parent, tmp_path / "moved")
    sweep(moved / "s.toml", out)
    assert stored(out) == before
    (out / "study.json").write_text('{"format_version": 3}')
    with pytest.raises(InputError, match="upgrade"):
        sweep(study, out)
    (out / "study.json").unlink()
    with pytest.raises(InputError, match="no sweep"):
        sweep(study, out)


def test_a_folder_of_format_1_opens_whole(tmp_path, warm):
    out = shutil.copytree(ROOT / "tests/stored/sweep-1", tmp_path / "out")
    before = stored(out)
    rows = sweep({"problem": "diameter", "graphs": ["path:n=3"], "seeds": 2}, out)
    assert [row["answer"] for row in rows] == [2, 2]
    assert stored(out) == before


def test_so_does_one_with_parameters_metrics_and_drawn_graphs(tmp_path, warm):
    out = shutil.copytree(ROOT / "tests/stored/sweep-1-from-0.2.0", tmp_path / "out")
    before = stored(out)
    study = {"problem": "discovery", "graphs": ["disc:n=6"], "seeds": 2, "vary_graphs": True}
    rows = sweep(study | {"radio": "cc2420", "params": {"slots": [5]}}, out)
    assert all(
        row["param.slots"] == 5 and row["joules_max"] > 0 <= row["metric.found"] for row in rows
    )
    assert (len(rows), stored(out)) == (2, before)


@pytest.mark.filterwarnings("ignore:.* since changed")
def test_so_does_one_with_models_and_the_versions_of_its_libraries(tmp_path, warm):
    out = shutil.copytree(ROOT / "tests/stored/sweep-1-from-0.3.0", tmp_path / "out")
    before = stored(out)
    study = {"problem": "independent-set", "graphs": "path:n=2", "radio": "cc2420"}
    rows = sweep(study | {"model": ["beep", "local"]}, out)
    assert ([row["model"] for row in rows], stored(out)) == (["beep", "local"], before)


@pytest.mark.filterwarnings("ignore:.* since changed")
def test_a_folder_of_format_2_opens_whole_with_its_records(tmp_path, warm):
    out = shutil.copytree(ROOT / "tests/stored/sweep-2", tmp_path / "out")
    before = stored(out)
    study = {"problem": "collect", "graphs": "path:n=2", "seeds": 2, "duration": 300}
    rows = sweep(study | {"battery": 60, "mains": "0", "params": {"period": 50}}, out)
    assert ([row["record.latency.mean"] for row in rows], stored(out)) == ([15, 17], before)


@pytest.mark.slow
def test_built_in_protocols_of_two_versions_are_never_pooled(write, tmp_path, warm):
    write("own.py", "async def program(device): await device.listen()")
    write("uses.py", "from radionet.protocols import elect_leader as program")
    problems = 'problem = ["diameter", "own.py", "uses.py"]\n'
    study = write("s.toml", problems + 'graphs = ["path"]\nsizes = [3, 4]\nseeds = 2')
    out = tmp_path / "out"
    sweep(study, out)
    for path in (out / "runs").iterdir():
        row = json.loads(path.read_text())
        if row["seed"] == 1:
            del row["uses_built_ins"]
            path.write_text(json.dumps(row | {"radionet_version": "0.1.0"}))
    assert len(sweep(study, out)) == 12
    summary, fits = (pd.read_csv(out / name) for name in ("summary.csv", "fits.csv"))
    assert dict(summary.groupby("problem").runs.max()) == {"diameter": 1, "own.py": 2, "uses.py": 1}
    assert dict(fits.groupby("problem").size()) == {"diameter": 4, "own.py": 2, "uses.py": 4}


def test_inputs_may_be_written_out_as_json(write, tmp_path, warm):
    program = write("p.py", "async def program(device): return device.input")
    study = {"problem": program, "graphs": "path:n=1", "inputs": ['{"0": 4}', '{"0": 5}']}
    assert [row["answer"] for row in sweep(study, tmp_path / "out")] == [4, 5]
