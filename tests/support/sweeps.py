"""Rows and programs that the tests of sweeps share."""


def row(n=10, variant="lean", correct=True, **more):
    return (
        {"problem": "p", "pool": f"hubs:n={n}", "n": n, "variant": variant}
        | {"correct": correct}
        | more
    )


# Slow enough to be interrupted. Each run that ends leaves a line in the file `ended`.
PROTOCOL = """\
import time
from beside import FACTOR
runs = []

async def program(device):
    runs.append(device.id)
    await device.window(FACTOR * device.rng.randint(1, 9), listen=True)
    if len(runs) == device.n and device.id == min(runs):
        time.sleep({pause})
        with open({ended!r}, "a") as file:
            print(device.id, file=file)
    return len(runs)
"""


def stored(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}
