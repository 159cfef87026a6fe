from contextlib import closing
from types import SimpleNamespace

import pytest

from radionet.scenarios.sweeps import sweep as sweeping
from radionet.scenarios.sweeps import worker
from support.sweeps import PROTOCOL, cluster


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])


@pytest.fixture(scope="session")
def interpreter():
    with closing(worker._interpreter("0")) as process:
        process.call(int)  # now, before a test has changed sys.path
        yield SimpleNamespace(load_and_call=process.load_and_call, is_closed=False, close=int)


@pytest.fixture
def warm(interpreter, no_plots, monkeypatch):
    """Sweeps draw nothing, and share one worker's interpreter, which takes a second to start."""
    monkeypatch.setattr(worker, "_interpreter", lambda hash_seed: interpreter)
    monkeypatch.setattr(sweeping, "_cores", lambda: 1)


@pytest.fixture(scope="session")
def dask(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with cluster(folder, workers=1) as (address, _):
        yield SimpleNamespace(address=address, folder=folder)


@pytest.fixture
def study(write, tmp_path):
    write("study/mine.py", PROTOCOL.format(pause=0.25, ended=str(tmp_path / "ended")))
    write("study/beside.py", "FACTOR = 3\n")
    write("study/data/net.txt", "a b\nb c\n")
    return write(
        "study/s.toml", 'problem = "mine.py:program"\ngraphs = ["data/net.txt"]\nseeds = 12'
    )
