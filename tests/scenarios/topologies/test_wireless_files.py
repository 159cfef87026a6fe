"""The files of wireless networks, with their link quality: read rightly, or refused."""

import json
import re

import networkx as nx
import pytest

from radionet.scenarios import InputError, load_graph, load_run, run
from radionet.scenarios.topologies.quality import delivery_ratios
from support.graphs import ROOT, SHARED
from support.running import radionet
from support.samples import edge_names

CASES = ROOT / "tests/file-cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
GRENOBLE = SHARED / "file-cases/grenoble.k7.gz"
real = pytest.mark.skipif(not GRENOBLE.exists(), reason="../shared is absent")


@pytest.mark.parametrize("name", [name for name in EXPECTED if "-a." in name])
def test_each_case_holds(name):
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


@real
@pytest.mark.parametrize(("least", "edges"), [(None, 243), (0.3, 208), (0.5, 187), (0.7, 160)])
@pytest.mark.slow
def test_a_real_trace(least, edges):
    graph = load_graph(GRENOBLE, min_quality=least, allow_disconnected=True)
    assert (len(graph), graph.number_of_edges()) == (50, edges)


@real
@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (2, 3))])
def test_the_diameter_over_a_real_testbeds_links(seed):
    assert run("diameter", GRENOBLE, min_quality=0.5, link_quality=True, seed=seed).correct


# One network: a - b - c - d, with a ratio for each direction.
RATIOS = {"ab": 0.9, "ba": 0.8, "bc": 0.5, "cb": 0.25, "cd": 0.75, "dc": 0.5}
NUMBERED = str.maketrans("abcd", "1234")
SAVED = [(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), (" ", ","), ("|", ".")]
ways = pytest.mark.parametrize(("separator", "mark"), SAVED)
titles = pytest.mark.parametrize("title", ["", "Measured in the yard, 2024\n\n"])


def table(rows, separator, mark):
    return "".join(separator.join(str(c).replace(".", mark) for c in row) + "\n" for row in rows)


def ratios(graph):
    return {a + b: ratio for (a, b), ratio in delivery_ratios(graph).items()}


@ways
@titles
@pytest.mark.parametrize("labels", ["both", "top", "left", "none"])
@pytest.mark.parametrize(("diagonal", "gap"), [(0, 0), (1, 0), (0.5, "NaN"), ("-", 0), ("", "")])
def test_a_matrix_however_it_was_saved(write, separator, mark, title, labels, diagonal, gap):
    if separator == " " and gap == "":
        diagonal = gap = "-"
    rows = [[diagonal if a == b else RATIOS.get(a + b, gap) for b in "abcd"] for a in "abcd"]
    if labels in ("both", "left"):
        rows = [[name, *row] for name, row in zip("abcd", rows, strict=True)]
    if labels in ("both", "top"):
        rows.insert(0, [*[""] * (labels == "both"), *"abcd"])
    graph = load_graph(write("m.csv", (title + table(rows, separator, mark)).encode("utf-16")))
    names = NUMBERED if labels == "none" else {}
    assert ratios(graph) == {link.translate(names): ratio for link, ratio in RATIOS.items()}


@ways
@titles
def test_a_table_of_ratios_however_it_was_saved(write, separator, mark, title):
    rows = [["time", "rx", "tx", "rssi", "PDR"], [7, "a", "d", -99, 0], [7, "d", "a", -99, 0]]
    for (a, b), ratio in RATIOS.items():
        rows += [[8, b, a, -70.5, round(ratio + change, 2)] for change in (-0.1, 0.1)]
    graph = load_graph(write("t.csv", title + table(rows, separator, mark)))
    assert ratios(graph) == pytest.approx(RATIOS)


@ways
@titles
@pytest.mark.parametrize("header", [["id", "lat", "lon"], ["name", "Latitude(°)", "LNG"], None])
def test_degrees_however_they_were_saved(write, separator, mark, title, header):
    # At 60° north, a degree of longitude is half as long: these are 200, 200 and 300 m apart.
    rows = [
        ["a", 60.0, 10.0],
        ["b", 60.0018, 10.0],
        ["c", 60.0018, 10.0036],
        ["d", 60.0045, 10.0036],
    ]
    path = write("p.csv", title + table([header] * bool(header) + rows, separator, mark))
    if header:
        assert edge_names(load_graph(path, range=250, allow_disconnected=True)) == {"ab", "bc"}
    else:
        with pytest.raises(InputError, match="look like degrees"):
            load_graph(path, range=250)


def cooja(edges):
    motes = "".join(
        f'<mote><interface_config><pos x="0" y="0"/><id>{i}</id></interface_config></mote>'
        for i in (7, 8, 9)
    )
    return f"<simconf><simulation><radiomedium>{edges}</radiomedium>{motes}</simulation></simconf>"


@pytest.mark.parametrize(
    ("text", "options", "links"),
    [
        (",b,a\na,0.5,0\nb,0,0.25\n", {}, {"ab": 0.5, "ba": 0.25}),
        (
            "C,B,A,\n0,0.5,1,a\n0.25,1,0.5,b\n1,0.25,0,c\n",
            {},
            {"ab": 0.5, "ba": 0.5, "bc": 0.25, "cb": 0.25},
        ),
        ("PDR (%)\n0 90 0\n80 0 50\n0 0 0\n", {}, {"12": 0.9, "21": 0.8, "23": 0.5, "32": 0}),
        ("0,90%,0\n80%,0,5%\n0,5%,0\n", {}, {"12": 0.9, "21": 0.8, "23": 0.05, "32": 0.05}),
        ("src,dst,prr\na,b,90\nb,a,50\n", {}, {"ab": 0.9, "ba": 0.5}),
        ("src,dst,pdr (%)\na,b,1\n", {}, {"ab": 0.01, "ba": 0.01}),
        ("src,dst,pdr\na,b,50%\nb,c,\nb,a,NaN\n", {}, {"ab": 0.5, "ba": 0.5}),
        ("x 1 2 0.5\nx 2 1 0.25\n", {"columns": "2,3,4"}, {"12": 0.5, "21": 0.25}),
        ("k,wer,wen,gut\n1,a,b,0.5\n", {"columns": ["Wen", "wer", "gut"]}, {"ab": 0.5, "ba": 0.5}),
        ("k,wer,wen,gut\n1,a,b,0.5\n", {"columns": "2,3,4"}, {"ab": 0.5, "ba": 0.5}),
        (
            '{"nodes": [{"node_id": "1", "hostname": "a"}, {"node_id": "2", "hostname": "b"}],'
            '"links": [{"source": "1", "target": "2", "source_tq": 1, "target_tq": 0.5},'
            '{"source": "1", "target": "3", "source_tq": 1, "target_tq": 1}]}',
            {},
            {"ab": 1, "ba": 0.5},
        ),
        (
            '{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],'
            '"edges": [{"data": {"id": "e", "source": "a", "target": "b", "pdr": 0.5}}]}}',
            {},
            {"ab": 0.5, "ba": 0.5},
        ),
        ("a b {'km': 2, 'pdr': np.float64(0.5)}\nb c {}\n", {}, {"ab": 0.5, "ba": 0.5}),
        (
            "digraph { { edge [pdr=0.5]; a -> b; b -> a [pdr=0.25] } b -> c; a -> c [pdr=0] }",
            {},
            {"ab": 0.5, "ba": 0.25},
        ),
        (
            cooja("<edge><src>Sky 7</src><dest>ALL</dest><ratio>0.5</ratio></edge>"),
            {},
            dict.fromkeys(["78", "87", "79", "97"], 0.5),
        ),
    ],
)
def test_ratios_from_other_files(write, text, options, links):
    assert ratios(load_graph(write("download", text), **options)) == pytest.approx(links)


@pytest.mark.parametrize(
    "save",
    [
        nx.write_gexf,
        nx.write_gml,
        nx.write_graphml,
        nx.write_edgelist,
        lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
        lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph))),
        lambda graph, path: nx.to_pandas_adjacency(graph, weight="pdr").to_csv(path),
        lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    ],
)
def test_ratios_as_networkx_and_pandas_write_them(tmp_path, save):
    save(nx.DiGraph((a, b, {"pdr": ratio}) for (a, b), ratio in RATIOS.items()), tmp_path / "net")
    assert ratios(load_graph(tmp_path / "net")) == RATIOS


@pytest.mark.parametrize(
    ("text", "least", "edges"),
    [
        ("src,dst,pdr\na,b,0.9\nb,a,0.4\nb,c,0.5\nc,d,0.1\nc,d,0.9\n", 0.5, {"bc", "cd"}),
        ("src,dst,pdr%\na,b,90\nb,c,40\n", 50, {"ab"}),
        ("gain 1 2 -60\ngain 2 1 -70\ngain 2 3 -60\ngain 3 2 -95\nnoise 1 -100 4\n", -80, {"12"}),
        ("1 2 -54.0\n2 1 -55.0\n2 3 -90\n", -80, {"12"}),
        ("0 -60 -99\n-61 0 -70\n-98 -71 0\n", -80, {"12", "23"}),
        (
            '{"data": {"type": "raw", "value": {"nodes": [{"ieeeAddr": "a"}, {"ieeeAddr": "b"},'
            '{"ieeeAddr": "c"}], "links": [{"sourceIeeeAddr": "a", "targetIeeeAddr": "b",'
            '"lqi": 99},'
            '{"sourceIeeeAddr": "b", "targetIeeeAddr": "c", "lqi": 1}]}}}',
            50,
            {"ab"},
        ),
    ],
)
def test_min_quality_is_in_the_files_own_unit(write, text, least, edges):
    graph = load_graph(write("download", text), min_quality=least, allow_disconnected=True)
    assert edge_names(graph) == edges


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("src,dst,km\na,b,0.5\n", "--columns src,dst,km"),
        ("src,dst,weight\na,b,0.5\n", ""),
        ("src,dst,lqi\na,b,1\n", ""),
        ("src,dst,loss\na,b,0.1\n", "--columns 1,2,3"),
        ("gain 1 2 0.5\n", ""),
        ("Distances in km\n0 0.5 0.7\n0.5 0 0.2\n0.7 0.2 0\n", ""),
        ("0 50 70\n50 0 20\n70 20 0\n", ""),
    ],
)
def test_another_unit_is_never_taken_for_a_ratio(write, text, arguments):
    outcome = radionet("run", "sr", write("f", text), "--link-quality", *arguments.split())
    assert (outcome.status, "needs delivery ratios" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("link 1 2\nlink 2 3\nlink 3 4\n", {}, "(?s)it may be.*--columns 1,2.*--columns 2,3"),
        ("2024-01-01,1\n2024-01-02,2\n", {}, "column 1 holds times"),
        ("edge_id,p,km\n1,2,0.5\n2,3,2.5\n", {}, "first column is called 'edge_id'"),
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


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 2 5\n2 3 7\n3 1 9\n", {"12", "23", "13"}),
        ("1 2 5\n2 3 4\n3 4 1\n4 1 2\n", {"12", "23", "34", "14"}),
        ("1,2,1\n1,3,1\n2,3,1\n", {"12", "13", "23"}),
        ("Total,Metz\nMetz,Nice\n", {"MetzTotal", "MetzNice"}),
        ("1 2 1\n0 1 1\n2 3 1\n", {"12", "01", "23"}),
        ("hub 1 0.5\nhub 2 0.5\n", {"1hub", "2hub"}),
        ("Room 1,Room 2\nRoom 2,Room 3\n", {"Room 1Room 2", "Room 2Room 3"}),
        ("talking mote;hearing mote\na;b\nb;c\n", {"ab", "bc"}),
        ("1.1 1.2\n1.2 2.1\n", {"1.11.2", "1.22.1"}),
        ("id,parent,depth\n2,1,1\n3,1,1\n3,2,1\n", {"12", "13", "23"}),
    ],
)
def test_small_edge_lists_are_not_taken_for_anything_else(write, text, edges):
    assert edge_names(load_graph(write("links.txt", text))) == edges


def test_lengths_that_look_like_degrees_can_say_so(write):
    path = write("p.csv", "id,x_m,y_m\n1,11.401,48.201\n2,11.402,48.202\n")
    assert load_graph(path, range=9).number_of_edges() == 1


def test_the_globe_has_no_seam(write):
    path = write("p.csv", "id,lat,lon\na,0,179.9995\nb,0,-179.9995\n")  # 111 m apart
    found = [load_graph(path, range=r, allow_disconnected=True).size() for r in (111, 112)]
    assert found == [0, 1]


def test_info_shows_the_quality_and_a_run_folder_keeps_it(write, tmp_path):
    path = write(
        "t.csv", table([["src", "dst", "pdr"], *([*k, v] for k, v in RATIOS.items())], ",", ".")
    )
    assert "pdr (a delivery ratio) for 6 directions: 0.25 to 0.9" in radionet("info", path).out
    first = run("diameter", path, link_quality=True, out=tmp_path / "run")
    assert ratios(load_run(tmp_path / "run").graph) == RATIOS
    assert run("diameter", tmp_path / "run/graph.json", link_quality=True).devices == first.devices


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("note,value,node\nx,3,0\n", 3),
        ("node;input\n0;1,200\n1;2,5\n", 1.2),
        ("node,input\n0,1.200\n", 1.2),
        ("node,input\n0.0,a\n", "a"),
        ("node;input\n0;1,200\n", "1200 or 1.2"),
        ("node;input\n0;1.200\n1;2,5\n", "1200 or 1.2"),
        ("node,a,b\n0,1,2\n", "which column"),
    ],
)
def test_inputs_are_picked_by_the_header_and_never_guessed(write, text, found):
    async def echo(device):
        return device.input

    try:
        assert run(echo, "path:n=2", inputs=write("in.csv", text)).outputs["0"] == found
    except InputError as error:
        assert isinstance(found, str) and len(found) > 1 and found in str(error)


def saved(tmp_path, rows):
    path = tmp_path / "table.csv"
    path.write_text(rows.replace(" / ", "\n"))
    return path


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (",A,B,C,Total / A,0,1,0,1 / B,1,0,1,2 / C,0,1,0,1 / Total,1,2,1,4", "a total"),
        (",A,B,C,All / A,0,1,0,1 / B,1,0,1,2 / C,0,1,0,1 / All,1,2,1,4", "a total"),
        ("src,dst,pdr / n1,n2,0.9 / n2,n3,0.8 / Average,-,0.85", "a total"),
        ("src,b,c,d / a,1,1,0 / b,0,1,1 / c,0,0,1", "part of a matrix"),
        ("src,2,3,4,5 / 1,1,1,0,0 / 2,0,1,0,0 / 3,0,0,1,0 / 4,0,0,0,1", "part of a matrix"),
        ("src,b,c,d / a,0.9,0.8, / b,,0.7,0.6 / c,,,0.5", "part of a matrix"),
        ("0 / 1,0 / 0,1,0 / 0,0,1,0 / 0,0,0,1,0", "part of a matrix"),
    ],
)
def test_a_summary_or_a_pivot_never_becomes_nodes(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(saved(tmp_path, rows))


@pytest.mark.parametrize(
    ("title", "is_ratio"),
    [("# distance in km", False), ("# ETX", False), ("PDR at -5 dBm", True)],
)
def test_a_matrix_takes_its_unit_from_its_title(tmp_path, title, is_ratio):
    graph = load_graph(saved(tmp_path, f"{title} / ,A,B,C / A,0,0.9,0 / B,0.8,0,0.7 / C,0,0.6,0"))
    assert bool(graph.graph["quality"].unit.full_scale) is is_ratio


@pytest.mark.parametrize("name", ["plr", "lost", "drop_rate", "FER", "rtt"])
def test_a_column_of_losses_is_no_delivery_ratio(tmp_path, name):
    path = saved(tmp_path, f"src,dst,{name} / a,b,0 / b,c,0.1 / a,c,1")
    graph = load_graph(path, columns=f"src,dst,{name}")
    assert graph.has_edge("a", "b") and graph.graph["quality"].unit.full_scale is None


def test_a_table_with_two_kinds_of_position_says_which_it_used(tmp_path):
    path = saved(tmp_path, "id,lat,lon,x,y / a,48.1,11.5,0,0 / b,48.2,11.5,1,0")
    _, out, err = radionet("info", path, "--range", 150)
    assert "measured by x and y" in out + err


@pytest.mark.parametrize("header", ["", "id,x,y / "])
@pytest.mark.parametrize("stray", ["0,0", "11.4031,48.2031", "-999,-999"])
def test_a_stray_row_does_not_turn_degrees_into_metres(tmp_path, header, stray):
    rows = f"{header}a,48.2011,11.4011 / b,48.2021,11.4011 / c,48.2031,11.4021 / d,{stray}"
    with pytest.raises(InputError, match="look like degrees"):
        load_graph(saved(tmp_path, rows), range=300, largest_component=True)


def test_a_huddle_of_motes_is_still_in_metres(tmp_path):
    path = saved(tmp_path, "a,5.25,5.25 / b,5.75,5.25 / c,5.25,5.75 / d,12.5,5.25")
    assert edge_names(load_graph(path, range=7)) == {"ab", "ac", "bc", "bd"}


@pytest.mark.parametrize("unit", ["km", "ft"])
def test_a_note_says_when_the_range_is_not_in_metres(tmp_path, unit):
    graph = load_graph(saved(tmp_path, f"id,x ({unit}),y ({unit}) / a,0,0 / b,500,0"), range=600)
    assert f"the coordinates are in {unit}, and so is --range" in graph.graph["notes"]


@pytest.mark.parametrize(
    "rows",
    [
        "1 2 / 2 3 / 3 1 / 3 rows selected",
        "src dst / a b / b c / (2 rows)",
        "src,dst,pdr / a,b,0.9 / b,c,0.7 / All,links,0.8",
        "1,2 / 2,3 / 3,1 / Total links,3",
    ],
)
def test_a_footer_never_becomes_a_node(tmp_path, rows):
    with pytest.raises(InputError, match=r"line 4: .*a total"):
        load_graph(saved(tmp_path, rows), largest_component=True)


@pytest.mark.parametrize("row", ["Section 2", "2 done"])
def test_a_lone_word_among_numbers_is_never_quietly_a_node(tmp_path, row):
    graph = load_graph(saved(tmp_path, f"1 2 / 2 3 / {row} / 3 4"))
    assert "in line 3 for a node" in graph.graph["notes"][0]


@pytest.mark.parametrize(
    ("there", "back"),
    [
        ("NLQ", "LQ"),
        ("neighbor_link_quality", "link_quality"),
        ("pdr", "pdr_rev"),
        ("PRR a->b", "PRR b->a"),
        ("forward_delivery", "reverse_delivery"),
    ],
)
def test_a_row_may_give_both_directions(write, there, back):
    link = {"source": "a", "target": "b", "cost": 4, "properties": {back: 0.25, there: 0.9}}
    netjson = {"type": "NetworkGraph", "nodes": [{"id": "a"}, {"id": "b"}], "links": [link]}
    for text in (f"source,target,rssi,{back},{there}\na,b,-70,0.25,0.9\n", json.dumps(netjson)):
        path = write("download", text)
        assert ratios(load_graph(path)) == {"ab": 0.9, "ba": 0.25}
        assert not load_graph(path, min_quality=0.5, allow_disconnected=True).edges


def test_fractions_are_ratios_with_a_note_unless_the_files_name_has_a_unit(write):
    text = "0 0.5 0.7\n0.5 0 0.2\n0.7 0.2 0\n"
    assert "for delivery ratios" in load_graph(write("yard.csv", text)).graph["notes"][1]
    assert len(ratios(load_graph(write("pdr_over_1km.csv", text)))) == 6
    with pytest.raises(InputError, match="needs delivery ratios"):
        ratios(load_graph(write("distances_km.csv", text)))


@pytest.mark.parametrize(
    ("rows", "edges"),
    [
        ("0,0.9,-1 / 0.8,0,0.7 / -1,0.6,0", {"12", "23"}),
        ("-1,1,-1 / 1,-1,1 / -1,1,-1", {"12", "23"}),
        ("0,120,-999 / 120,0,80 / -999,80,0", {"12", "23"}),
        ("1,-1,0 / -1,2,-1 / 0,-1,1", {"12", "23"}),  # a Laplacian
        ("# SNR / 0,9,-1 / 9,0,7 / -1,7,0", {"12", "23", "13"}),
    ],
)
def test_minus_one_is_no_link_where_it_is_no_measurement(tmp_path, rows, edges):
    assert edge_names(load_graph(saved(tmp_path, rows))) == edges


def test_losses_are_never_quietly_taken_for_links(tmp_path):
    with pytest.raises(InputError, match="1 minus the loss"):
        load_graph(saved(tmp_path, "Packet loss rate / ,A,B,C / A,0,0,1 / B,0.1,0,0.3 / C,1,0.2,0"))
    assert load_graph(saved(tmp_path, "Path loss (dB) / ,A,B / A,0,70 / B,71,0")).size() == 1
    graph = load_graph(saved(tmp_path, "src,dst,loss / a,b,0.1 / b,c,1"))
    assert "whatever its 'loss'" in graph.graph["notes"][1]


@pytest.mark.parametrize("name", ["m.txt", "m.json"])
@pytest.mark.parametrize("printed", [str, repr, lambda array: json.dumps(array.tolist())])
def test_a_matrix_as_python_prints_it(write, name, printed):
    ring = nx.cycle_graph(range(1, 31))  # NumPy wraps rows as long as these
    graph = load_graph(write(name, printed(nx.to_numpy_array(ring))))
    assert nx.utils.edges_equal(graph.edges, nx.relabel_nodes(ring, str).edges)


def test_a_matrix_that_numpy_has_shortened_is_refused(write):
    with pytest.raises(InputError, match="savetxt"):
        load_graph(write("m.txt", str(nx.to_numpy_array(nx.path_graph(40)))))


def test_a_matrix_of_ticks(tmp_path):
    assert edge_names(load_graph(saved(tmp_path, ",a,b,c / a,,x, / b,X,,x / c,,x,"))) == {
        "ab",
        "bc",
    }
