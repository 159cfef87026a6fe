"""Measure the figures of docs/speed.md.

python tests/benchmarks/speed.py SECTION...
"""

import json
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from time import perf_counter

from measuring import RADIONET, ROOT, main, measure, release, require, run


def speed():
    print(f"--help: {min(measure(*RADIONET, '--help')[1] for _ in range(5)):.2f} s")
    run("diameter topohub:topozoo/Ulaknet")
    for problem in ("diameter", "min-cut", "st-cut --source 977 --target 96"):
        run(f"{problem} hubs:n=1000 --variant paper")
    for graph in ("hubs:n=1000", "hubs:n=10000"):
        run(f"diameter {graph}")
    for graph in ("grid:n=10000", "path:n=5000"):
        run(f"diameter {graph}")
        run(f"min-cut {graph}")


def lean():
    """Medians of 3 turns of 0.3.0, this version, and this one with a radio."""
    for graph in ("hubs:n=10000", "path:n=5000"):
        command = f"diameter {graph}"
        turns = [
            (run(command, release("0.3.0")), run(command), run(f"{command} --radio cc2420"))
            for _ in range(3)
        ]
        share = median(now["seconds"] / before["seconds"] for before, now, _ in turns)
        added = median(radio["seconds"] / now["seconds"] - 1 for _, now, radio in turns)
        is_main = graph.startswith("hubs")
        require("percent of 0.3.0's time", round(100 * share), 90 if is_main else 100)
        require("percent that --radio adds", round(100 * added), 50)
        if is_main:
            require("MiB", round(turns[-1][1]["MiB"]), round(turns[-1][0]["MiB"]))


def simpy():
    script = ROOT / "tests/benchmarks/against_simpy.py"
    for arguments in (("32", "10", "7"), ("100", "3", "3")):
        print(measure(sys.executable, script, *arguments)[0], flush=True)


def rounds():
    script = ROOT / "tests/benchmarks/single_rounds.py"
    turns = [
        [json.loads(measure(*prefix, sys.executable, script)[0]) for prefix in (before, [])]
        for before in [release("0.3.0")[:2]] * 5
    ]
    for name, times in {"plain": 1.5, "faults and a radio": 3.5, "local": 2, "channels": 2}.items():
        gain = median(before[name] / now[name] for before, now in turns)
        seconds = median(now[name] for _, now in turns)
        print(f"{name}: {seconds:.3f} s, {gain:.2f} times as fast as 0.3.0")
        require(f"percent of its time, {name}", round(100 / gain), 100 / times)


def models():
    release("0.3.0")
    print(measure(sys.executable, ROOT / "tests/benchmarks/models.py", Path("0.3.0").resolve())[0])


ELECTION = """
async def program(device):
    leader = None
    for level in range(1, 21):
        if device.rng.random() < 2**-level:
            await device.transmit(device.id)
        elif heard := await device.listen():
            leader = leader or heard.payload
    return leader
"""


def single_hop():
    Path("election.py").write_text(ELECTION)
    run("election.py clique:n=2000")
    result = run("election.py clique:n=100000")
    require("ms", round(1000 * result["seconds"]), 15_000)
    require("MiB", round(result["MiB"]), 1024)


def logs():
    for graph, repeats in (("hubs:n=1000", 5), ("hubs:n=10000", 2)):
        without, stored = [], []
        for repeat in range(repeats):
            folder = f"run-{graph}-{repeat}"
            without.append(measure(*RADIONET, "run", "diameter", graph)[1])
            stored.append(measure(*RADIONET, "run", "diameter", graph, "--out", folder)[1])
        seconds = measure(*RADIONET, "report", folder)[1]
        size = Path(folder, "report.html").stat().st_size / 1e6
        added = min(stored) / min(without) - 1
        print(f"{graph}: --out adds {added:.0%}; report {seconds:.1f} s, {size:.1f} MB", flush=True)


def loading():
    readers = {
        "radionet": "from radionet.scenarios import load_graph as read",
        "networkx": "from networkx import read_edgelist as read",
    }
    for lines in (100_000, 1_000_000):
        rng = random.Random(1)
        pairs = ((v // 2 + 1, rng.randrange(v // 2 + 1)) for v in range(lines))
        Path("list.txt").write_text("".join(f"{a} {b}\n" for a, b in pairs))
        for name, reader in readers.items():
            _, seconds, memory = measure(sys.executable, "-c", f"{reader}; read('list.txt')")
            print(f"{lines:,} lines, {name}: {seconds:.1f} s, {memory:.0f} MiB", flush=True)


def workers():
    Path("study.toml").write_text('problem = "diameter"\ngraphs = ["hubs:n=1500"]\nseeds = 60')
    one, two = (
        measure(*RADIONET, "sweep", "study.toml", "--out", f"on-{count}", "--workers", count)[1]
        for count in (1, 2)
    )
    print(f"one worker {one:.0f} s, two {two:.0f} s: {one / two:.2f} times as fast")
    command = [*RADIONET, "run", "diameter", "hubs:n=5000"]
    alone = measure(*command)[1]
    with ThreadPoolExecutor(2) as threads:
        together = max(threads.map(lambda _: measure(*command)[1], range(2)))
    print(f"this machine does two plain runs {2 * alone / together:.2f} times as fast as one")


def cuts():
    import networkx as nx
    import rustworkx

    from radionet.scenarios import load_graph
    from radionet.scenarios.problems.truth import true_min_cut

    graph = load_graph("apollonian:n=2000")
    methods = {
        "networkx Stoer-Wagner": lambda: nx.stoer_wagner(graph)[0],
        "rustworkx Stoer-Wagner": lambda: rustworkx.stoer_wagner_min_cut(
            rustworkx.networkx_converter(graph)
        )[0],
        "the check, by SciPy's flows": lambda: true_min_cut(graph),
    }
    for name, method in methods.items():
        start = perf_counter()
        print(f"{name}: {method():.0f} in {perf_counter() - start:.2f} s", flush=True)


if __name__ == "__main__":
    main(speed, lean, rounds, simpy, models, single_hop, logs, loading, workers, cuts)
