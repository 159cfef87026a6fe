"""The files of wireless networks, with their link quality: read rightly, or refused."""

import json

import networkx as nx
import pytest

from radionet.scenarios import load_graph, load_run, run
from support.running import radionet
from support.samples import RATIOS, edge_names, ratios, saved, table, titles, ways


@ways
@titles
def test_a_table_of_ratios_however_it_was_saved(write, separator, mark, title):
    rows = [["time", "rx", "tx", "rssi", "PDR"], [7, "a", "d", -99, 0], [7, "d", "a", -99, 0]]
    for (a, b), ratio in RATIOS.items():
        rows += [[8, b, a, -70.5, round(ratio + change, 2)] for change in (-0.1, 0.1)]
    graph = load_graph(write("t.csv", title + table(rows, separator, mark)))
    assert ratios(graph) == pytest.approx(RATIOS)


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
            {"78": 0.5, "87": 0, "79": 0.5, "97": 0},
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


def test_info_shows_the_quality_and_a_run_folder_keeps_it(write, tmp_path):
    path = write(
        "t.csv", table([["src", "dst", "pdr"], *([*k, v] for k, v in RATIOS.items())], ",", ".")
    )
    assert "pdr (a delivery ratio) for 6 directions: 0.25 to 0.9" in radionet("info", path).out
    first = run("diameter", path, link_quality=True, out=tmp_path / "run")
    assert ratios(load_run(tmp_path / "run").graph) == RATIOS
    assert run("diameter", tmp_path / "run/graph.json", link_quality=True).devices == first.devices


@pytest.mark.parametrize("name", ["plr", "lost", "drop_rate", "FER", "rtt"])
def test_a_column_of_losses_is_no_delivery_ratio(tmp_path, name):
    path = saved(tmp_path, f"src,dst,{name} / a,b,0 / b,c,0.1 / a,c,1")
    graph = load_graph(path, columns=f"src,dst,{name}")
    assert graph.has_edge("a", "b") and graph.graph["quality"].unit.full_scale is None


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
