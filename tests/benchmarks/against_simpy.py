"""radionet and SimPy on one workload, back to back.

python tests/benchmarks/against_simpy.py [SIDE [EPOCHS]]
"""

import gc
import hashlib
import sys
from time import perf_counter

from decay_workload import OURS, RIVALS

REPEATS = 5


def main(side=32, epochs=50):
    builders = RIVALS | OURS
    best, outcomes = dict.fromkeys(builders, float("inf")), {}
    for _ in range(REPEATS):
        for name, build in builders.items():
            run = build(side, epochs)
            gc.collect()
            start = perf_counter()
            awake, served = run()
            best[name] = min(best[name], perf_counter() - start)
            outcomes[name] = awake, hashlib.sha256(repr(sorted(served)).encode()).hexdigest()[:12]
    print(f"{side} × {side} grid, {epochs} epochs, best of {REPEATS}; ratios are speed-ups")
    ratios = "".join(f"{name:>14}" for name in RIVALS)
    print(f"{'':30}{'seconds':>8}{'awake rounds':>14}{'digest':>14}{ratios}")
    speed = {name: outcomes[name][0] / best[name] for name in builders}
    for name, (awake, digest) in outcomes.items():
        ratios = "".join(f"{speed[name] / speed[rival]:14.2f}" for rival in RIVALS if name in OURS)
        title = name if name in RIVALS else f"radionet, {name}"
        print(f"{title:30}{best[name]:8.3f}{awake:14,}{digest:>14}{ratios}")
    if len({outcome for name, outcome in outcomes.items() if "mask" not in name}) > 1:
        sys.exit("the runs with the same draws disagree")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
