"""The scripts at the top of scenarios/, run as their readers run them."""

import re
import subprocess
import sys

import pytest

from radionet.scenarios import load_run
from support.graphs import ROOT


def script(name, *arguments):
    command = [sys.executable, "-X", "utf8", ROOT / f"scenarios/{name}.py", *map(str, arguments)]
    return subprocess.check_output(command, encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("decay", r"the hub heard 'hello from \d+'"),
        ("convergecast", r"100 readings; their sum is (\d+)\.\n.*100 readings; their sum is \1\."),
        ("max_sr", r"key=(\d+),.*the highest bid is \1\."),
        ("diameter", r"(?s)diameter (\d+)\.(.*find \{\1\}){3}"),
        ("min_cut", r"(?s)cut of (\d+) edges(.*find \{\1\}){3}"),
        ("st_cut", r"(?s)cut of 500 edges(.*find \{[45]\d\d\}){3}"),
    ],
)
@pytest.mark.slow
def test_a_script_finds_what_it_should(name, pattern):
    assert re.search(pattern, script(name))


@pytest.mark.slow
def test_no_measured_cost_outgrows_the_papers_bound():
    tables = re.split(r"\n(?=\S)", script("costs"))[1:]
    assert len(tables) == 7
    for table in tables:
        base, *rows = [line.split()[-6:] for line in table.splitlines()[1:]]
        for column in (2, 5):
            assert max(float(row[column]) for row in rows) < 3 * float(base[column])


@pytest.mark.slow
def test_small_budgets_cannot_tell_the_graphs_apart_and_large_ones_can():
    out = script("lower_bounds", "--degree", 10, "--seeds", 20)
    shares = re.findall(r"(0\.20|4\.00)  (\d\.\d\d)", out)
    assert [float(share) >= 1 / 5 for _, share in shares] == [True, False, True, False]
    assert "illustrates a proof and is not one" in out


@pytest.mark.slow
def test_the_lower_bounds_take_a_users_program(write):
    deaf = write("deaf.py", "async def program(device):\n    await device.transmit(1)\n")
    out = script("lower_bounds", f"{deaf}:program", "--degree", 10, "--seeds", 2)
    assert set(re.findall(r"\((\d) of 2", out)) == {"2"}


@pytest.mark.slow
@pytest.mark.exhaustive
def test_on_a_short_path_decay_beats_the_labeling(tmp_path):
    decay, labeling = script("crossover", tmp_path, 20, 40).splitlines()[:2]
    assert float(decay.split()[-1]) < float(labeling.split()[-1].replace(",", ""))
    assert (tmp_path / "crossover.png").exists()


@pytest.mark.slow
def test_the_run_on_two_hubs_is_as_the_page_tells_it(tmp_path):
    assert "G* has 30 of 65 devices, and the diameter 10." in script("two_hubs", tmp_path)
    winners = load_run(tmp_path).events(event="winner")
    won = sorted((*row["contests"], len(row["members"])) for row in winners)
    assert won == [("A", 2), ("A", 2), ("A", 3), ("A", 4), ("A^k", 3), ("A^k", 3), ("R", 1)]
    for picture in (ROOT / "docs/how-it-works").iterdir():
        assert (tmp_path / picture.name).exists()
