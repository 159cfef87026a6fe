"""Stored rows are tried again before they are reused, and a change has two ways out."""

import json
import os
import shlex
import subprocess
import sys

import pandas as pd
import pytest

from radionet.scenarios import InputError, sweep
from radionet.scenarios.sweeps import repeats
from radionet.scenarios.sweeps import sweep as sweeping
from support.running import radionet
from support.sweeps import answers, stored

READS = """\
from pathlib import Path
K = int(Path(__file__).with_name("k.txt").read_text())
async def program(device): return K
"""


@pytest.fixture
def reader(write, warm):
    write("k.txt", "3")
    return {"problem": write("p.py", READS)}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*.*")}


def test_a_changed_data_file_is_refused_and_the_folder_stays_as_it_was(reader, write, tmp_path):
    out = tmp_path / "out"
    assert answers(reader, out) == [3]
    before = contents(out)
    write("k.txt", "50")
    with pytest.raises(InputError, match=r"(?s)answer was 3, and is now 50.*--redo.*--keep"):
        answers(reader | {"seeds": 2}, out)
    assert contents(out) == before


def test_so_is_one_that_shows_only_in_the_devices_outputs(reader, write, tmp_path):
    write("p.py", READS.replace("return K", "return K * device.id"))
    assert answers(reader, tmp_path / "out") == [None]
    write("k.txt", "50")
    with pytest.raises(InputError, match="outputs, costs or records"):
        answers(reader, tmp_path / "out")


def test_redo_moves_the_old_rows_aside_where_they_are_still_a_sweep(reader, write, tmp_path):
    answers(reader | {"seeds": 2}, out := tmp_path / "out")
    before = contents(out)
    write("k.txt", "50")
    assert answers(reader, out, redo=True) == answers(reader, out) == [50]
    assert answers(reader, out, redo=True) == [50]
    assert (contents(out / "old-1"), len(stored(out / "old-2"))) == (before, 1)
    write("k.txt", "3")
    assert answers(reader | {"seeds": 2}, out / "old-1") == [3, 3]
    with pytest.raises(InputError, match="give one"):
        answers(reader, out, redo=True, keep=True)


@pytest.mark.slow
def test_an_interrupted_redo_goes_on_where_it_was(reader, tmp_path):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    study, out = reader | {"graphs": "path:n=2", "seeds": 2}, tmp_path / "out"
    sweep(study, out)
    voice = sweeping.Voice(print, progress=interrupt)
    with pytest.raises(KeyboardInterrupt):
        sweeping.run_sweep(study, out, voice, 1, None, redo=True, keep=False)
    first = stored(out)
    assert len(sweep(study, out, redo=True)) == 2
    assert stored(out).items() > first.items() and not (out / "old-2").exists()


@pytest.mark.parametrize(
    ("file", "text"),
    [("k.txt", "50"), pytest.param("p.py", READS + "K = 50", marks=pytest.mark.slow)],
)
def test_keep_takes_the_users_word_once_and_the_results_say_so(reader, write, tmp_path, file, text):
    study = write("s.toml", 'problem = "p.py"\ngraphs = "path:n=2"')
    command = ("sweep", study, "--out", out := tmp_path / "out")
    assert "kept_despite" not in sweep(study, out, keep=True)[0]
    write(file, text)
    assert radionet(*command).status == 2
    for flags in (["--keep"], []):
        status, said, _ = radionet(*command, *flags)
        assert (status, "1 run kept on your word" in said) == (0, True)
    rows = sweep(write("s.toml", study.read_text() + "\nseeds = 2"), out)
    assert [(row["answer"], "kept_despite" in row) for row in rows] == [(3, True), (50, False)]
    assert "has changed" in pd.read_csv(out / "results.csv").kept_despite[0]
    assert list(pd.read_csv(out / "summary.csv").kept) == [1]
    write(file, text.replace("50", "51"))
    assert radionet(*command).status == 2


def test_a_kept_row_still_shows_the_next_change(reader, write, tmp_path):
    answers(reader, out := tmp_path / "out")
    write("p.py", READS + "K += 1")
    assert answers(reader, out, keep=True) == [3]
    write("k.txt", "50")
    with pytest.raises(InputError, match="answer was 4, and is now 51"):
        answers(reader, out)


@pytest.mark.slow
def test_keep_takes_an_edited_value_for_the_one_that_was_stored(tmp_path, warm):
    async def program(device, rule=None):
        return rule()

    answers({"problem": program, "params": {"rule": lambda: 1}}, tmp_path)
    edited = {"problem": program, "params": {"rule": lambda: 2}}
    with pytest.raises(InputError, match="different study"):
        answers(edited, tmp_path)
    assert answers(edited, tmp_path, keep=True) == answers(edited, tmp_path) == [1]


def test_one_run_of_each_setting_is_tried_while_there_is_time(write, tmp_path, warm):
    log = tmp_path / "log"
    write(
        "p.py", f"async def program(d):\n    with open({str(log)!r}, 'a') as f: f.write(str(d.n))"
    )
    study = write("s.toml", 'problem = "p.py"\ngraphs = "path"\nsizes = [1, 2, 3]\nseeds = 2')
    sweep(study, out := tmp_path / "out")
    for path in stored(out):
        row = json.loads(path.read_text())
        seconds = {1: 2, 2: repeats.SECONDS + 1, 3: 1}[row["n"]]
        path.write_text(json.dumps(row | {"wall_time": seconds}))
    log.unlink()
    assert "tried 2 of their 3 settings again" in radionet("sweep", study, "--out", out).err
    assert log.read_text() == "3331"


@pytest.mark.parametrize(
    "draw",
    [
        pytest.param("os.urandom(9)", marks=pytest.mark.slow),
        pytest.param("random.random()", marks=pytest.mark.slow),
        "numpy.random.random()",
    ],
)
def test_a_program_that_does_not_repeat_is_spared(write, tmp_path, warm, draw):
    source = f"import os, random, numpy.random\nK = str({draw})\nasync def program(d): return K"
    study = {"problem": write("p.py", source), "seeds": 5}
    first = answers(study, tmp_path / "out")
    with pytest.warns(UserWarning, match="does not repeat"):
        assert answers(study, tmp_path / "out") == first
    assert len(set(first)) == 5


@pytest.mark.filterwarnings("ignore:.*global random")
@pytest.mark.slow
def test_so_is_one_whose_global_random_seldom_shows(write, tmp_path, warm):
    program = write("p.py", "import random\nasync def program(d): return random.random() < 1e-9")
    answers({"problem": program}, out := tmp_path / "out")
    (path,) = stored(out)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"answer": True}))
    with pytest.warns(UserWarning, match="does not repeat"):
        assert answers({"problem": program}, out) == [True]


@pytest.mark.slow
@pytest.mark.exhaustive
def test_so_is_one_that_walks_through_a_set_of_strings(write, tmp_path, monkeypatch, no_plots):
    study = {"problem": write("p.py", "async def program(d): return ''.join({*'abcdefghij'})")}
    monkeypatch.setenv("PYTHONHASHSEED", "77")
    first = answers(study, tmp_path / "out")
    monkeypatch.delenv("PYTHONHASHSEED")
    with pytest.warns(UserWarning, match="does not repeat"):
        assert answers(study, tmp_path / "out") == first


UNCHANGED = """\
import sys, networkx, helper
from radionet.scenarios import sweep
from radionet.scenarios.sweeps import sweep as sweeping
sweeping.default_plots = lambda rows, asked: []

async def program(device):
    return helper.Box(device.n).item

whole = networkx.relabel_nodes(networkx.path_graph(40), "node {}".format)
part = whole.subgraph(f"node {number}" for number in range(12))
study = {"problem": program, "graphs": part, "inputs": dict.fromkeys(part, 1)}
print([row["answer"] for row in sweep(study, "out")])
"""
GENERIC = """\
import typing
T = typing.TypeVar("T")
class Box(typing.Generic[T]):
    def __init__(self, item: T): self.item = item
"""


@pytest.mark.slow
def test_a_type_variable_and_a_subgraph_of_strings_are_no_change(write, tmp_path):
    write("helper.py", GENERIC)
    for hash_seed in "12":
        settings = {"cwd": tmp_path, "env": os.environ | {"PYTHONHASHSEED": hash_seed}}
        command = [sys.executable, write("study.py", UNCHANGED)]
        done = subprocess.run(command, capture_output=True, text=True, **settings)
        assert (done.stdout, done.stderr) == ("[12]\n", "")


def test_a_failed_row_has_the_command_that_repeats_it(write, tmp_path, warm):
    source = "import enum\nclass Level(enum.Enum): HIGH = 'high'\n"
    source += "async def program(d, level: Level, k=0): return 1 // (k * d.rng.randrange(2))"
    write("my study/p.py", source), write("my study/net.txt", "a b\n")
    text = 'problem = "p.py"\ngraphs = "net.txt"\nseeds = 8\n[params]\nlevel = "high"\nk = 1'
    rows = sweep(write("my study/s.toml", text), tmp_path / "out")
    assert {(row["status"], "command" in row) for row in rows} == {
        ("failed", True),
        ("unchecked", False),
    }
    row = [row for row in rows if "command" in row][-1]
    status, out, _ = radionet(*shlex.split(row["command"])[1:], "--json")
    result = json.loads(out)
    assert (status, result["seed"]) == (1, row["seed"])
    assert row["error"].endswith(result["failure"]["message"])


def test_a_command_gives_the_very_value_or_is_left_out(write, tmp_path, warm):
    program = write("p.py", "async def program(d, x=None): raise ValueError(repr(x))")
    study = {"problem": program, "graphs": "path:n=1", "params": {"x": ["2", [2], (2,)]}}
    *rows, last = sweep(study, tmp_path / "out")
    for row in rows:
        result = json.loads(radionet(*shlex.split(row["command"])[1:], "--json").out)
        assert row["error"].endswith(result["failure"]["message"])
    assert "command" not in last
