"""Measure the figures of docs/figures.md.

python tests/benchmarks/figures.py SECTION...
"""

import sys
from itertools import product
from math import log2, sqrt
from pathlib import Path
from statistics import median

from measuring import ROOT, main, release, require, run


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


if __name__ == "__main__":
    main(energy, large, steady, unkind, loss, lossy_answers, testbed, hard, lower_bound, matching)
