import pytest

from radionet.scenarios.sweeps import sweep as sweeping
from support.sweeps import PROTOCOL


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])


@pytest.fixture
def study(write, tmp_path):
    write("study/mine.py", PROTOCOL.format(pause=0.25, ended=str(tmp_path / "ended")))
    write("study/beside.py", "FACTOR = 3\n")
    write("study/data/net.txt", "a b\nb c\n")
    return write(
        "study/s.toml", 'problem = "mine.py:program"\ngraphs = ["data/net.txt"]\nseeds = 12'
    )
