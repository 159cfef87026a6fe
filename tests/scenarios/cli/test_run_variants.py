import pytest

from radionet.scenarios.cli import run_variants
from support.running import radionet


def test_a_mistake_is_printed_once_and_kept_as_a_note(write):
    program = write("p.py", "import random\nasync def program(d):\n    random.random()")
    outcome = radionet("run", program, "path:n=3", "--json", "--no-progress")
    (note,) = outcome.json["notes"]
    assert (outcome.status, outcome.err) == (0, f"warning: {note}\n")
    assert "p.py, line 3" in note and "device.rng" in note


def test_a_long_run_says_where_it_is_and_how_to_limit_it(write, monkeypatch):
    monkeypatch.setattr(run_variants, "_LONG_SECONDS", 0)
    code = """
import sys
async def program(device):
    while "--max-rounds" not in sys.stderr.getvalue() and device.round < 10**6:
        await device.listen()
"""
    err = radionet("run", write("p.py", code.lstrip()), "path:n=2").err
    assert err.count("--max-rounds") == 1 and "p.py, line 4" in err
    assert radionet("run", "sr", "path:n=3").err == ""


@pytest.mark.slow
def test_a_sweep_tells_of_a_mistake_once(write, tmp_path):
    write("p.py", "async def program(device):\n    device.phase('a')")
    study = write("s.toml", 'problem = "p.py"\ngraphs = ["path:n=2"]\nseeds = 2')
    outcome = radionet("sweep", study, "--out", tmp_path / "out", "--workers", 1, "--no-progress")
    assert (outcome.status, outcome.err.count("p.py, line 2: device.phase")) == (0, 1)
