"""The run that docs/how-it-works.md follows. Its pictures are the stages of the run's report.

python scenarios/two_hubs.py [FOLDER]
"""

import sys
from cmath import rect
from math import radians
from pathlib import Path

import networkx as nx

from radionet.scenarios import load_run, report, run

HUBS = {"u": -3 + 0j, "v": 3 + 0j}


def network() -> "nx.Graph[str]":
    graph: nx.Graph[str] = nx.Graph()

    def add(*places: complex) -> list[str]:
        names = [str(len(graph) - 1 + step) for step in range(len(places))]
        for name, place in zip(names, places, strict=True):
            graph.add_node(name, pos=(place.real, place.imag))
        return names

    def fan(hub: str, first: float, last: float, lengths: list[int]) -> None:
        for number, length in enumerate(lengths):
            angle = radians(first + (last - first) * number / (len(lengths) - 1))
            tail = add(*(HUBS[hub] + rect(2.6 + 0.6 * step, angle) for step in range(length)))
            nx.add_path(graph, [hub, *tail])

    for hub, place in HUBS.items():
        graph.add_node(hub, pos=(place.real, place.imag))
    fan("u", 65, 295, [*[1] * 5, 2, *[1] * 4, 4, *[1] * 5, 3, *[1] * 8])
    fan("v", 10, 105, [1, 1, 2, 1, 1, 1, 2, 1, 1])
    for height in (-1, -0.5, 0, 0.5, 1):
        nx.add_path(graph, ["u", *add(height * 1j), "v"])
    for height in (-1.6, 1.6):
        nx.add_path(graph, ["u", *add(*(x + height * 1j for x in (-0.8, 0, 0.8))), "v"])
    top, bottom = (add(*(3.6 + 0.8 * step + y * 1j for step in range(5))) for y in (-1.6, -2.6))
    for row in (top, bottom):
        nx.add_path(graph, row)
    graph.add_edges_from([*zip(top, bottom, strict=True), ("v", top[0]), ("v", top[2])])
    return graph


def main(folder: Path) -> None:
    result = run("diameter", network(), seed=1, out=folder)
    (skeleton,) = load_run(folder).events(event="skeleton")
    print(f"G* has {skeleton['size']} of {result.n} devices, and the diameter {result.answer}.")
    print(*(path for path in report(folder, export="png") if "stage" in path.name), sep="\n")


if __name__ == "__main__":
    main(Path(*sys.argv[1:2] or ["runs/two-hubs"]))
