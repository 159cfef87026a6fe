"""One pass through each library that we use, on the paths that only large graphs take too.

CI also runs these with every dependency at its floor, and on the newest Python.
"""

import pytest

from radionet.protocols import min_cut
from radionet.scenarios import load_graph, report, run, sweep
from radionet.scenarios.problems import truth
from radionet.scenarios.topologies import bulk
from support import discovery
from support.graphs import ROOT
from support.running import answers, radionet

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "arguments",
    [
        "run min-cut apollonian:n=100 --seed 7",
        "run st-cut k2n:n=40 --source 0 --target 1 --loss 0.1 --radio cc2420 --message-sizes",
        "run apx-sr disc:n=30 --epsilon=0.5",
        "run sr path:n=3 --audit --no-check --medium literal",
        "run diameter --help",
        "info topohub:topozoo/Ulaknet",
        "list",
    ],
)
def test_a_command_runs(arguments):
    assert radionet(*arguments.split()).status == 0


def test_a_large_graph_is_checked_stored_and_drawn(monkeypatch, tmp_path):
    monkeypatch.setattr(truth, "_EDGES_BEFORE_SCIPY", 0)
    assert run("diameter", "hubs:n=1200", trace="0", out=tmp_path).correct
    assert all(path.stat().st_size for path in report(tmp_path, export="png"))
    assert radionet("logs", tmp_path, "--trace", "--device", 0).status == 0


def test_a_large_list_and_a_code_page_are_read(monkeypatch, tmp_path):
    monkeypatch.setattr(bulk, "MANY_LINKS", 0)
    path = tmp_path / "cities.csv"
    path.write_bytes("from,to\nМосква,Новосибирск\nЕкатеринбург,Самара\n".encode("cp1251"))
    assert "Москва" in load_graph(path, allow_disconnected=True)
    assert radionet("run", "sr", path).status == 2


def test_a_workbook_is_read():
    assert load_graph(ROOT / "tests/file-cases/more/workbook-a.xlsx").size() == 4


def test_a_cut_that_needs_stoer_wagner():
    assert answers(min_cut, load_graph("clique:n=6"), "gather") == {5}


def test_a_study_runs_and_is_drawn(tmp_path):
    study = {
        "problem": [discovery.discovery, "sr"],
        "graphs": "disc:n=9",
        "loss": [0, 1],
        "seeds": 2,
    }
    assert len(sweep(study, tmp_path, workers=1)) == 8
    assert (tmp_path / "failures.svg").exists()
