"""What a small run costs in a sweep, beside a loop over `run`.

    python tests/benchmarks/small_runs.py cost

Each is a process of its own, and its time is the processor's, that of the sweep's workers too.
"""

import sys
from pathlib import Path
from statistics import median

from measuring import main, measure, require

RUNS, TURNS = 2000, 3
PROGRAM = """\
async def program(device, p: float = 0.3):
    heard = 0
    for _ in range(10):
        if device.rng.random() < p:
            await device.transmit(device.id)
        elif await device.listen():
            heard += 1
    return heard
"""
START = "import sys; from mine import program; from radionet.scenarios import run, sweep\n"
LOOP = "for seed in range(int(sys.argv[1])): run({}, 'grid:n=9', seed=seed)"
SWEEP = (
    "study = dict(problem={}, graphs='grid:n=9', seeds=int(sys.argv[1]))\n"
    "sweep(study, sys.argv[2], workers=1)"
)
PROBLEMS = {"a function": "program", "a file": "'mine.py'"}


def cost():
    Path("mine.py").write_text(PROGRAM)
    for name, problem in PROBLEMS.items():
        times = {(code, runs): [] for code in (LOOP, SWEEP) for runs in (1, RUNS)}
        for turn in range(TURNS):
            for (code, runs), found in times.items():
                command = ("-c", START + code.format(problem), runs, f"{name} {runs} {turn}")
                found.append(measure(sys.executable, *command, cpu=True)[1])
        loop_start, loop, sweep_start, sweep = map(median, times.values())
        looped, swept = 1000 * (loop - loop_start) / RUNS, 1000 * (sweep - sweep_start) / RUNS
        print(
            f"{name}: a run takes {swept:.1f} ms in a sweep and {looped:.1f} ms in a loop. "
            f"With start and plots, {RUNS:,} take {sweep:.1f} s and {loop:.1f} s."
        )
        require("times the loop, for a run", round(swept / looped, 1), 5)
        require("times the loop, in all", round(sweep / loop, 1), 5)


if __name__ == "__main__":
    main(cost)
