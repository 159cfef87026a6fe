"""Small files in the shapes that tools and public data sets have, with their right results."""

import json

import pytest

from radionet.scenarios import InputError, load_graph
from support.graphs import ROOT

CASES = ROOT / "tests/file-cases/more"
EXPECTED = json.loads((CASES / "expected.json").read_text())
REFUSED = {
    "bipartite-a.txt": "two different sets of nodes",
    "mixed-separators-a.txt": "two kinds of separator",
    "neighbour-cell-a.csv": "'neighbors' holds a list",
    "node-table-a.csv": "a table of nodes",
    "node-yaml-a.yaml": "YAML: make a table",
    "placeholder-a.csv": "line 2: '-1' .* stands for no node",
    "snapshots-a.csv": "each node has several positions",
    "sndlib-a.txt": "topohub:sndlib/NAME",
    "waypoints-a.movements": "the rows are no links",
    "weighted-path-a.txt": "may be links .*, or a matrix",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_holds(name):
    case = EXPECTED[name]
    if name in REFUSED:
        assert case.keys() & {"refuse", "or_refuse"}
        with pytest.raises(InputError, match=REFUSED[name]):
            load_graph(CASES / name, **case["options"])
    else:
        graph = load_graph(CASES / name, **case["options"])
        assert (len(graph), graph.size()) == (case["n"], case["m"])
