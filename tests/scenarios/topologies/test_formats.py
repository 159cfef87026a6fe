"""Every format gives the same simple graph, however its file was saved."""

import gzip
import json
import re

import networkx as nx
import pytest

from radionet.scenarios import load_graph
from support.graphs import SHARED
from support.running import EXHAUSTIVE, radionet
from support.samples import SAMPLES, edge_names, options_for

samples = pytest.mark.parametrize("name", SAMPLES)
SAVED = {
    "as it is": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "stray spaces": lambda text: ("  " + text.replace("\n", " \n  ")).encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@samples
@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_its_graph_however_it_was_saved(write, name, way):
    text, edges = SAMPLES[name]
    graph = load_graph(write(name, SAVED[way](text)), **options_for(name))
    assert (len(graph), edge_names(graph)) == (4, edges)


@samples
def test_the_content_tells_the_format_when_the_name_does_not(write, name):
    text, edges = SAMPLES[name]
    assert edge_names(load_graph(write("download", text), **options_for(name))) == edges


@pytest.mark.parametrize("name", [name for name in SAMPLES if not name.endswith("6")])
def test_upper_case_changes_only_the_names(write, name):
    text, edges = SAMPLES[name]
    text = re.sub(r"<\?XML.*", "", text.upper())
    graph = load_graph(write(name.upper(), text), **options_for(name))
    assert edge_names(graph) == {edge.upper() for edge in edges}


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in ("net.json", "trace.k7")])
def test_a_title_is_no_node(write, name):
    text, edges = SAMPLES[name]
    title = "Campus" if name == "plain.txt" else "The campus network, 2024"
    title = f"{title}\n" if name != "net.g6" else "# title\n"
    assert edge_names(load_graph(write(name, title + text), **options_for(name))) == edges


@pytest.mark.parametrize("name", ["header.csv", "motes.csv", "motes.txt", "net.mtx", "net.net"])
def test_semicolons_and_decimal_commas(write, name):
    text, edges = SAMPLES[name]
    text = text.replace(",", ";").replace(".", ",")
    assert edge_names(load_graph(write(name, text), **options_for(name))) == edges


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("10 500\n500 70000\n", {"10500", "50070000"}),
        ("u v\nv w\n", {"uv", "vw"}),
        ("u v\n1 2\n", {"12"}),
        ("weight,to,from\n9,a,b\n8,b,c\n", {"ab", "bc"}),
        (",source,target\n0,a,b\n1,b,c\n", {"ab", "bc"}),
        ("Router A;Router B\nx;y\n;\ny;z\nRouter A;Router B\n", {"xy", "yz"}),
        ("left,right,km\nx,y,3\ny,z,4\n", {"xy", "yz"}),
        ('sep=,\n"a, b",c\nc,d\n', {"a, bc", "cd"}),
        ("New York\tBoston\nBoston\tSt Paul\n", {"BostonNew York", "BostonSt Paul"}),
        ("a b {'weight': 1, 'c': 2}\nb c {}\n", {"ab", "bc"}),
        ("1 2 # uplink, slow\n2\t3\n", {"12", "23"}),
        ("1,2.0\n2,3.0\n", {"12", "23"}),
        ("1e0,2\n２,3\n", {"12", "23"}),
        ("St\xa0Paul,a\nSt Paul,b\n", {"St Paula", "St Paulb"}),
        ("A -> B\nB -> C\n", {"AB", "BC"}),
        ("A pp B\nB pp C\n", {"AB", "BC"}),
        ("1,2 #link\n2,3\n", {"12", "23"}),
        ("Source,Target,Role\nA,B,Source\nB,C,Relay\n", {"AB", "BC"}),
        ("link,bus_from,bus_to\n1,5,6\n2,6,7\n", {"56", "67"}),
        ('"","V1","V2"\n"1",5,6\n"2",6,7\n', {"56", "67"}),
        ('"from" "to"\n"1" 5 6\n"2" 6 7\n', {"56", "67"}),
        (",a,b\n0,5,6\n1,6,7\n", {"56", "67"}),
        ("source,target,x,y\na,b,1,2\n", {"ab"}),
        ("3\n1 2\n2 3\n", {"12", "23"}),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", {"12", "23", "34", "14", "13"}),
    ],
)
def test_an_edge_list_has_no_phantom_node_and_no_lost_edge(write, text, edges):
    assert edge_names(load_graph(write("links.txt", text))) == edges


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gml", 'graph [node [id 1 label "x"] node [id 2 label "x"] edge [source 1 target 2]]'),
        ("a.net", "*Vertices 2\n1 x\n2 x\n*Edges\n1 2\n"),
        ("a.json", '{"nodes":[{"id":1,"name":"x"},{"id":2,"name":"x"}],"edges":[[1,2]]}'),
    ],
)  # fmt: skip
def test_two_nodes_with_one_label_stay_two(write, name, text):
    assert list(load_graph(write(name, text)).edges) == [("x#1", "x#2")]


def test_one_line_says_what_was_dropped(write):
    path = write("a.dot", "digraph { a -> b [weight=2]; b -> a; a -> a }")
    dropped = "dropped 3 directions, 1 weight, 1 loop, 1 repeated edge"
    assert load_graph(path).graph["notes"] == [dropped]
    assert radionet("run", "diameter", path).err == f"note: {dropped}\n"


@pytest.mark.parametrize(
    ("suffix", "save"),
    [
        ("edges", nx.write_edgelist),
        ("edges", nx.write_weighted_edgelist),
        ("adjlist", nx.write_adjlist),
        ("gml", nx.write_gml),
        ("graphml", nx.write_graphml),
        ("net", nx.write_pajek),
        ("g6", nx.write_graph6),
        ("s6", nx.write_sparse6),
        ("json", lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="edges")))),
    ],
)
@pytest.mark.filterwarnings("ignore:.*attribute.*is not processed")
def test_what_networkx_writes_comes_back_the_same(tmp_path, suffix, save):
    graph, path = nx.karate_club_graph(), tmp_path / f"club.{suffix}"
    save(graph, path)
    assert {frozenset(map(int, edge)) for edge in load_graph(path).edges} == {
        frozenset(edge) for edge in graph.edges
    }


EXPECTED = SHARED / "topologies/expected.json"
REAL = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {}


@pytest.mark.skipif(not REAL, reason="../shared/topologies is absent")
@pytest.mark.parametrize(
    "name", [pytest.param(k, marks=EXHAUSTIVE * (v["n"] > 1000)) for k, v in REAL.items()]
)
@pytest.mark.slow
def test_real_files_give_their_known_figures(name):
    known, arguments = REAL[name], [EXPECTED.parent / name, "--json"]
    if known["format"] == "positions":
        arguments += ["--range", known["options"]["range"]]
    facts = radionet("info", *arguments).json
    same = {"n": "n", "edges": "m", "max_degree": "Delta", "components": "components"}
    same |= {"planar": "planar", "connected": "connected"}
    assert {key: facts[key] for key in same} == {key: known[same[key]] for key in same}
    for problem, key in (("diameter", "diameter"), ("min-cut", "min_cut")):
        result = radionet("run", problem, *arguments, "--largest-component").json
        assert (result["n"], result["answer"]) == (known["largest_n"], known[key])
