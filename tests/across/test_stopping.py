"""A run or a sweep stops when it is told to, says where, and leaves nothing behind."""

import asyncio
import json
import os
import re
import signal
import subprocess
import sys
import threading
import time

import networkx as nx
import pytest

from radionet.channel import simulate, simulate_blocking
from radionet.scenarios import load_run, run
from radionet.scenarios.auditing.auditor import Auditor
from support.running import COMMAND, is_running, radionet, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")
slow = pytest.mark.slow
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
STUCK = """\
import os
async def program(device):
    {first}
    with open({marker!r}, "w") as file: file.write(str(os.getpid()))
    while True:
        try:
            for _ in range(10**9): pass
        except {caught}:
            pass
"""


@pytest.fixture
def stuck(write, tmp_path):
    """A program that never awaits again, and a function that waits for it and gives its process."""
    marker = tmp_path / "marker"

    def process():
        wait_until(lambda: marker.exists() and marker.read_text())
        return int(marker.read_text())

    def program(first="await device.listen()", caught="ValueError"):
        return write(
            "stuck.py", STUCK.format(first=first, caught=caught, marker=str(marker))
        ), process

    return program


@pytest.mark.parametrize(
    "how", [{}, *(pytest.param(how, marks=slow) for how in ({"first": "pass"}, {"caught": ""}))]
)
def test_two_ctrl_cs_stop_a_loop_with_no_await_and_name_its_line(stuck, start, how):
    path, started = stuck(**how)
    process = start([*COMMAND, "run", path, "path:n=50"], **PIPES)
    started()
    for _ in range(2):
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
    err = process.communicate(timeout=30)[1]
    assert process.returncode == 130
    assert re.fullmatch(r"interrupted.*at device '\d+', round \d, in .*stuck.py, line [5-9]\n", err)


@pytest.mark.parametrize("caught", ["", pytest.param("ValueError", marks=slow)])
def test_one_sigterm_stops_a_loop_with_no_await_and_names_its_line(stuck, start, caught):
    path, started = stuck(caught=caught)
    process = start([*COMMAND, "run", path, "path:n=50"], **PIPES)
    started()
    time.sleep(0.1)
    process.terminate()
    err = process.communicate(timeout=30)[1]
    assert process.returncode == 143
    assert re.fullmatch(r"interrupted.*at device '\d+', round \d, in .*stuck.py, line [5-9]\n", err)


@pytest.mark.parametrize("awaits", [True, False])
async def test_an_interrupt_stops_a_run_inside_a_running_loop_and_its_thread(awaits):
    main, before = threading.get_ident(), threading.active_count()

    async def program(device):
        await device.listen()
        if device.input:
            signal.pthread_kill(main, signal.SIGINT)
        while True:
            if awaits:
                await device.listen()
            elif not device.input:
                return

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # as in a notebook's cell
    try:
        with pytest.raises(KeyboardInterrupt):
            run(program, "path:n=5", inputs={2: True})
    finally:
        signal.signal(signal.SIGINT, previous)
    assert threading.active_count() == before


def test_ctrl_c_during_the_audit_keeps_the_simulation(monkeypatch, tmp_path):
    monkeypatch.setattr(Auditor, "verify", lambda self: signal.raise_signal(signal.SIGINT))
    status, out, err = radionet("run", "diameter", "path:n=4", "--audit", "--out", tmp_path)
    assert (status, "Answer: 3. Correct" in out, "audit is not done" in err) == (130, True, True)
    stored = load_run(tmp_path).result
    assert (stored.status, stored.audit) == ("correct", None)


@pytest.mark.parametrize(
    ("ending", "fork"),
    [("SIGTERM", True), ("SIGKILL", True), ("SIGKILL", False)],
)
@pytest.mark.slow
def test_a_stopped_sweep_leaves_no_process_and_no_folder(
    stuck, start, write, tmp_path, ending, fork
):
    (_, started), scratch = stuck(), tmp_path / "tmp"
    scratch.mkdir()
    study = write("s.toml", 'problem = "stuck.py"\ngraphs = "path:n=2"')
    code = f"from radionet.scenarios.common import clean_process as c; c.CAN_FORK = {fork}; "
    command = [sys.executable, "-c", code + COMMAND[2], "sweep", study, "--out", tmp_path / "out"]
    process = start(command, env=os.environ | {"TMPDIR": str(scratch)})
    job = started()
    assert list(scratch.iterdir())
    process.send_signal(getattr(signal, ending))
    assert process.wait(30) == (143 if ending == "SIGTERM" else -9)
    wait_until(lambda: not is_running(job) and not list(scratch.iterdir()), 20)


@slow
def test_ctrl_c_on_a_dask_sweep_frees_the_worker(stuck, start, write, tmp_path):
    (_, started), contact = stuck(), tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", contact]
    dask = [sys.executable, "-m", "dask"]
    start([*dask, "scheduler", "--port", "0", *local])
    wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
    start([*dask, "worker", "--nthreads", "1", "--no-nanny", *local], cwd=tmp_path)
    cluster = ["--scheduler", json.loads(contact.read_text())["address"]]
    study = write("s.toml", 'problem = "stuck.py"\ngraphs = "path:n=2"')
    process = start([*COMMAND, "sweep", study, "--out", tmp_path / "first", *cluster])
    job = started()
    process.send_signal(signal.SIGINT)
    assert process.wait(30) == 130
    wait_until(lambda: not is_running(job), 20)
    study = write("next.toml", 'problem = "sr"\ngraphs = "path:n=2"')
    assert start([*COMMAND, "sweep", study, "--out", tmp_path / "next", *cluster]).wait(90) == 0


async def test_runs_that_share_a_loop_give_back_the_handler_of_ctrl_c():
    def own(number, frame):
        pass

    async def program(device):
        for _ in range(device.n):
            await device.listen()
            await asyncio.to_thread(int)

    previous = signal.signal(signal.SIGINT, own)
    try:
        await asyncio.gather(*(simulate(nx.path_graph(n), program) for n in (2, 9, 5)))
        assert signal.getsignal(signal.SIGINT) is own
    finally:
        signal.signal(signal.SIGINT, previous)


def test_ctrl_c_stops_a_bare_except_under_a_tracer_and_gives_the_tracer_back():
    def tracer(frame, event, argument):
        return None

    async def program(device):
        for _ in range(5):
            try:  # noqa: SIM105
                signal.raise_signal(signal.SIGINT)
            except:  # noqa: E722
                pass
        survived.append(device.id)

    survived, before = [], sys.gettrace()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.settrace(tracer)
    try:
        with pytest.raises(KeyboardInterrupt):
            simulate_blocking(nx.path_graph(1), program)
        assert (survived, sys.gettrace()) == ([], tracer)
    finally:
        sys.settrace(before)
        signal.signal(signal.SIGINT, previous)
