"""Real sweeps: on local processes and a Dask cluster, whole and killed."""

import csv
import json
import os
import shutil
import signal
import socket
import sys
import time
from functools import partial

import pytest

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.common.errors import LateInputError
from radionet.scenarios.sweeps import executors
from radionet.scenarios.sweeps.sources import changed
from support.running import COMMAND, radionet, wait_until
from support.sweeps import cluster, stored

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def rows_of(folder):
    with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
        return [row | {"wall_time": None} for row in csv.DictReader(file)]


@pytest.mark.slow
def test_rows_are_those_of_single_runs_whatever_the_workers(tmp_path):
    study = {"problem": "diameter", "graphs": ["star"], "sizes": [9, 40], "seeds": [3, 4]}
    study["variants"] = ["lean", "gather"]
    rows = sweep(study, tmp_path / "two", workers=2)
    assert len(rows) == 8
    for row in rows:
        alone = run("diameter", row["graph"], variant=row["variant"], seed=row["seed"])
        assert (row["correct"], row["rounds"], row["energy_max"]) == (
            True,
            alone.rounds,
            alone.energy.max,
        )
    sweep(study, tmp_path / "one", workers=1)
    assert rows_of(tmp_path / "one") == rows_of(tmp_path / "two")
    for name in ("summary.csv", "fits.csv", "energy.svg", "rounds.pdf"):
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()


@pytest.mark.slow
def test_a_run_that_fails_hangs_or_dies_is_a_row_and_the_rest_go_on(write, tmp_path):
    write(
        "p.py",
        "import os\nasync def program(device):\n"
        "    while device.n == 2: pass\n"
        "    if device.n == 3: os._exit(9)\n"
        "    return '=cmd' * (4 // (device.n - 4))\n",
    )
    path = write("s.toml", 'problem="p.py"\ngraphs=["path"]\nsizes=[2,3,4,8]\ntime_limit=2')
    status, out, _ = radionet("sweep", path, "--out", tmp_path / "out")
    rows = rows_of(tmp_path / "out")
    assert [row["status"] for row in rows] == ["timeout", "crashed", "failed", "unchecked"]
    assert rows[3]["answer"] == "'=cmd"
    assert (status, "4 runs: 3 failed, 1 not checked" in out) == (1, True)


@posix
@pytest.mark.parametrize(
    "ending", ["SIGKILL", pytest.param("SIGINT", marks=pytest.mark.exhaustive)]
)
@pytest.mark.slow
def test_a_killed_sweep_resumes_with_none_lost_and_none_twice(study, tmp_path, start, ending):
    out, ended = tmp_path / "out", tmp_path / "ended"
    process = start([*COMMAND, "sweep", study, "--out", out, "--workers", "1"])
    wait_until(lambda: len(stored(out)) >= 2)
    with pytest.raises(InputError, match="another sweep"):
        sweep(study, out)
    process.send_signal(getattr(signal, ending))
    assert process.wait(60) == (130 if ending == "SIGINT" else -9)
    before = stored(out)
    time.sleep(0.5)  # any run that outlived the sweep would end now
    assert len(ended.read_text().split()) <= len(before) + 1 < 12
    ended.unlink()
    sweep(study, out, workers=2)
    assert len(ended.read_text().split()) == 12 - len(before) + 1  # which is tried again
    assert stored(out).items() >= before.items()
    sweep(study, tmp_path / "whole", workers=2)
    assert rows_of(out) == rows_of(tmp_path / "whole")
    assert {row["answer"] for row in rows_of(out)} == {"3"}


@pytest.mark.slow
def test_an_unreachable_scheduler_is_a_clear_error(study, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = radionet("sweep", study, "--out", tmp_path / "out", "--scheduler", address)
    assert (status, f"cannot reach a Dask scheduler at {address}" in err) == (2, True)


@posix
@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_rows_of_a_local_sweep(study, tmp_path, start):
    out = tmp_path / "out"
    sweep(study, tmp_path / "local", workers=2)
    with cluster(tmp_path, workers=2) as (address, workers):
        sweeping = start([*COMMAND, "sweep", study, "--out", out, "--scheduler", address])
        wait_until(lambda: len(stored(out)) >= 2)
        shutil.rmtree(study.parent)  # so the workers cannot be reading the study's files
        workers[0].kill()
        assert len(stored(out)) < 12
        assert sweeping.wait(90) == 0
    assert rows_of(out) == rows_of(tmp_path / "local")


LATE = "async def program(device):\n    import {0}\n    return {0}.K\n"
NEEDS = {
    "at the top": "import {0}\n" + LATE,
    "in the program": LATE,
    "with a fallback": "try: from {0} import K\nexcept ImportError: K = 0\n"
    "async def program(device): return K",
}


@pytest.mark.slow
@pytest.mark.parametrize("where", NEEDS)
@pytest.mark.parametrize("folder", ["site-packages", "helpers"])
def test_a_worker_that_lacks_a_module_stops_the_sweep_and_nothing_is_stored(
    dask, write, tmp_path, monkeypatch, no_plots, folder, where
):
    monkeypatch.syspath_prepend(write(f"{folder}/only_here.py", "K = 5").parent)
    write("p.py", NEEDS[where].format("only_here"))
    study, out = write("s.toml", 'problem = "p.py"\ngraphs = "path:n=2"\nseeds = 9'), tmp_path / "o"
    status, _, err = radionet("sweep", study, "--out", out, "--scheduler", dask.address)
    sys.modules.pop("only_here", None)
    assert (status, "only_here" in err, stored(out)) == (3, True, {}), err


@pytest.mark.slow
def test_so_does_one_with_another_python(dask, tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "installation", lambda: "radionet 0.4.0 on Python 3.99")
    with pytest.raises(LateInputError, match=r"a worker has .* this machine .* Python 3\.99"):
        sweep({"problem": "sr", "graphs": "path:n=2"}, tmp_path, scheduler=dask.address)
    assert not stored(tmp_path)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
def test_what_only_the_workers_have_is_no_change_until_a_run_differs(
    dask, write, tmp_path, monkeypatch, no_plots
):
    for home, version in ((dask.folder, 2), (tmp_path, 1)):
        write(home / "site-packages/both.py", f"K = {version}")
        write(home / f"site-packages/both-{version}.dist-info/METADATA", f"Version: {version}\n")
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    helper = write(dask.folder / "only_there.py", "K = 10")
    source = "async def program(d):\n    import both, only_there\n    return both.K + only_there.K"
    study = {"problem": write("p.py", source), "graphs": "path:n=2"}
    resume = partial(sweep, study, tmp_path / "out", scheduler=dask.address)
    assert resume()[0]["answer"] == 12
    helper.rename(tmp_path / "elsewhere.py")  # as this machine sees it
    assert not list(changed(json.loads((tmp_path / "out/study.json").read_text()), tmp_path))
    helper.write_text("K = 10")
    assert resume()[0]["answer"] == 12
    write(dask.folder / "site-packages/both.py", "K = 30")
    with pytest.raises(InputError, match="answer was 12, and is now 40"):
        resume()


def test_a_run_that_kills_every_worker_is_not_stored_and_the_others_go_on(
    tmp_path, monkeypatch, warm
):
    def result(self, future):
        if future.result()[0].outcome["answer"] == 3:
            raise executors.WorkersDied("every worker died")
        return future.result()

    async def program(device):
        return device.n

    monkeypatch.setattr(executors.Local, "_result", result)
    with pytest.raises(LateInputError, match="every worker died"):
        sweep({"problem": program, "graphs": "path", "sizes": [2, 3, 4]}, tmp_path)
    assert [row["answer"] for row in rows_of(tmp_path)] == ["2", "4"]
