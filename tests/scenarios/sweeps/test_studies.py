"""What a study multiplies out to, and what comes of its rows."""

import csv
import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import binomtest, ttest_1samp

from radionet.scenarios.cli.sweep_view import show_sweep
from radionet.scenarios.common.tables import to_csv
from radionet.scenarios.sweeps.curves import overtaking, panels
from radionet.scenarios.sweeps.plot_specs import PlotSpec
from radionet.scenarios.sweeps.plots import draw_plot
from radionet.scenarios.sweeps.statistics import failure_interval, mean_of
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
        (BASE + "[params]\ngenus = [1, 'x']", "'genus' cannot be 'x'"),
        (BASE + "[[plots]]\nname = 'a'\ny = 'round'", "no column 'round': did you mean 'rounds'"),
        (BASE + "[[plots]]\nname = '../a'\ny = 'n'", "'name' of a plot cannot be '../a'"),
        (BASE + "[[plots]]\nname = 'a'\ny = 'n'\nxscal = 'log'", "did you mean 'xscale'"),
        (BASE + "seeds = ", "not TOML"),
        ('problem = "diameter"', "'graphs' is missing"),
        ('problem = "diameter"\ngraphs = ["path:n=3", "gone.gml"]', "no file"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(write, tmp_path, text, message):
    status, _, err = radionet("sweep", write("study.toml", text), "--out", tmp_path / "out")
    assert (status, message in err) == (2, True), err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@SUM(A1)", " =1", "\t=1"])
def test_text_cannot_act_as_a_formula(text):
    _, row = csv.reader(io.StringIO(to_csv([{"text": text, "number": -1}]).decode()))
    assert row[0].startswith("'")
    assert row[1] == "-1"


@pytest.mark.parametrize(("failures", "runs"), [(0, 5), (2, 9), (7, 7)])
def test_the_interval_is_the_exact_binomial_one(failures, runs):
    assert failure_interval(failures, runs) == pytest.approx(
        binomtest(failures, runs).proportion_ci()
    )


def test_terminal_escapes_are_spelled_out_in_a_table():
    assert to_csv([{"metric.\x1b": "a\x1b[2J"}]).decode().split() == [r"metric.\x1b", r"a\x1b[2J"]


def test_a_metrics_interval_is_students():
    values = [1.0, 4.0, 2.5, 7.0]
    found = mean_of([{"m": value} for value in values], "m")
    assert found == pytest.approx((3.625, *ttest_1samp(values, 0).confidence_interval()))


def row(n=10, variant="lean", correct=True, **more):
    return (
        {"problem": "p", "pool": f"hubs:n={n}", "n": n, "variant": variant}
        | {"correct": correct}
        | more
    )


def test_exponents_and_the_crossing_of_known_curves():
    rows = [
        row(n, name, e=e)
        for n in (10, 1000, 10_000)
        for name, e in (("lean", 10 * np.sqrt(n)), ("gather", n))
    ]
    plot = PlotSpec(name="a", y="e")
    hubs, files = panels([*rows, row(pool="mine.gml", e=1)], plot)
    lean, gather = hubs.curves
    assert (lean.exponent, gather.exponent, len(files.curves)) == pytest.approx((0.5, 1, 1))
    assert overtaking(lean, gather) == pytest.approx((100, 100, True))
    assert overtaking(gather, lean) is None
    assert overtaking(*panels([*rows, row(1000, correct=False, e=1)], plot)[0].curves) is None


def test_by_default_a_plot_is_against_what_varies_and_keeps_the_failures():
    rows = [
        row(variant=variant, loss=loss, correct=loss < limit, e=5)
        for variant in ("lean", "gather")
        for loss in (0.0, 0.5, 1.0)
        for limit in (0.2, 0.7)
    ]
    (panel,) = panels(rows, PlotSpec(name="a", y="e"))
    assert [curve.name for curve in panel.curves] == ["lean", "gather"]
    points = [(p.x, p.y and p.y.centre, p.failures) for p in panel.curves[0].points]
    assert points == [(0, 5, 0), (0.5, 5, 1), (1, None, 2)]


def test_a_plot_can_have_a_panel_for_each_value_of_a_column():
    rows = [row(n, problem=p, model=m, e=n) for n in (4, 8) for p in "ab" for m in ("cd", "local")]
    by_problem = panels(rows, PlotSpec(name="a", y="e", panels="problem"))
    assert [(panel.title[:4], len(panel.curves)) for panel in by_problem] == [
        ("a on", 2),
        ("b on", 2),
    ]
    by_model = panels(rows, PlotSpec(name="a", y="e", panels="model"))
    assert [panel.title.rpartition(", ")[2] for panel in by_model] == ["cd", "local"]


def test_settings_that_a_plot_does_not_name_are_never_pooled():
    rows = [row(e=p * q, **{"param.p": p, "param.q": q}) for p in (1, 2) for q in (3, 5)]
    (panel,) = panels(rows, PlotSpec(name="a", x="param.p", y="e", by="problem"))
    found = {curve.name: [point.y.centre for point in curve.points] for curve in panel.curves}
    assert found == {"p, q = 3": [3, 6], "p, q = 5": [5, 10]}
    (panel,) = panels(rows, PlotSpec(name="a", x="e", y="param.p", by="param.q"))
    assert [[point.x for point in curve.points] for curve in panel.curves] == [[3, 6], [5, 10]]


@pytest.mark.parametrize(("problem", "lines"), [("diameter", 1), ("sr", 0)])
def test_ticks_are_at_the_sizes_and_the_degree_squashes_nothing(problem, lines):
    rows = [
        row(n, problem=problem, energy_max=100 + n, max_degree=2 * n - 98) for n in (50, 100, 200)
    ]
    figure = Figure()
    draw_plot(rows, PlotSpec(name="a", y="energy_max"), figure)
    (axes,) = figure.axes
    assert list(axes.get_xticks()) == [50, 100, 200]
    assert axes.get_ylim()[0] > 100
    assert [line.get_label() for line in axes.lines].count("Δ") == lines


def test_a_mean_says_when_it_rests_on_only_some_of_the_runs(capsys):
    known = {"max_degree": 2, "radionet_version": "1", "status": "correct"}
    show_sweep([row(**known, **{"metric.delay": delay}) for delay in (3.0, None, 3.0)], "out")
    assert "3 ± 0 (2 runs)" in capsys.readouterr().out
