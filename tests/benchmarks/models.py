"""What the models cost in run time, and that a default run does not pay for them.

python tests/benchmarks/speed.py models

This script's argument is a folder with another version of radionet in it, to run in turns.
Times are processor seconds, the best of several runs. A shared machine's speed drifts by more than
the versions differ, so their instructions are counted too, where valgrind is installed.
"""

import re
import shutil
import subprocess
import sys
from functools import cache
from random import Random
from time import process_time

import networkx as nx
from decay_workload import ROUNDS, by_rounds, by_windows, by_windows_with_masks, grid

from radionet.channel import simulate_blocking
from radionet.devices import Mask
from radionet.scenarios import load_graph

REPEATS = 7


def timed(graph, program, **options):
    start = process_time()
    simulate_blocking(graph, program, inputs={node: node for node in graph}, **options)
    return process_time() - start


def aloha(rounds):
    async def program(device):
        for _ in range(rounds):
            await (device.transmit(None) if device.rng.random() < 0.1 else device.listen())

    return program


async def decay(device):
    """The decay workload with no payloads, each epoch on a random channel."""
    rng = device.rng
    sweeps = sum(1 << start for start in range(0, ROUNDS, 8))
    for _ in range(20):
        channel = rng.randrange(device.channels)
        if rng.random() < 0.5:
            mask = -1
            for level in range(8):
                mask &= rng.getrandbits(ROUNDS) | sweeps * ((1 << level) - 1)
            await device.window(ROUNDS, transmit=[(Mask(mask), None)], channel=channel)
        else:
            await device.window(ROUNDS, listen=True, channel=channel)


DEFAULT_RUNS = {
    "single rounds": lambda: timed(grid(32), by_rounds(5)),
    "windows": lambda: timed(grid(50), by_windows(20)),
    "windows, mask draws": lambda: timed(grid(50), by_windows_with_masks(40)),
    "a clique": lambda: timed(load_graph("clique:n=5000"), aloha(50)),
}


def command(folder, name, *tool):
    settings = [f"PYTHONPATH={folder}", "OPENBLAS_NUM_THREADS=1"]
    return ["env", *settings, *tool, sys.executable, __file__, "--one", name]


@cache
def instructions(folder, name):
    tool = ("valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null")
    done = subprocess.run(command(folder, name, *tool), capture_output=True, text=True, check=True)
    return int(re.search(r"refs: +([\d,]+)", done.stderr)[1].replace(",", ""))


def compare_versions(other):
    for name in DEFAULT_RUNS:
        times = {"": [], other: []}
        for _ in range(REPEATS):
            for folder, found in times.items():
                found.append(float(subprocess.check_output(command(folder, name))))
        ours, theirs = map(min, times.values())
        print(f"{name:22}{ours:7.3f} s, against {theirs:.3f}: {ours / theirs:.2f}")
        if shutil.which("valgrind"):
            ours, theirs = (instructions(at, name) - instructions(at, "imports") for at in times)
            print(f"{'':22}{ours / theirs:7.3f} times the instructions")


def compare_models():
    names = ("cd", "no-cd", "sender-cd", "strong-cd", "beep", "beep-cd", "local")
    settings = [*((name, 1) for name in names), ("cd", 4)]
    best = dict.fromkeys(settings, float("inf"))
    for _ in range(REPEATS):
        for model, channels in settings:
            seconds = timed(grid(50), decay, model=model, channels=channels)
            best[model, channels] = min(best[model, channels], seconds)
    for (model, channels), seconds in best.items():
        print(f"{model}, channels={channels}: {seconds:.3f} s, {seconds / best['cd', 1]:.2f} of cd")
    graph = nx.random_geometric_graph(1000, 0.06, seed=Random(1))
    for model in ("sinr", "sinr:fading=true"):
        seconds = timed(graph, aloha(1000), model=model)
        print(f"{model}, 1,000 rounds of 1,000 devices: {seconds:.1f} s")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        if sys.argv[2] != "imports":
            print(min(DEFAULT_RUNS[sys.argv[2]]() for _ in range(2)))
    else:
        for folder in sys.argv[1:]:
            compare_versions(folder)
        compare_models()
