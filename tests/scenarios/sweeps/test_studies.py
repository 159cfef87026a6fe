"""What a study multiplies out to, and what comes of its rows."""

import csv
import io

import numpy as np
import pytest
from scipy.stats import binomtest

from radionet.scenarios.sweeps.curves import curves, overtaking, panels
from radionet.scenarios.sweeps.study import read_study
from radionet.scenarios.sweeps.tables import failure_interval, to_csv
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
    runs = read_study(study).runs
    assert len(runs) == (1 + 2) * 5 * 3 * 2
    assert {run.crash for run in runs} == {(), ("0@5",), ("0@5", "1@9")}
    assert "hubs:n=30,seed=2" in {run.graph for run in runs}


def test_the_shipped_study_is_valid():
    assert {"lean", "gather"} <= {
        run.variant for run in read_study(ROOT / "scenarios/saving.toml").runs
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
        (BASE + "jam = 'x'", "the key jam: the graph has no node 'x'"),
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


def test_exponents_and_the_crossing_of_known_curves():
    rows = [
        {
            "problem": "p",
            "graph": f"hubs:n={n}",
            "n": n,
            "variant": name,
            "status": "correct",
            "e": e,
        }
        for n in (10, 1000, 10_000)
        for name, e in (("lean", 10 * np.sqrt(n)), ("gather", n))
    ]
    other = rows[0] | {"graph": "mine.gml"}
    lean, gather = curves(panels([*rows, other])["p", "hubs"], "e")
    assert (lean.exponent, gather.exponent) == pytest.approx((0.5, 1))
    assert overtaking(lean, gather) == pytest.approx((100, 100, True))
    assert overtaking(gather, lean) is None
