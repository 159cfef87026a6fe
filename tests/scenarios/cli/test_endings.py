"""A full disk, too little memory, and a fault of our own."""

import os
import subprocess
import sys

import pytest

from radionet.scenarios import run, sweep
from radionet.scenarios.sweeps import sweep as sweeping
from radionet.scenarios.topologies import limits
from support.running import COMMAND, linux, radionet

CHATTY = "async def program(d):\n for _ in range({}): d.log.info('x' * 99)\n return 42"


def limited(limit, size, *arguments):
    code = "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
    code += f"resource.setrlimit(resource.RLIMIT_{limit}, ({size}, {size})); {COMMAND[2]}"
    command = [sys.executable, "-B", "-c", code, *map(str, arguments)]
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, capture_output=True, text=True, timeout=120, env=env)


@linux
@pytest.mark.parametrize(
    ("size", "status", "file"), [(0, 2, "result.json"), (9999, 3, "devices.jsonl")]
)
@pytest.mark.slow
def test_a_disk_that_fills_names_the_file_shows_the_answer_and_allows_a_retry(
    write, tmp_path, size, status, file
):
    arguments = ["run", write("p.py", CHATTY.format(500)), "path:n=2", "--out", tmp_path / "run"]
    done = limited("FSIZE", size, *arguments)
    assert (done.returncode, "Answer: 42" in done.stdout) == (status, status == 3)
    assert (f"run/{file}" in done.stderr, done.stderr.count("\n")) == (True, 1)
    assert radionet(*arguments).status == 0


def test_an_empty_log_is_no_run(tmp_path):
    (tmp_path / "devices.jsonl").touch()
    assert run("sr", "path:n=2", out=tmp_path).correct


@linux
@pytest.mark.slow
def test_a_full_standard_output_is_not_bad_input():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "list"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, "the output: No space" in done.stderr) == (3, True)


@linux
@pytest.mark.slow
def test_running_out_of_memory_is_not_the_protocols_fault(write):
    path = write("p.py", "async def program(d):\n kept = []\n while True: kept.append([0] * 999)")
    done = limited("AS", 2**30, "run", path, "path:n=3")
    assert (done.returncode, done.stderr.count("\n")) == (3, 1)
    assert "ran out of memory at device" in done.stderr


def test_in_a_sweep_it_is_no_failure_either(tmp_path, monkeypatch):
    async def greedy(device):
        bytes(2**60)

    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])
    (row,) = sweep({"problem": greedy, "graphs": "path:n=2"}, tmp_path)
    assert (row["status"], row["correct"], "out of memory" in row["error"]) == ("error", None, True)


@pytest.mark.parametrize("spec", ["k3n:n=2000000", "path:n=4000000", "disc:n=6000,range=2"])
def test_a_family_that_cannot_fit_is_refused_before_it_is_built(monkeypatch, spec):
    monkeypatch.setattr(limits, "memory", lambda: 2**30)
    status, _, err = radionet("run", "sr", spec)
    assert (status, "GiB of memory, and there are 1:" in err) == (2, True)


def test_a_fault_of_our_own_is_not_blamed_on_the_protocol(monkeypatch):
    monkeypatch.setattr("radionet.scenarios.cli.run_variants.graph_for", lambda options: 1 / 0)
    status, _, err = radionet("run", "sr", "path:n=2")
    assert (status, "a fault in radionet itself" in err) == (3, True)


@pytest.mark.parametrize(("flags", "status"), [((), 0), (("--max-rounds", "1"), 1)])
@pytest.mark.slow
def test_a_closed_pipe_leaves_a_runs_status_as_it_is(flags, status):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "run", "sr", "path:n=5", *flags], stdout=writing, timeout=60)
    os.close(writing)
    assert done.returncode == status
