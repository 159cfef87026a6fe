"""The exact diameter of a network with hubs, by each of the three variants."""

from functools import partial

import networkx as nx

from radionet.channel import simulate_blocking
from radionet.protocols import diameter
from radionet.scenarios import load_graph

GRAPH, SEED = "hubs:n=300,seed=1", 1

if __name__ == "__main__":
    graph = load_graph(GRAPH)
    print(f"networkx finds the diameter {nx.diameter(graph)}.")
    for variant in ("lean", "paper", "gather"):
        result = simulate_blocking(graph, partial(diameter, variant=variant), seed=SEED)
        answers = set(result.outputs.values())
        print(f"{variant}: the devices find {answers}, with energy {result.max_energy:,}")
        for phase in result.phases.values():
            print(f"  {phase.name:<13}{phase.max_energy:>8,}")
