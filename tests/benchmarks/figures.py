"""Measure the figures of docs/figures.md.

python tests/benchmarks/figures.py SECTION...
"""

import os
import sys
from itertools import product
from statistics import median

from measuring import ROOT, main, require, run

ULAKNET = "topohub:topozoo/Ulaknet"
FRAMES = "--max-bytes 116 --radio cc2420"
SEEDS = (1, 2, 3)


def energy_of(result):
    return result["energy"]["max"]


def frames():
    """What the limit costs `lean`, on three graphs of each family."""
    for graph, most_energy, most_times in (
        (ULAKNET, 1500, 2),
        ("grid:n=1024", 1400, 4),
        ("hubs:n=1000", 2600, 2),
        ("hubs:n=10000", 5500, 3),
    ):
        pairs = []
        for seed in SEEDS:
            command = f"diameter {graph}{',seed=' if 'hubs' in graph else ' --seed '}{seed}"
            short, free = run(f"{command} --max-bytes 116"), run(command)
            require("energy", energy_of(short), most_energy)
            require("rounds", short["rounds"], most_times * free["rounds"])
            pairs.append((energy_of(short), energy_of(free), short["rounds"] / free["rounds"]))
        print("medians: {:,} and {:,}; {:.1f}".format(*map(median, zip(*pairs, strict=True))))


def unkind():
    for graph in (
        ULAKNET,
        "grid:n=1024",
        "path:n=1000",
        "disc:n=1000,range=0.115",
        "scale-free:n=3000",
        "apollonian:n=3000",
        "hard:n=6400",
    ):
        for variant in ("lean", "gather"):
            runs = [run(f"diameter {graph} --variant {variant} {FRAMES} --seed {s}") for s in SEEDS]
            joules = median(result["radio"]["joules"]["max"] for result in runs)
            hours = median(result["rounds"] for result in runs) / 360_000  # a slot has 10 ms
            print(f"medians: {median(map(energy_of, runs)):,}, {joules:.3g} J, {hours:.3g} h")


def steady():
    rounds = [run(f"diameter grid:n=1024 --seed {seed}")["rounds"] for seed in range(1, 25)]
    require("the median's rounds", median(rounds), 200_000)
    require("the slowest run's rounds", max(rounds), 2 * median(rounds))


def detection():
    for seed in SEEDS:
        require("energy", energy_of(run(f"diameter hubs:n=1000 --model cd --seed {seed}")), 1450)


def loss():
    ratios = []
    for seed in range(1, 6):
        perfect, lossy = (
            run(f"diameter hubs:n=1000 {FRAMES} --loss {share} --seed {seed}") for share in (0, 0.3)
        )
        ratios.append((energy_of(lossy) / energy_of(perfect), lossy["rounds"] / perfect["rounds"]))
    print("medians: {:.2f} and {:.2f}".format(*map(median, zip(*ratios, strict=True))))


def lossy_answers():
    """Three seeds of each problem, variant, kind of loss and setting. CI runs a sample of these."""
    sys.path.insert(0, str(ROOT / "tests"))
    from support.running import lossy_run

    for graph, setting, problem, variant, share in product(
        (ULAKNET, "hubs:n=300", "grid:n=64"),
        ({}, {"max_bytes": 64}, {"model": "cd"}),
        ("diameter", "min-cut", "st-cut"),
        ("lean", "gather"),
        (0.01, 0.1, 0.3, "by link"),
    ):
        options = setting | {"variant": variant}
        runs = (lossy_run(problem, graph, share, seed, **options) for seed in SEEDS)
        wrong = sum(not result.correct for result in runs)
        require(f"wrong of 3: {problem}, {graph}, {options}, {share}", wrong, 0)


def testbed():
    trace = os.environ.get("GRENOBLE")
    if not trace:
        sys.exit(
            "set GRENOBLE to the full path of grenoble.k7.gz: docs/figures.md says where it is"
        )
    for seed in range(1, 21):  # a wrong answer would end the benchmark
        run(f"diameter {trace} --min-quality 0.5 --link-quality {FRAMES} --seed {seed}")


def lower_bound():
    for n in (625, 2500, 10_000):
        runs = [run(f"diameter disjointness:n={n} --seed {seed}") for seed in SEEDS]
        phases = (phase for result in runs for phase in result["phases"])
        selection = median(each["max_energy"] for each in phases if each["name"] == "selection")
        print(f"medians: {selection:,} of {median(map(energy_of, runs)):,}")


def matching():
    """Its number of steps is a measured rule, and this is the measurement."""
    from radionet.scenarios import load_graph
    from radionet.scenarios import run as run_here

    for spec in ("path:n=2", "path:n=50", "grid:n=100", "star:n=50", "disc:n=100", "clique:n=30"):
        graph = load_graph(spec)
        runs = (run_here("matching", graph, seed=s, failure_probability=0.1) for s in range(300))
        require(f"not maximal, of 300 on {spec}", sum(not each.correct for each in runs), 30)


if __name__ == "__main__":
    main(frames, unkind, steady, detection, loss, lossy_answers, testbed, lower_bound, matching)
