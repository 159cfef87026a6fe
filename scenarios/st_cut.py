"""A minimum s–t cut within 1 ± ε. At first only s and t know that they are s and t."""

from functools import partial

import networkx as nx

from radionet.channel import simulate_blocking
from radionet.protocols import st_cut
from radionet.scenarios import load_graph

GRAPH, SOURCE, TARGET, EPSILON, SEED = "k2n:n=500", "0", "1", 0.2, 1

if __name__ == "__main__":
    graph = load_graph(GRAPH)
    print(f"networkx finds a cut of {nx.edge_connectivity(graph, SOURCE, TARGET)} edges.")
    inputs = {SOURCE: "source", TARGET: "target"}
    for variant in ("lean", "paper", "gather"):
        program = partial(st_cut, epsilon=EPSILON, variant=variant)
        result = simulate_blocking(graph, program, inputs=inputs, seed=SEED)
        answers = set(result.outputs.values())
        print(f"{variant}: the devices find {answers}, with energy {result.max_energy:,}")
