"""Small files in the shapes that tools and public data sets have, with their right results."""

import json
import re

import pytest

from radionet.scenarios import InputError, load_graph, run
from support.graphs import ROOT

MORE = ROOT / "tests/file-cases/more"
MORE_EXPECTED = json.loads((MORE / "expected.json").read_text())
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


@pytest.mark.parametrize("name", MORE_EXPECTED)
def test_each_case_holds(name):
    case = MORE_EXPECTED[name]
    if name in REFUSED:
        assert case.keys() & {"refuse", "or_refuse"}
        with pytest.raises(InputError, match=REFUSED[name]):
            load_graph(MORE / name, **case["options"])
    else:
        graph = load_graph(MORE / name, **case["options"])
        assert (len(graph), graph.size()) == (case["n"], case["m"])


GUESSES = ROOT / "tests/file-cases/guesses"
GUESSED = json.loads((GUESSES / "expected.json").read_text())
CAUSES = {
    "dashed-pair-a.txt": "a cell of column 1 holds two names",
    "infinity-matrix-a.txt": "--range 19 .* 9999 stands for no link: 5 nodes and 6 links",
    "ini-positions-a.ini": "assignments, as in OMNeT.*id,x,y",
    "keyword-rows-a.txt": "line 8: an edge needs two nodes, in .* and column 3",
    "netjson-cost-a.json": "a NetJSON cost is better the lower it is: give --range",
    "nothing-arrived-a.csv": "unless column 'rx' is 0: 3 nodes and 2 links",
    "one-movement-a.one": "positions over time, in columns 3, 4, .* --round-seconds",
    "sumo-fcd-a.xml": "a SUMO trace of positions over time: give --round-seconds",
    "unknown-place-a.json": "record 6: .*'unit-9' has no position: .*remove it",
    "unsaved-formulas-a.xlsx": "no saved result: open and save it in a spreadsheet",
    "waypoints-range-a.movements": "waypoints, as BonnMotion's are: give --round-seconds",
    "wrong-suffix-a.mtx": "--format edgelist  for a table: 5 nodes and 6 links",
    "xy-extras-a.txt": "--format positions --columns 1,2 .*: 5 nodes and 4 links",
}
NOTES = {
    "altitude-a.geojson": "dropped the altitude",
    "everybody-a.csv": "'broadcast' in line 4 .* unlike all others",
    "late-vehicles-a.tcl": "2 of the nodes share one place with others and start later",
    "one-way-a.csc": "the ratio back is 0 on 1 link",
    "two-id-spaces-a.tsv": "two different sets of nodes",
}


@pytest.mark.parametrize("name", GUESSED)
def test_no_case_is_guessed_wrongly(name):
    case = GUESSED[name]
    if name in CAUSES:
        assert case.keys() & {"refuse", "or_refuse"}
        with pytest.raises(InputError, match=CAUSES[name]):
            load_graph(GUESSES / name, **case["options"])
        return
    graph = load_graph(GUESSES / name, **case["options"])
    assert re.search(NOTES.get(name, ""), "\n".join(graph.graph["notes"]))
    if name not in NOTES or not re.search("is as good|or else a note", str(case)):
        assert (len(graph), graph.size()) == (case["n"], case["m"])


CASES = ROOT / "tests/file-cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.mark.parametrize("name", [name for name in EXPECTED if "-a." in name])
def test_each_wireless_case_holds(name):
    case, path = EXPECTED[name], CASES / name

    def read():
        if "use" in case:
            outputs = run("max-sr", "path:n=3", max_key=5000, inputs=path).outputs
            assert [outputs[node]["key"] for node in "02"] == [case["inputs"][v] for v in "02"]
        else:
            graph = load_graph(path, **case["options"])
            assert (len(graph), graph.number_of_edges()) == (case["n"], case["m"])

    if "refuse" in case or name in ("degrees-a.csv", "total-row-a.csv"):
        cause = case.get("refuse") or case["or_refuse"].replace("the last", "this")
        with pytest.raises(InputError, match=re.escape(cause)):
            read()
    else:
        read()
    if "without_options" in case:
        with pytest.raises(InputError, match=case["without_options"].removeprefix("refuse: ")):
            load_graph(path)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("2024-01-01,1\n2024-01-02,2\n", {}, "column 1 holds times"),
        ("edge_id,p,km\n1,2,0.5\n2,3,2.5\n", {}, "header calls the likeliest ends 'edge_id'"),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1\n", {}, "the rows are no links"),
        ("0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n1,2,2,1\n", {}, "the rows are no links"),
        (",x1,x2,x3\na,1,0,1\nb,1,1,0\nc,0,1,1\n", {}, "the rows are no links"),
        ("0,0.5,0\n0.5,0,0.9\n0,0.9,0\n0.5,1.4,0.9\n", {}, "the rows are no links"),
        ("from,to\n1,2\n2,3\nTotal,2\n", {}, "line 4: .*a total"),
        ("1 2\n2 3\n3 4\nsender hearer\n4 5\n", {}, "line 4: .*another section"),
        ("3 77\n1 2 5\n2 3 5\n1 3 5\n", {"largest_component": True}, "differ in length"),
        ("src,dst,pdr\n1,2,0,9\n", {}, "decimal commas"),
        ("id,lat,lon\n1,48,2,11,4\n", {"range": 9}, "decimal commas"),
        ("src,dst,pdr\n1,2,0.9\n2,3,good\n", {}, "line 3: .*no number"),
        ("id,lat,lon\n1,148.2,11.4\n", {"range": 9}, "no place on the globe"),
        ("id,x,y\n1,11.401,48.201\n2,11.402,48.202\n", {"range": 9}, "look like degrees"),
        ("Table: Topology\nDest. IP\tLast hop IP\n10.0.0.1\t10.0.0.2\n", {}, "OLSR"),
        ("1 @Paris + bb (2) -> <2> <3> =a r0\n", {}, "Rocketfuel"),
        ("src,dst,pdr\n1,2,0.9\n", {"min_quality": 50}, "runs from 0 to 1"),
        ("1 2\n", {"min_quality": 0.5}, "there is none"),
        ("src,dst\n1,2\n", {"columns": "src,dest"}, "did you mean 'dst'"),
        ("1 2\n", {"columns": "0,1"}, "counts from 1"),
        ("1 2\n", {"columns": "1,1"}, "two ends"),
        ("graph { a -- b }", {"columns": "1,2"}, "read as dot"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_cause(write, text, options, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write("download", text), **options)


def test_the_largest_component_can_be_kept(write):
    assert set(load_graph(write("a.txt", "a b\nc d\nd e\n"), largest_component=True)) == set("cde")
