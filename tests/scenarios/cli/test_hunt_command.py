import json
import signal
import subprocess
import sys
import time

import pytest

from radionet.scenarios import load_run
from support import planted
from support.running import COMMAND, radionet, wait_until

COUNTING = f"{planted.__file__}:counting"
KEYS = {"graph", "n", "edges", "seed", "message", "command", "failures", "trials", "interval"}


def test_a_failure_gives_status_1_and_all_its_keys():
    done = radionet("hunt", COUNTING, "--table", 1, "--runs=50", "--up-to", 4, "--json")
    assert done.status == 1 and done.json["found"] and done.json.keys() >= KEYS | {"runs"}
    assert done.json["command"].endswith(
        f"edges:0-1,1-2 --param table=1 --seed {done.json['seed']}"
    )


def test_no_failure_gives_status_0_and_no_graph(write):
    program = write("p.py", "async def program(device, runs=0):\n    print('hello', runs)\n")
    done = radionet("hunt", program, "--runs", 3, "--param", "runs=8", "--json")
    assert (done.status, done.json["found"], done.json["runs"]) == (0, False, 3)
    assert KEYS.isdisjoint(done.json) and "hello 8" in done.err and "only errors" in done.err


@pytest.mark.slow
def test_open_shows_the_run_that_was_found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", lambda page: None)
    done = radionet("hunt", COUNTING, "star:n=6", "--table", 2, "--runs", 9, "--open")
    (page,) = tmp_path.glob("runs/*/report.html")
    stored = load_run(page.parent).result
    assert done.status == 1 and f"repeat   {stored.command}\n" in done.out
    assert (stored.n, stored.status, stored.trace.complete) == (4, "wrong", True)


INTERRUPTED = """
import pathlib
async def program(device, fails=False):
    await device.listen()
    if device.n > 3:
        pathlib.Path("started").touch()
        assert not fails
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("fails", [False, True])
def test_after_ctrl_c_it_gives_what_it_has(start, write, tmp_path, fails):
    code = INTERRUPTED + (
        "    elif pathlib.Path('started').exists():\n        while True: pass\n" * fails
    )
    arguments = [
        write("p.py", code),
        "--fails",
        fails,
        "--runs",
        10**8,
        "--patience",
        999,
        "--json",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = start([*COMMAND, "hunt", *arguments], cwd=tmp_path, **pipes)
    wait_until((tmp_path / "started").exists)
    time.sleep(1)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=60)
    result = json.loads(out)
    assert (process.returncode, result["interrupted"], result["found"]) == (130, True, fails)
    assert result["runs"] >= 3 and b"Traceback" not in err.replace(
        result.get("traceback", "").encode(), b""
    )


def test_a_stored_failure_has_its_trace(write, tmp_path):
    program = write("p.py", "async def program(device):\n await device.listen()\n assert 0")
    assert radionet("hunt", program, "--runs", 3, "--out", tmp_path / "bug").status == 1
    assert "listen" in radionet("logs", tmp_path / "bug", "--trace").out
