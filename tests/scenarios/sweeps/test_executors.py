"""Real sweeps: on local processes and a Dask cluster, whole and killed."""

import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import pytest
from distributed import Client

from radionet.scenarios import InputError, run, sweep
from support.running import COMMAND, radionet, wait_until
from support.sweeps import stored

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
    assert len(ended.read_text().split()) == 12 - len(before)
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
def test_a_cluster_that_loses_a_worker_gives_the_rows_of_a_local_sweep(study, tmp_path):
    out, contact = tmp_path / "out", tmp_path / "scheduler.json"
    sweep(study, tmp_path / "local", workers=2)
    with ExitStack() as stack:

        def start(*command):
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        def address():
            with suppress(OSError, ValueError):
                return json.loads(contact.read_text())["address"]

        dask = (sys.executable, "-m", "dask")
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        start(*dask, "scheduler", *local, "--port", "0", "--scheduler-file", contact)
        wait_until(address)
        workers = [
            start(*dask, "worker", address(), *local, "--nthreads", "1", "--no-nanny")
            for _ in range(2)
        ]
        with Client(address()) as client:
            client.wait_for_workers(2, timeout=90)
        sweeping = start(*COMMAND, "sweep", study, "--out", out, "--scheduler", address())
        wait_until(lambda: len(stored(out)) >= 2)
        shutil.rmtree(study.parent)  # so the workers cannot be reading the study's files
        workers[0].kill()
        assert len(stored(out)) < 12
        assert sweeping.wait(90) == 0
    assert rows_of(out) == rows_of(tmp_path / "local")
