"""Short runs share a process, and each is still what it would be alone."""

import os
import pickle
from random import Random

import pytest

from radionet.scenarios import Scenario, sweep
from radionet.scenarios.common.errors import LateInputError
from radionet.scenarios.sweeps import worker
from radionet.scenarios.sweeps.packing import pack
from radionet.scenarios.sweeps.study import read_study
from radionet.scenarios.sweeps.trials import Batch
from support.sweeps import answers, stored

ONE = {"graphs": "path:n=1", "seeds": 8}
COUNTS = (
    "import helper\nown = []\nasync def program(d):\n    own.append(1); helper.seen.append(1)\n"
)


def batch_of(study):
    """What one process makes of all the runs."""
    work = pack(read_study(ONE | study))
    bundles = {name: work.bundles[file] for name, file in work.jobs[0].files.items()}
    trials = worker.Worker().do(Batch(work.jobs, work.folder, work.time_limit), bundles)
    return [trial.outcome["answer"] for trial in trials]


@pytest.fixture(autouse=True)
def _warm(warm):
    pass


def test_a_batch_loads_the_users_modules_afresh_for_each_run(write):
    write("helper.py", "seen = []")
    found = batch_of({"problem": write("p.py", COUNTS + "    return len(own + helper.seen)")})
    assert found[1:] and set(found) == {2}


def test_and_an_installed_program(write, tmp_path):
    home = write("site-packages/installed.py", "seen = []").parent
    source = f"import sys\nsys.path.append({str(home)!r})\nfrom installed import seen\n"
    source += "async def program(d): return seen.append(1) or len(seen)"
    found = batch_of({"problem": write("p.py", source)})
    assert found[1:] and set(found) == {1}


def test_and_a_studys_objects():
    class Shared:
        pass

    async def program(device):
        Shared.count = getattr(Shared, "count", 0) + 1
        return Shared.count + device.input

    def check(graph, result, marks):
        marks.append(1)
        graph.graph["marks"] = graph.graph.get("marks", 0) + 1
        return len(marks) + graph.graph["marks"]

    scenario = Scenario(
        program,
        answer=lambda graph, result, marks: result.outputs["0"] + check(graph, result, marks),
    )
    found = batch_of({"problem": scenario, "inputs": {0: 10}, "params": {"marks": [[]]}})
    assert found[1:] and set(found) == {13}


def test_a_program_that_patches_a_library_gets_a_process_for_each_run(write, tmp_path):
    source = "import math\nmath.runs = getattr(math, 'runs', 0) + 1\n"
    study = {"problem": write("p.py", source + "async def program(d): return math.runs")}
    assert batch_of(study) == []
    assert answers(study | ONE, tmp_path / "out") == [1] * 8


def test_short_runs_share_their_processes(tmp_path, interpreter, monkeypatch):
    calls, call = [], interpreter.load_and_call
    monkeypatch.setattr(interpreter, "load_and_call", lambda *each: calls.append(1) or call(*each))
    assert len(answers({"problem": "sr", "seeds": 60}, tmp_path)) == len(stored(tmp_path)) == 60
    assert len(calls) < 30


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ending", "status"),
    [("os._exit(3)", "crashed"), ("time.sleep(1.5)", "timeout"), ("time.sleep(99)", "timeout")],
)
@pytest.mark.filterwarnings("ignore:.*time.sleep")
def test_one_run_that_hangs_or_dies_costs_its_batch_nothing(write, tmp_path, ending, status):
    source = "import os, time\nfrom radionet.scenarios import Scenario\n"
    source += f"async def program(d):\n    if d.input: {ending}\n"
    source += "def inputs(graph, rng): return {0: rng.random() == SIXTH}\n"
    source += "SIXTH = __import__('random').Random('roles 6').random()\n"
    study = {"problem": write("p.py", source + "s = Scenario(program, inputs=inputs)")}
    rows = sweep(study | ONE | {"time_limit": 1}, tmp_path / "out")
    assert [row["status"] for row in rows] == ["unchecked"] * 5 + [status] + ["unchecked"] * 2


@pytest.mark.parametrize(
    "ending", ["import gone", pytest.param("os._exit(3)", marks=pytest.mark.slow)]
)
def test_what_loads_here_and_not_in_a_worker_stops_the_sweep(write, tmp_path, ending):
    source = f"import os\nif os.getpid() != {os.getpid()}: {ending}\n"
    study = ONE | {"problem": write("p.py", source + "async def program(d): pass")}
    with pytest.raises(LateInputError, match="a worker cannot load"):
        sweep(study, tmp_path / "out")
    assert not stored(tmp_path / "out")


@pytest.mark.slow
def test_inputs_that_fail_for_one_seed_are_no_failure_of_the_protocol(tmp_path):
    async def program(device):
        pass

    def inputs(graph, rng):
        return {0: 1 // (rng.random() != second)}

    second = Random("roles 2").random()
    rows = sweep(ONE | {"problem": Scenario(program, inputs=inputs), "seeds": 2}, tmp_path)
    assert [(row["status"], row["correct"]) for row in rows] == [
        ("unchecked", None),
        ("error", None),
    ]
    assert "ZeroDivisionError" in rows[1]["error"]


def test_a_batch_holds_its_paths_as_text_and_runs_without_the_clients_folder(write):
    write("deep/helper.py", "seen = []"), write("deep/p.py", COUNTS + "    return d.n")
    write("net.txt", "a b")
    work = pack(read_study(write("s.toml", 'problem = "deep/p.py"\ngraphs = "net.txt"')))
    batch = Batch(work.jobs, "C:/Users/a/study", None)
    assert b"pathlib" not in pickle.dumps((batch, work.bundles, work.folder))
    bundles = {name: work.bundles[file] for name, file in work.jobs[0].files.items()}
    (trial,) = worker.Worker().do(batch, bundles)
    assert (trial.outcome["answer"], trial.sources["files"]["deep/helper.py"]) == (
        2,
        work.digests["deep/helper.py"],
    )
