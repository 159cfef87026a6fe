"""Measure how the time to load a network that changes grows with its contacts.

python tests/benchmarks/moving.py contacts
"""

from pathlib import Path
from random import Random
from time import process_time

from measuring import main, require

from radionet.scenarios import load_graph

NODES = 100


def table(count):
    rng = Random(1)
    rows = ((*rng.sample(range(NODES), 2), 10 * i, 10 * i + 60) for i in range(count))
    return "".join("{} {} {} {}\n".format(*row) for row in rows), {}


def events(count):
    rng, lines = Random(1), []
    for i in range(count):
        a, b = rng.sample(range(NODES), 2)
        lines += [f"{10 * i} CONN {a} {b} up\n", f"{10 * i + 5} CONN {a} {b} down\n"]
    return "".join(lines), {}


def waypoints(count):
    """Each node crosses the area once in 500 s. About 900 contacts begin in that time."""
    rng, times = Random(1), range(0, count // 3 + 1, 500)
    rows = (
        " ".join(f"{t}.0 {rng.uniform(0, 1000):.2f} {rng.uniform(0, 1000):.2f}" for t in times)
        for _ in range(NODES)
    )
    return "\n".join(rows), {"range": 100}


def loaded(kind, count):
    """The contacts, and the least seconds of the processor in three loads."""
    text, options = kind(count)
    Path("trace").write_text(text)
    seconds = []
    for _ in range(3):
        start = process_time()
        graph = load_graph("trace", round_seconds=1, **options)
        seconds.append(process_time() - start)
    found = sum(map(len, graph.graph["contacts"].values()))
    print(f"{kind.__name__}: {found:,} contacts in {min(seconds):.2f} s")
    return found, min(seconds)


def contacts():
    for kind in (table, events, waypoints):
        (few, short), (many, long) = loaded(kind, 30_000), loaded(kind, 300_000)
        require(
            "times as long, for ten times the contacts",
            round(long / short * 10 * few / many, 1),
            13,
        )


if __name__ == "__main__":
    main(contacts)
