"""What the benchmarks share. Each command is a process of its own, on Linux."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from time import perf_counter

RADIONET = [sys.executable, "-c", "from radionet.scenarios.cli import main; main()"]
ROOT = Path(__file__).resolve().parents[2]
RELEASES = {"0.1.0": "f5441a8", "0.2.0": "7b6d234", "0.3.0": "74cb1aa"}
MISSED = []


def measure(*command, cpu=False):
    """Standard output, seconds (of the processor, with `cpu`) and peak MiB."""
    start = perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True)
    out = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    seconds = usage.ru_utime + usage.ru_stime if cpu else perf_counter() - start
    return out, seconds, usage.ru_maxrss / 1024


def run(arguments, radionet=RADIONET):
    out, seconds, memory = measure(*radionet, "run", *arguments.split(), "--json", cpu=True)
    result = json.loads(out)
    phases = ", ".join(f"{phase['name']} {phase['max_energy']:,}" for phase in result["phases"])
    joules = ""
    if radio := result.get("radio"):
        air = radio["airtime"]
        joules = (
            f", {air['radio_seconds']['max']:.3g} radio seconds, {air['joules']['max']:.3g} J by "
            f"airtime, {radio['joules']['max']:.3g} J by slots"
        )
    print(
        f"{arguments}: Δ {result['max_degree']:,}, energy {result['energy']['max']:,}, "
        f"rounds {result['rounds']:,}{joules}, {seconds:.1f} s, {memory:.0f} MiB ({phases})",
        flush=True,
    )
    return result | {"seconds": seconds, "MiB": memory}


def release(version):
    """The command of an earlier version, from the checkout's history."""
    folder = Path(version, "radionet").resolve()
    if not folder.exists():
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASES[version]])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder)
    return ["env", f"PYTHONPATH={folder.parent}", *RADIONET]


def require(what, value, at_most):
    print(
        f"  {what}: {value:,}, {'within' if value <= at_most else 'MISSES'} {at_most:,.0f}",
        flush=True,
    )
    if value > at_most:
        MISSED.append(what)


def main(*functions):
    sections = {function.__name__: function for function in functions}
    if not sys.argv[1:] or set(sys.argv[1:]) - sections.keys():
        sys.exit(f"name some of the sections {', '.join(sections)}")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for section in sys.argv[1:]:
            sections[section]()
    if MISSED:
        sys.exit(f"missed: {', '.join(MISSED)}")
