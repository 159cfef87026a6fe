"""Rows and programs that the tests of sweeps share."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from radionet.scenarios import sweep
from support.running import wait_until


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


@contextmanager
def cluster(folder, workers):
    """Dask on this machine alone. Yields its address and its workers, who import from `folder`."""
    from distributed import Client

    contact, dask = folder / "scheduler.json", (sys.executable, "-m", "dask")
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    (folder / "site-packages").mkdir(exist_ok=True)
    paths = os.pathsep.join(map(str, [folder, folder / "site-packages"]))
    with ExitStack() as stack:

        def start(*command):
            settings = {"cwd": folder, "env": os.environ | {"PYTHONPATH": paths}}
            process = stack.enter_context(subprocess.Popen([*dask, *command, *local], **settings))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        started = [
            start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(workers)
        ]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=90)
        yield address, started


def answers(study, out, **options):
    rows = sweep({"graphs": "path:n=2"} | study, out, workers=1, **options)
    return [row["answer"] for row in rows]


def stored(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}
