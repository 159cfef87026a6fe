"""Measure the figures of docs/figures.md. Each command is a process of its own, on Linux.

python tests/benchmarks/figures.py SECTION...
"""

import io
import json
import os
import random
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import log2, sqrt
from pathlib import Path
from statistics import median
from time import perf_counter

RADIONET = [sys.executable, "-c", "from radionet.scenarios.cli import main; main()"]
ROOT = Path(__file__).resolve().parents[2]
RELEASES = {"0.1.0": "f5441a8", "0.2.0": "7b6d234"}
MISSED = []


def measure(*command, cpu=False):
    """Standard output, seconds (of the processor, with `cpu`) and peak MiB."""
    start = perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True)
    out = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    seconds = usage.ru_utime + usage.ru_stime if cpu else perf_counter() - start
    return out, seconds, usage.ru_maxrss / 1024


def run(arguments, radionet=RADIONET):
    out, seconds, memory = measure(*radionet, "run", *arguments.split(), "--json", cpu=True)
    result = json.loads(out)
    phases = ", ".join(f"{phase['name']} {phase['max_energy']:,}" for phase in result["phases"])
    joules = ""
    if radio := result.get("radio"):
        air = radio["airtime"]
        joules = (
            f", {air['radio_seconds']['max']:.3g} radio seconds, {air['joules']['max']:.3g} J by "
            f"airtime, {radio['joules']['max']:.3g} J by slots"
        )
    print(
        f"{arguments}: Δ {result['max_degree']:,}, energy {result['energy']['max']:,}, "
        f"rounds {result['rounds']:,}{joules}, {seconds:.1f} s, {memory:.0f} MiB ({phases})",
        flush=True,
    )
    return result | {"seconds": seconds, "MiB": memory}


def release(version):
    """The command of an earlier version, from the checkout's history."""
    folder = Path(version, "radionet").resolve()
    if not folder.exists():
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASES[version]])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder)
    return ["env", f"PYTHONPATH={folder.parent}", *RADIONET]


def require(what, value, at_most):
    print(
        f"  {what}: {value:,}, {'within' if value <= at_most else 'MISSES'} {at_most:,.0f}",
        flush=True,
    )
    if value > at_most:
        MISSED.append(what)


def both_variants(graph):
    return [run(f"diameter {graph} --variant {name} --radio cc2420") for name in ("lean", "gather")]


def radio_seconds(result):
    return round(result["radio"]["airtime"]["radio_seconds"]["max"], 1)


def energy():
    for n, most_seconds, most_energy in ((1000, 8, 2200), (10_000, 25, 3000)):
        for seed in (1, 2, 3):
            lean, _ = both_variants(f"hubs:n={n},seed={seed}")
            require("lean's radio seconds", radio_seconds(lean), most_seconds)
            require("lean's energy", lean["energy"]["max"], most_energy)
        for problem in ("min-cut", "st-cut --source 0 --target 1"):
            cut = run(f"{problem} hubs:n={n}")
            require("the cut's energy", cut["energy"]["max"], most_energy)


def large():
    for seed in (1, 2, 3):
        lean, _ = both_variants(f"hubs:n=100000,seed={seed}")
        require("lean's energy", lean["energy"]["max"], 5500)


def steady():
    rounds = [run(f"diameter hubs:n=2000 --seed {seed}")["rounds"] for seed in range(1, 25)]
    require("the slowest run's rounds", max(rounds), 1.5 * median(rounds))


def unkind():
    for graph in (
        "grid:n=1024",
        "path:n=5000",
        "grid:n=10000",
        "disc:n=3000",
        "disc:n=1000,range=0.115",
        "scale-free:n=3000",
        "apollonian:n=3000",
        "hard:n=6400",
        "topohub:topozoo/Ulaknet",
    ):
        for now in both_variants(graph):
            print("in 0.2.0, ", end="")
            before = run(f"diameter {graph} --variant {now['variant']}", release("0.2.0"))
            require("energy", now["energy"]["max"], before["energy"]["max"])


def loss():
    pairs = [
        [run(f"diameter hubs:n=1000 --loss {share} --seed {seed}") for share in (0, 0.3)]
        for seed in range(1, 11)
    ]
    for seed, (perfect, lossy) in enumerate(pairs, 1):
        require(f"energy, seed {seed}", lossy["energy"]["max"], 2 * perfect["energy"]["max"])
        require(f"ms, seed {seed}", round(1000 * lossy["seconds"]), 4000 * perfect["seconds"])


def lossy_answers():
    """Thirty seeds of each problem, variant and kind of loss. CI runs a sample of these."""
    sys.path.insert(0, str(ROOT / "tests"))
    from support.running import lossy_run

    two_fans = ROOT.parent / "shared/two_fans.edges"
    problems, losses = ("diameter", "min-cut", "st-cut"), (0.01, 0.1, 0.3, "by link")
    for graph in ["topohub:topozoo/Ulaknet", *[two_fans] * two_fans.exists(), "hubs:n=300"]:
        for problem, variant, share in product(problems, ("lean", "gather"), losses):
            runs = (lossy_run(problem, graph, share, s, variant=variant) for s in range(1, 31))
            wrong = sum(not result.correct for result in runs)
            require(f"wrong of 30: {problem}, {variant}, {Path(graph).name}, {share}", wrong, 0)
    if two_fans.exists():
        wrong = sum(not lossy_run("diameter", two_fans, 0.2, s).correct for s in range(1, 201))
        require("wrong of 200 on two_fans.edges at 20% loss", wrong, 0)


def testbed():
    trace = ROOT.parent / "shared/file-cases/grenoble.k7.gz"
    for seed in range(1, 21):  # a wrong answer would end the benchmark
        run(f"diameter {trace} --min-quality 0.5 --link-quality --radio cc2420 --seed {seed}")


def hard():
    for n in (400, 1600, 6400, 25_600):
        spent = run(f"diameter hard:n={n}")["energy"]["max"]
        print(f"  energy / (√n log₂ n) = {spent / sqrt(n) / log2(n):.1f}")


def lower_bound():
    for n in (625, 2500, 10_000):
        result = run(f"diameter disjointness:n={n}")
        last = next(phase for phase in result["phases"] if phase["name"] == "selection")
        print(f"  selection / √n = {last['max_energy'] / sqrt(n):.1f}")


def matching():
    """Its number of steps is a measured rule, and this is the measurement."""
    from radionet.scenarios import load_graph
    from radionet.scenarios import run as run_here

    for spec in ("path:n=2", "path:n=50", "grid:n=100", "star:n=50", "disc:n=100", "clique:n=30"):
        graph = load_graph(spec)
        runs = (run_here("matching", graph, seed=s, failure_probability=0.1) for s in range(300))
        require(f"not maximal, of 300 on {spec}", sum(not each.correct for each in runs), 30)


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


SECTIONS = {
    f.__name__: f
    for f in (
        energy,
        large,
        steady,
        unkind,
        loss,
        lossy_answers,
        testbed,
        hard,
        lower_bound,
        matching,
        speed,
        speedup,
        slower,
        simpy,
        models,
        single_hop,
        logs,
        loading,
        workers,
        cuts,
    )
}

if __name__ == "__main__":
    if not sys.argv[1:] or set(sys.argv[1:]) - SECTIONS.keys():
        sys.exit(f"name some of the sections {', '.join(SECTIONS)}")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for section in sys.argv[1:]:
            SECTIONS[section]()
    if MISSED:
        sys.exit(f"missed: {', '.join(MISSED)}")
