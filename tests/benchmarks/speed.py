"""Measure the figures of docs/speed.md.

python tests/benchmarks/speed.py SECTION...
"""

import random
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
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


def best_of_three(graph):
    """0.2.0, this version, and this one with a radio: in turns, since a machine's speed drifts."""
    command = f"diameter {graph}"
    turns = [
        (run(command, release("0.2.0")), run(command), run(f"{command} --radio cc2420"))
        for _ in range(3)
    ]
    return turns[-1], [min(r["seconds"] for r in runs) for runs in zip(*turns, strict=True)]


def slower():
    for graph in ("path:n=5000", "grid:n=10000", "scale-free:n=3000"):
        _, (before, now, radio) = best_of_three(graph)
        print(f"  {now / before:.2f} of 0.2.0's time, and --radio adds {radio / now - 1:.0%}")


def speedup():
    last, (before, now, radio) = best_of_three("hubs:n=10000")
    require("percent of 0.2.0's time", round(100 * now / before), 70)
    require("MiB", round(last[1]["MiB"]), round(last[0]["MiB"]))
    require("percent that --radio adds", round(100 * (radio / now - 1)), 50)


def simpy():
    script = ROOT / "tests/benchmarks/against_simpy.py"
    for arguments in (("32", "10", "5"), ("100", "3", "2")):
        for name, prefix in (("0.1.0", release("0.1.0")[:2]), ("now", [])):
            print(name, measure(*prefix, sys.executable, script, *arguments)[0], flush=True)


def models():
    release("0.2.0")
    print(measure(sys.executable, ROOT / "tests/benchmarks/models.py", Path("0.2.0").resolve())[0])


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
    print("in 0.1.0, ", end="")
    run("election.py clique:n=2000", release("0.1.0"))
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
    main(speed, speedup, slower, simpy, models, single_hop, logs, loading, workers, cuts)
