import subprocess

import pytest

from radionet.scenarios import load_run, run
from support.programs import ECHO
from support.running import COMMAND, radionet


def test_an_error_shows_the_users_line_and_none_of_ours(write):
    status, out, err = radionet("run", f"{write('p.py', ECHO)}:broken", "path:n=3", "--seed", 4)
    assert status == 1
    assert "round 5, seed 4: ZeroDivisionError" in out
    assert err.count("File ") == 1
    assert "line 13, in broken\n    return 1 / 0" in err


def test_a_program_gets_the_constants_that_it_names(write):
    path = write("p.py", ECHO)
    assert (
        radionet("run", f"{path}:tuned", "path:n=2", "--epsilon", 0.25, "--json").json["answer"]
        == 0.25
    )
    assert "parameter `epsilon`" in radionet("run", path, "path:n=2", "--epsilon", 0.25).err


@pytest.mark.parametrize(
    ("source", "function", "status", "message"),
    [
        (ECHO, "progam", 2, "did you mean 'program'"),
        (ECHO, "plain", 1, "async def"),
        ("async def program(device:\n", "program", 2, "line 1"),
        ("import nothing_like_it\n", "program", 2, "nothing_like_it"),
        ("async def program(device, k): ...\n", "program", 2, "the parameter 'k' has no default"),
    ],
)
def test_a_program_that_cannot_run_says_why(write, source, function, status, message):
    outcome = radionet("run", f"{write('p.py', source)}:{function}", "path:n=2")
    assert (outcome.status, message in outcome.out + outcome.err) == (status, True)


def test_a_program_can_import_its_neighbour_and_pass_the_audit(write):
    write("helper_of_mine.py", "ANSWER = 42\n")
    path = write(
        "protocols.py", "import helper_of_mine as h\nasync def program(d): return h.ANSWER"
    )
    status, out, _ = radionet("run", path, "path:n=3", "--audit")
    assert status == 0
    assert "Answer: 42" in out
    assert "Locality audit passed: replayed all 3 devices" in out


def test_a_cheat_fails_the_audit_with_device_and_round(write):
    source = "seen = []\nasync def program(d):\n seen.append(d)\n"
    source += " await d.window(4, listen=True)\n return len(seen)"
    status, out, _ = radionet("run", write("p.py", source), "path:n=3", "--audit")
    assert status == 1
    assert (
        "round 4, seed 1: failed the locality audit: in the run it returned 3, and alone 1" in out
    )


def test_a_large_graph_is_audited_by_a_sample(write):
    out = radionet("run", write("p.py", "async def program(d): ..."), "path:n=300", "--audit").out
    assert "a seeded sample of 32 of 300 devices" in out


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("d.transmit(1)", "transmit() was called but not awaited in"),
        ("return d.listen()", "return await"),
        ("while True: await d.sleep(0)", "without letting a round pass"),
        ("while True:\n  try: await d.listen()\n  except: pass", "limit of 10 rounds"),
    ],
)
@pytest.mark.slow
def test_a_beginners_mistake_fails_the_run(write, body, message):
    path = write("p.py", f"async def program(d):\n {body}\n")
    command = [*COMMAND, "run", path, "path:n=2", "--max-rounds", "10"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=60)
    assert (done.returncode, message in done.stdout) == (1, True)


def test_silence_is_false_and_a_huge_integer_is_stored(write, tmp_path):
    source = "async def program(d):\n d.log.info('x', v=1 << 20000)\n"
    source += " return await d.listen() or 1 << 20000"
    assert radionet("run", write("p.py", source), "path:n=2", "--out", tmp_path / "run").status == 0
    stored = load_run(tmp_path / "run")
    assert stored.result.answer == next(stored.events(device=0))["v"] == hex(1 << 20000)


@pytest.mark.filterwarnings("ignore::radionet.channel.MistakeWarning")
def test_a_forgotten_await_in_a_conditional_expression_has_its_line(write):
    code = "async def program(d):\n    d.listen() if d.n else d.transmit()\n    await d.sleep(1)\n"
    assert "own.py, line 2: put await" in run(write("own.py", code), "path:n=2").failure.message
