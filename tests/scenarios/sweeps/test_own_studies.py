"""Whole studies of a user's scenarios, from parameter to plot."""

import shutil
from functools import partial
from statistics import fmean

import networkx as nx
import pandas as pd
import pytest
from matplotlib.figure import Figure

from radionet.scenarios import InputError, Scenario, load_graph, run, sweep
from radionet.scenarios.sweeps import sweep as sweeping
from radionet.scenarios.sweeps.curves import panels
from radionet.scenarios.sweeps.plot_specs import PlotSpec
from radionet.scenarios.sweeps.plots import draw_plot
from support import discovery
from support.running import radionet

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


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])


def stored(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}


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


def test_a_study_takes_functions_graphs_and_inputs_and_notices_their_change(tmp_path, no_plots):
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
def test_a_study_grows_and_is_redrawn_without_running_anything_twice(tmp_path, no_plots):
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


def test_runs_that_nothing_checked_have_no_failure_rate(write, tmp_path, no_plots):
    write("p.py", "async def program(device): return await device.listen()")
    study = write(
        "s.toml", 'problem = ["p.py", "sr"]\ngraphs = "path:n=2"\nloss = [0, 1]\nseeds = 2'
    )
    status, out, _ = radionet("sweep", study, "--out", tmp_path / "out", "--workers", 1)
    assert (status, "8 runs: 2 correct, 2 failed, 4 not checked" in out) == (1, True)
    assert "first failure, of sr, path:n=2, loss = 1: device" in out
    rates = pd.read_csv(tmp_path / "out/summary.csv").failure_rate
    assert list(rates.fillna(-1)) == [-1, -1, 0, 1]


def test_a_setting_that_always_failed_is_drawn_below_the_data(tmp_path, no_plots):
    study = {"problem": "diameter", "graphs": "path:n=3", "loss": [0, 1], "seeds": 1}
    rows, figure = sweep(study, tmp_path, workers=1), Figure()
    draw_plot(rows, PlotSpec(name="energy", x="loss", y="energy_max"), figure)
    (axes,) = figure.axes
    marks = [line for line in axes.lines if len(line.get_xdata())]
    heights = {m.get_marker(): m.get_transform().transform(m.get_xydata())[0][1] for m in marks}
    assert heights["x"] < heights["o"] and "no value" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("graphs", "x"), [(["path:n=3", "path:n=4"], "max_degree"), (["a.edges", "b.edges"], "n")]
)
def test_different_graphs_share_no_point(write, tmp_path, no_plots, graphs, x):
    files = {"a.edges": "0 1\n1 2", "b.edges": "0 1\n1 2\n2 0"}
    graphs = [str(write(each, files[each])) if each in files else each for each in graphs]
    rows = sweep({"problem": "sr", "graphs": graphs, "seeds": 2}, tmp_path / "out", workers=1)
    (panel,) = panels(rows, PlotSpec(name="energy", x=x, y="energy_max"))
    (curve,) = panel.curves
    assert [point.runs for point in curve.points] == [2, 2]
    assert curve.exponent is None


def test_equal_curves_and_their_failures_hide_nothing_of_each_other(tmp_path, no_plots):
    async def program(device, k: int = 1):
        await device.listen()

    study = {"problem": program, "graphs": "path:n=2", "loss": [0, 0.5, 1], "seeds": 2}
    rows, figure = sweep(study | {"params": {"k": [1, 2]}}, tmp_path, workers=1), Figure()
    failed = {"status": "wrong", "correct": False}
    rows = [row | failed if row["loss"] * row["seed"] >= 1 else row for row in rows]
    draw_plot(rows, PlotSpec(name="energy", x="loss", y="energy_max"), figure)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    first, second = (line for line in axes.lines if "k = " in line.get_label())
    assert (second.get_ms() > first.get_ms(), second.get_mfc()) == (True, "none")
    one, other = (text.get_window_extent() for text in axes.texts if text.get_text() == "1/2")
    assert not one.overlaps(other)
    strip_top = axes.collections[0].get_paths()[0].vertices[:, 1].max()
    assert axes.transLimits.transform((0, min(axes.get_yticks())))[1] >= strip_top
