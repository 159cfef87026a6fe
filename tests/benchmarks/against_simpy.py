"""radionet and SimPy on one workload, back to back.

python tests/benchmarks/against_simpy.py [SIDE [EPOCHS [REPEATS]]]
"""

import gc
import hashlib
import sys
from time import process_time

from decay_workload import OURS, RIVALS, schedule


def time_draws(side, epochs):
    start = process_time()
    for vertex in range(side * side):
        list(schedule(vertex, epochs))
    return process_time() - start


def main(side=32, epochs=10, repeats=5):
    builders = RIVALS | OURS
    best, outcomes = dict.fromkeys(builders, float("inf")), {}
    for _ in range(repeats):
        for name, build in builders.items():
            run = build(side, epochs)
            gc.collect()
            start = process_time()
            awake, served = run()
            best[name] = min(best[name], process_time() - start)
            outcomes[name] = awake, hashlib.sha256(repr(sorted(served)).encode()).hexdigest()[:12]
    print(f"{side} × {side} grid, {epochs} epochs, best of {repeats}; ratios are speed-ups")
    ratios = "".join(f"{name:>14}" for name in RIVALS)
    print(f"{'':30}{'seconds':>8}{'awake rounds':>14}{'digest':>14}{ratios}")
    speed = {name: outcomes[name][0] / best[name] for name in builders}
    for name, (awake, digest) in outcomes.items():
        ratios = "".join(f"{speed[name] / speed[rival]:14.2f}" for rival in RIVALS if name in OURS)
        title = name if name in RIVALS else f"radionet, {name}"
        print(f"{title:30}{best[name]:8.3f}{awake:14,}{digest:>14}{ratios}")
    draws = min(time_draws(side, epochs) for _ in range(repeats))
    print(f"{'the random() calls alone':30}{draws:8.3f}")
    if len({outcome for name, outcome in outcomes.items() if "mask" not in name}) > 1:
        sys.exit("the runs with the same draws disagree")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
