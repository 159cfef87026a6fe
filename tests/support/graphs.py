"""Graphs that many tests share, with networkx's answers on them."""

import json
from pathlib import Path
from random import Random

import networkx as nx

from radionet.scenarios.topologies.catalogue import topohub_files
from radionet.scenarios.topologies.hub_graphs import hub_graph

ROOT = Path(__file__).parents[2]
ULAKNET = "topohub:topozoo/Ulaknet"
SHARED = ROOT.parent / "shared"
WITNESSES = json.loads((ROOT / "tests/witnesses/expected.json").read_text())


def witness(name):
    return nx.read_edgelist(ROOT / f"tests/witnesses/{name}.edges", nodetype=int)


def small_graphs(smallest=1, largest=6):
    """Every connected graph of these sizes."""
    sized = (graph for graph in nx.graph_atlas_g() if smallest <= len(graph) <= largest)
    return [graph for graph in sized if nx.is_connected(graph)]


def random_hubs(seed):
    """A planar hub graph. Two in three have no bridge; of those, half get a narrow waist."""
    n = Random(seed).randint(20, 24 if seed % 3 == 2 else 56)
    graph = hub_graph(n, seed, bridgeless=seed % 3 > 0)
    if seed % 3 == 2:
        _raise_degrees_around_a_waist(graph)
    return graph


def _raise_degrees_around_a_waist(graph):
    """Leave a cut of 2 or less, but no degree below 3."""
    for vertex in [vertex for vertex in graph if graph.degree[vertex] < 3]:
        a, b, c = range(len(graph), len(graph) + 3)
        graph.add_edges_from([(a, b), (b, c), (c, a), (vertex, a), (vertex, b), (vertex, c)])


def real_networks():
    return [name for name in topohub_files() if not name.startswith("gabriel/")]


def genus_bound(graph):
    return 0 if nx.is_planar(graph) else (graph.number_of_edges() - len(graph) + 1) // 2
