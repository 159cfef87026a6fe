"""What a hunt costs, beside a plain loop over `run`.

python tests/benchmarks/hunting.py overhead defaults
"""

import asyncio
from functools import partial
from statistics import median
from time import process_time
from unittest.mock import patch

from measuring import RADIONET, main, measure, require

from radionet.scenarios import Scenario, run
from radionet.scenarios.hunting.trials import Trials
from radionet.scenarios.testing import hunt

RUNS, REPEATS = 1000, 5


async def calling(device, rounds=20):
    for _ in range(rounds):
        await (device.transmit(device.id) if device.rng.random() < 0.3 else device.listen())


def cpu_seconds(job):
    start = process_time()
    job()
    return process_time() - start


def overhead():
    """The loop gets the hunt's own graphs and seeds, and so has no graph to draw."""
    scenario = Scenario(calling, check=lambda graph, result: None)
    for rounds in (1, 20, 200):
        options = {"params": {"rounds": rounds}}
        hunting = partial(hunt, scenario, up_to=5, runs=RUNS, **options)
        with patch.object(Trials, "attempt", autospec=True, return_value=None) as attempt:
            asyncio.run(hunting())
        cases = [call.args[1].options for call in attempt.call_args_list]

        def loop(cases=cases, options=options):
            for case in cases:
                run(scenario, case.graph, seed=case.seed, **options)

        def whole(hunting=hunting):
            asyncio.run(hunting())

        times = [(cpu_seconds(whole), cpu_seconds(loop)) for _ in range(REPEATS)]
        ours, plain = map(median, zip(*times, strict=True))
        print(f"{len(cases):,} runs of {rounds} rounds: hunt {ours:.2f} s, loop {plain:.2f} s")
        require("the hunt's time over the loop's", round(ours / plain, 2), 2)


def defaults():
    for problem in ("flood", "matching"):
        out, seconds, _ = measure(*RADIONET, "hunt", problem, cpu=True)
        print(f"{problem}: {out.splitlines()[0]} {seconds:.0f} s")


if __name__ == "__main__":
    main(overhead, defaults)
