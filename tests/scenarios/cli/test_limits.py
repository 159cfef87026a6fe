"""A full disk, too little memory, no locks, and consoles that are not ours."""

import errno
import io
import os
import socket
import subprocess
import sys
from contextlib import redirect_stdout

import pytest

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.cli import main
from radionet.scenarios.sweeps import sweep as sweeping
from radionet.scenarios.topologies import limits
from support.running import COMMAND, radionet

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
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


@linux
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
@pytest.mark.slow
def test_a_sweep_without_flock_resumes_or_names_its_lock(monkeypatch, tmp_path, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])
    study, lock = {"problem": "sr", "graphs": "path:n=2"}, tmp_path / ".owner"
    for owner in (f"{socket.gethostname()} {os.getpid()}", "another-host 1"):
        lock.write_text(owner)
        with pytest.raises(InputError, match=f"another sweep.*remove {lock}"):
            sweep(study, tmp_path)
    lock.write_text(f"{socket.gethostname()} {2**22 + 1}")  # above any process of Linux's
    assert (len(sweep(study, tmp_path)), lock.exists()) == (1, False)


def test_a_reader_that_goes_away_on_windows_is_no_error(tmp_path, capsys):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    run("sr", "path:n=2", out=tmp_path)
    with redirect_stdout(Closed()), pytest.raises(SystemExit) as ended:
        main(["logs", str(tmp_path)])
    assert (ended.value.code, capsys.readouterr().err) == (0, "")


@pytest.mark.parametrize(
    "arguments", ["run sr path:n=2", "info star:n=40", "run st-cut -h", "list"]
)
def test_a_console_without_our_symbols_gets_words(arguments):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    with redirect_stdout(console), pytest.raises(SystemExit):
        main(arguments.split())
    shown = console.buffer.getvalue()
    assert b"\\u" not in shown
    assert b"Delta" in shown or b"sqrt" in shown


def test_a_failure_is_printed_once():
    _, out, err = radionet("run", "diameter", "path:n=9", "--max-rounds", 50)
    assert (out + err).count("passed the limit") == 1


def test_devices_that_all_return_none_do_not_disagree(write):
    out = radionet("run", write("p.py", "async def program(d): ..."), "path:n=3").out
    assert "3 devices returned None" in out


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
