import os
import re
import signal
import subprocess

import pytest

from radionet.scenarios import load_run
from support.graphs import ULAKNET
from support.running import COMMAND, radionet, wait_until


def test_the_main_job(tmp_path):
    outcome = radionet("run", "diameter", ULAKNET, "--out", tmp_path / "run", "--json")
    result = outcome.json
    assert (outcome.status, outcome.err) == (0, "")
    known = {"format_version": 1, "problem": "diameter", "variant": "lean", "seed": 1, "n": 76}
    known |= {"edges": 76, "max_degree": 54, "answer": 4, "expected": 4, "correct": True}
    assert result.items() >= known.items()
    stored = load_run(tmp_path / "run").result
    energies = [device.energy for device in stored.devices.values()]
    assert result["energy"] == {
        "max": max(energies),
        "mean": sum(energies) / 76,
        "total": sum(energies),
    }
    assert sum(phase["rounds"] for phase in result["phases"]) == result["rounds"]
    assert set(stored.outputs.values()) == {4}
    assert radionet(*stored.command.split()[1:], "--json").json == result


def test_the_summary_has_each_phase_and_the_verdict():
    out = radionet("run", "min-cut", "wheel:n=40").out
    assert re.search(r"^labeling +[\d,]+ +[\d,]+", out, re.MULTILINE)
    assert "Answer: 3. Correct at all 40 devices" in out


def test_without_the_check_nothing_is_called_correct():
    result = radionet("run", "diameter", "path:n=5", "--no-check", "--json").json
    assert (result["answer"], result["expected"], result["correct"]) == (4, None, None)


def test_variants_run_side_by_side(tmp_path):
    both = ["run", "diameter", "star:n=40", "--variant", "lean", "--variant", "gather"]
    assert re.search(r"^ +lean +gather$", radionet(*both).out, re.MULTILINE)
    runs = radionet(*both, "--json", "--out", tmp_path).json["runs"]
    assert [run["variant"] for run in runs] == ["lean", "gather"]
    assert load_run(tmp_path / "gather").result.energy.max == runs[1]["energy"]["max"]
    assert radionet("run", "sr", "path:n=2", "--out", tmp_path).status == 2


@pytest.mark.slow
def test_the_hash_seed_and_the_log_change_nothing(tmp_path):
    def result(hash_seed, *more):
        command = [*COMMAND, "run", "diameter", ULAKNET, "--json", *more]
        return subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": hash_seed})

    assert result("1") == result("2", "--out", tmp_path, "--log-level", "debug")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("diametre path:n=3", "did you mean 'diameter'"),
        ("diameter path:n=3 --variant quick", "--variant cannot be 'quick'"),
        ("diameter path:n=3 --model radio", "unknown model 'radio'"),
        ("diameter path:n=3 --failure-probability 1", "below 1"),
        ("diameter path:n=3 --failure-probability nan", "finite"),
        ("diameter path:n=3 --failure-probability 1e-320", "too small"),
        ("diameter path:n=3 --source 1", "does not use --source"),
        ("diameter path:n=3 --range 2", "no file"),
        ("diameter clique:n=5 --variant paper", "--genus"),
        ("diameter clique:n=5 --variant paper --genus 99999999", "wastes"),
        ("diameter path:n=3 --crash 1", "NODE@ROUND"),
        ("diameter path:n=3 --jam 7", "no node '7'"),
        ("diameter path:n=3 --loss 2", "--loss"),
        ("min-cut path:n=1", "single vertex"),
        ("st-cut path:n=3", "--source and --target"),
        ("st-cut path:n=3 --source 1 --target 1", "two different"),
        (f"st-cut {ULAKNET} --source ankra --target Van", "did you mean 'Ankara'"),
        ("st-cut path:n=3 --source 0 --target 1 --epsilon 0", "above 0"),
        ("st-cut path:n=3 --source 0 --target 1 --epsilon 1e-9", "too small"),
        ("apx-sr path:n=3 --epsilon 1e-9", "too small"),
        ("sr path:n=3 --senders 4", "3 or less"),
        ("missing.py:program path:n=3", "cannot read missing.py"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(tmp_path, arguments, message):
    status, out, err = radionet("run", *arguments.split(), "--out", tmp_path / "run")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "run").exists()


def test_a_stored_run_is_never_overwritten(tmp_path):
    radionet("run", "sr", "path:n=3", "--out", tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, err = radionet("run", "diameter", "path:n=4", "--out", tmp_path)
    assert (status, "already holds a run" in err) == (2, True)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_a_failure_names_device_phase_round_and_seed():
    status, out, err = radionet("run", "diameter", "path:n=9", "--max-rounds", 50, "--seed", 7)
    assert status == 1
    assert re.search(r"device '\d', phase 'neighbours', round 50, seed 7", out)
    assert "Traceback" not in err


posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


@posix
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_a_readable_log(tmp_path, write, start, ending):
    program = write(
        "endless.py",
        "async def program(device):\n"
        "    while True:\n"
        "        device.log.info('still here')\n"
        "        await device.listen()\n",
    )
    folder = tmp_path / "run"
    command = [*COMMAND, "run", program, "path:n=3", "--out", folder]
    process, log = start(command, stderr=subprocess.PIPE, text=True), folder / "devices.jsonl"
    wait_until(lambda: log.exists() and log.stat().st_size)
    process.send_signal(getattr(signal, ending))
    err = process.communicate(timeout=60)[1]
    if ending == "SIGINT":
        assert process.returncode == 130
        assert re.fullmatch(r"interrupted in round \d+.*\n", err)
    status, out, err = radionet("logs", folder, "--device", "1")
    assert (status, "still here" in out, "did not finish" in err) == (0, True, True)


@posix
def test_a_terminal_gets_a_progress_bar_on_standard_error():
    ours, theirs = os.openpty()
    command = [*COMMAND, "run", "diameter", "path:n=9", "--json"]
    out = subprocess.check_output(command, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    drawn = os.read(ours, 1 << 16).decode(errors="replace")
    os.close(ours)
    os.close(theirs)
    assert "━" in drawn
    assert out.startswith(b"{")
