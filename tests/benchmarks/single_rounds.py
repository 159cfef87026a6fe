"""The seconds that the README's program takes under some options, as JSON.

python tests/benchmarks/speed.py rounds
"""

import gc
import json
from time import process_time

from radionet.scenarios import load_graph, run

SETTINGS = {
    "plain": {},
    "faults and a radio": {"loss": 0.1, "radio": "cc2420", "battery": 10**6, "wake_within": 50},
    "local": {"model": "local"},
    "channels": {"channels": 4},
}


async def program(device):
    found = set()
    for _ in range(200):
        if device.rng.random() < 1 / (device.max_degree + 1):
            await device.transmit(device.id)
        elif message := await device.listen():
            found.add(message.payload)
    return len(found)


def seconds(graph, options):
    gc.collect()
    start = process_time()
    assert run(program, graph, **options).status == "unchecked"
    return process_time() - start


if __name__ == "__main__":
    graph = load_graph("disc:n=500")
    best = {name: min(seconds(graph, each) for _ in range(3)) for name, each in SETTINGS.items()}
    print(json.dumps(best))
