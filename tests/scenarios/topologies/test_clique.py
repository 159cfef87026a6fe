import pickle
import tracemalloc

import networkx as nx
import pytest

from radionet.channel import simulate_blocking
from radionet.scenarios import load_graph, load_run, report, run, sweep
from support.running import radionet

N = 120


def links(graph):
    return {frozenset(map(str, edge)): values for *edge, values in graph.edges(data=True)}


async def contend(device):
    heard = []
    for level in range(12):
        if device.rng.random() < 2.0**-level:
            await device.transmit(device.id)
        else:
            heard.append(await device.listen())
    mine = device.rng.randrange(300)
    late = await device.window(300, transmit={mine: device.id}, listen=True, until_message=True)
    return repr((heard, late.first, await device.window(50, listen=[3, 40])))


@pytest.mark.parametrize(
    "use",
    [
        lambda graph: graph,
        nx.Graph,
        lambda graph: graph.copy(),
        lambda graph: pickle.loads(pickle.dumps(graph)),
        lambda graph: graph.subgraph(["1", "2", "7"]).copy(),
        nx.convert_node_labels_to_integers,
        load_graph,
        lambda graph: graph.remove_edge("3", "4") or graph,
        lambda graph: graph.remove_node("3") or graph,
        lambda graph: graph.add_edge("3", "new") or graph,
        lambda graph: graph["3"]["4"].update(pdr=0.5) or graph,
        lambda graph: nx.set_edge_attributes(graph, 2, "weight") or graph,
    ],
)
def test_a_large_clique_reads_and_changes_like_an_explicit_one(use):
    ours, explicit = use(load_graph(f"clique:n={N}")), use(nx.complete_graph(map(str, range(N))))
    assert (list(ours), dict(ours.degree)) == (list(explicit), dict(explicit.degree))
    assert links(ours) == links(explicit)


@pytest.mark.parametrize(
    "options",
    [{}, {"model": "cd", "loss": 0.3, "crash": ["5@7"], "wake_within": 4}, {"jam": ["9"]}],
)
def test_a_run_on_it_is_that_of_the_literal_medium_on_all_pairs(tmp_path, options):
    def stored(name, graph, medium):
        run(contend, graph, out=tmp_path / name, trace=["0", "7"], medium=medium, **options)
        folder = load_run(tmp_path / name)
        rows = sorted(folder.trace(), key=lambda row: (row["node"], row["round"]))
        return folder.result.outputs, folder.result.devices, links(folder.graph), rows

    assert stored("a", f"clique:n={N}", "fast") == stored("b", nx.complete_graph(N), "literal")


@pytest.mark.slow
def test_its_folder_report_and_sweep_hold_no_pairs(tmp_path):
    n = 1500
    result = run(contend, f"clique:n={n}", out=tmp_path / "run", trace="0", model="cd")
    assert result.edges == load_graph(tmp_path / "run/graph.json").number_of_edges() == 1_124_250
    assert (tmp_path / "run/graph.json").stat().st_size < 20 * n
    crowd = next(row["observer"] for row in load_run(tmp_path / "run").trace() if "observer" in row)
    assert len(crowd["collided"]) == 100 < crowd["transmitters"]
    assert "All pairs are linked" in report(tmp_path / "run")[0].read_text("utf-8")
    assert "1,124,250" in radionet("info", f"clique:n={n}").out
    study = {"problem": "sr", "graphs": [f"clique:n={n}"], "seeds": 1}
    assert [row["status"] for row in sweep(study, out=tmp_path / "sweep")] == ["correct"]


@pytest.mark.slow
def test_memory_follows_the_devices_and_not_the_pairs_or_the_rounds():
    def peak(n, rounds):
        async def chatter(device):
            for _ in range(rounds):
                await (device.transmit(1) if device.rng.random() < 0.5 else device.listen())

        tracemalloc.start()
        try:
            simulate_blocking(load_graph(f"clique:n={n}"), chatter)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(2000, 3) < 5 * peak(500, 3)
    assert peak(14, 3000) < 2 * peak(14, 600)


def test_nodes_go_without_listing_the_pairs_and_views_follow_a_change():
    large = load_graph("clique:n=7000").copy()
    large.remove_nodes_from(["0", "none"])
    assert (len(large), large.degree["1"]) == (6999, 6998)
    with pytest.raises(ValueError, match="only read them"):
        large.remove_edge("1", "2")
    graph = load_graph("clique:n=101")
    edges, pair = graph.edges, graph.subgraph(["1", "2"])
    graph.remove_edge("1", "2")
    assert (len(edges), pair.number_of_edges()) == (5049, 0)
