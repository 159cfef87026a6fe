"""A sweep never hands back a row that its study would no longer give."""

import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib import invalidate_caches

import pandas as pd
import pytest

from radionet.scenarios import InputError, sweep
from support.graphs import ROOT
from support.running import radionet
from support.sweeps import answers, stored

pytestmark = pytest.mark.usefixtures("no_plots")
ON = {"graphs": "path:n=2"}


class Rule:
    def __init__(self, k):
        self.k = k

    def __call__(self):
        return self.k


@dataclass
class Named:
    k: int

    def __call__(self):
        return self.k


async def ruled(device, rule=Named(7)):  # noqa: B008
    return rule()


def test_values_that_read_the_same_are_runs_and_settings_of_their_own(tmp_path, warm):
    def study(*rules):
        return {"problem": ruled, "params": {"rule": list(rules)}}

    assert answers({"problem": ruled}, tmp_path) == [7]
    rules = [Rule(1), Rule(2), lambda: 3, lambda: 4, Named(7)]
    assert answers(study(*rules, Rule(1)), tmp_path) == [1, 2, 3, 4, 7]
    before, summary = stored(tmp_path), pd.read_csv(tmp_path / "summary.csv")
    assert (len(before), list(summary.runs)) == (5, [1] * 5)
    assert summary["param.rule"][1] == "#2 {'k': 2}"
    assert (answers(study(*rules[::-1]), tmp_path), stored(tmp_path)) == ([7, 4, 3, 2, 1], before)
    with pytest.raises(InputError, match="different study"):
        answers(study(Rule(9), *rules[1:]), tmp_path)


@pytest.mark.slow
def test_a_helper_that_a_run_loads_from_anywhere_is_watched(write, tmp_path, monkeypatch):
    async def program(device):
        import late_helper

        return late_helper.K

    helper, out = write("one/late_helper.py", "K = 1"), tmp_path / "out"
    monkeypatch.syspath_prepend(helper.parent)
    assert answers({"problem": program}, out) == answers({"problem": program}, out) == [1]
    helper.write_text("K = 2")
    with pytest.raises(InputError, match=r"one.late_helper\.py has changed"):
        answers({"problem": program}, out)
    helper.write_text("K = 1")
    monkeypatch.syspath_prepend(write("two/late_helper.py", "K = 3").parent)
    with pytest.raises(InputError, match=r"two.late_helper\.py has changed"):
        answers({"problem": program}, out)


def test_a_module_that_is_imported_by_its_name_is_found_and_watched(write, tmp_path, warm):
    source = "from importlib import import_module\nasync def program(device, k=1):  # unused\n"
    source += "    return import_module('helper').K + import_module(f'rule_{k}').K"
    study, out = {"problem": write("p.py", source)}, tmp_path / "out"
    files = [write(f"{name}.py", "K = 2\n") for name in ("unused", "helper", "rule_1")]
    assert answers(study, out) == [4]
    files[0].write_text("K = 5")
    assert answers(study, out) == [4]
    for file in files[1:]:
        file.write_text("K = 5")
        with pytest.raises(InputError, match=f"{file.name} has changed"):
            answers(study, out)
        file.write_text("K = 2\n")


def test_a_run_that_never_ended_counts_as_having_used_its_helpers(write, tmp_path, warm):
    program = write("p.py", "import os, helper\nasync def program(device): os._exit(helper.K)")
    write("helper.py", "K = 1")
    assert answers({"problem": program}, tmp_path / "out") == [None]
    write("helper.py", "K = 22")
    with pytest.raises(InputError, match=r"helper\.py has changed"):
        answers({"problem": program}, tmp_path / "out")


@pytest.mark.slow
def test_a_helper_that_is_edited_during_a_sweep_stops_it(write, tmp_path, monkeypatch):
    async def program(device):
        import edited_helper

        with open(edited_helper.__file__, "a") as file:
            file.write("# more\n")

    monkeypatch.syspath_prepend(write("edited_helper.py", "").parent)
    with pytest.raises(InputError, match="edited_helper"):
        answers({"problem": program}, tmp_path / "out")
    assert not stored(tmp_path / "out")


@pytest.mark.slow
def test_another_version_of_a_library_is_warned_of_and_refused_if_a_run_differs(
    write, tmp_path, monkeypatch
):
    async def program(device):
        import some_library

        return some_library.K

    out, home = tmp_path / "out", write("site-packages/some_library.py", "K = 1").parent
    about = write("site-packages/some_library-1.dist-info/METADATA", "Version: 1\n")
    monkeypatch.syspath_prepend(home)
    assert answers({"problem": program}, out) == [1]
    record = json.loads((out / "study.json").read_text())
    record["libraries"]["numpy"] = "1.0"
    (out / "study.json").write_text(json.dumps(record))
    with pytest.warns(UserWarning, match=r"began with numpy 1\.0") as caught:
        assert answers({"problem": program}, out) == [1]
    assert caught[0].filename == answers.__code__.co_filename
    about.write_text("Version: 2\n")
    invalidate_caches()
    with pytest.warns(UserWarning, match="began with (some_library 1|numpy)") as caught:
        assert answers({"problem": program}, out) == [1]
    assert len(caught) == 2
    write("site-packages/some_library.py", "K = 22")
    with pytest.raises(InputError, match="answer was 1, and is now 22"):
        answers({"problem": program}, out)


def test_runs_whose_measure_raised_are_not_called_correct(write, tmp_path, warm):
    source = "from radionet.scenarios import Scenario\nasync def f(device): pass\n"
    write("p.py", source + "s = Scenario(f, check=lambda g, r: True, measure=lambda g, r: 1 / 0)")
    study = write("s.toml", 'problem = "p.py"\ngraphs = "path:n=2"\nseeds = 2')
    status, out, _ = radionet("sweep", study, "--out", tmp_path / "out", "--workers", 1)
    assert (status, "2 runs: 2 ended in an error." in out) == (3, True)


@pytest.mark.slow
def test_a_sweep_of_objects_from_0_2_0_resumes_and_redoes_what_it_cannot_tell_apart(tmp_path):
    out = shutil.copytree(ROOT / "tests/stored/sweep-1-of-objects", tmp_path / "out")
    before, command = stored(out), [sys.executable, out / "study.py", out]
    first, second = (subprocess.run(command, capture_output=True, text=True) for _ in range(2))
    assert first.stdout == second.stdout == "[1, 2, 3]\n"
    assert " or the problem ruled has changed" in first.stderr and not second.stderr
    assert stored(out).items() >= before.items() and (len(before), len(stored(out))) == (2, 4)


def test_a_function_and_the_built_in_of_its_name_never_share_a_row(tmp_path, warm):
    async def aloha(device):
        return "mine"

    assert sweep({"problem": aloha} | ON, tmp_path / "a")[0]["problem"] == "aloha"
    for problem in ("aloha", ["aloha", aloha]):
        with pytest.raises(InputError, match="the problem aloha has changed"):
            answers({"problem": problem}, tmp_path / "a")
    rows = sweep({"problem": [aloha, "aloha"]} | ON, tmp_path / "b")
    assert {row["problem"]: row["answer"] == "mine" for row in rows} == {
        "aloha 2": True,
        "aloha": False,
    }
    answers({"problem": "aloha"}, tmp_path / "c")
    with pytest.raises(InputError, match="the problem aloha has changed"):
        answers({"problem": aloha}, tmp_path / "c")
