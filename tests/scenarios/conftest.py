import pytest

from radionet.scenarios import run
from support.graphs import ULAKNET


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("run")
    run("diameter", ULAKNET, out=path, trace=["Ankara"])
    return path
