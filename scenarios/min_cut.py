"""The exact size of a minimum cut, by each of the three variants."""

from functools import partial

import networkx as nx

from radionet.channel import simulate_blocking
from radionet.protocols import min_cut
from radionet.scenarios import load_graph

GRAPH, SEED = "hubs:n=300,seed=1,bridgeless=1", 1

if __name__ == "__main__":
    graph = load_graph(GRAPH)
    print(f"networkx finds a minimum cut of {nx.edge_connectivity(graph)} edges.")
    for variant in ("lean", "paper", "gather"):
        result = simulate_blocking(graph, partial(min_cut, variant=variant), seed=SEED)
        answers = set(result.outputs.values())
        print(f"{variant}: the devices find {answers}, with energy {result.max_energy:,}")
