"""Short ways to run protocols and commands."""

import io
import json
import subprocess
import sys
import time
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from random import Random
from typing import NamedTuple
from unittest.mock import patch

import networkx as nx
import pytest

from radionet.channel import simulate_blocking
from radionet.protocols.maths.constants import ceil_sqrt
from radionet.protocols.pipeline import groundwork
from radionet.scenarios import load_graph, run
from radionet.scenarios.cli import main
from support.graphs import genus_bound

COMMAND = [sys.executable, "-c", "from radionet.scenarios.cli import main; main()"]
EXHAUSTIVE = [pytest.mark.slow, pytest.mark.exhaustive]
# On small graphs no device is a hub. Those with "at" have hubs there too, by other thresholds.
VARIANTS = ("paper", "gather", "gather at 3", "lean", "lean at √n", "lean at 3")
ONE_HOP = ("single-hop-election", "tree-splitting")
# The problems that need one model, with the option that chooses it.
ONLY_IN = {"spanning-tree": {"model": "local"}, "tree-splitting": {"model": "strong-cd"}}


@contextmanager
def lean_thresholds(*thresholds):
    with patch.object(groundwork, "thresholds", lambda max_degree: thresholds):
        yield


def solve(problem, graph, variant, *, seed=1, inputs=None, log=None, air=None, **constants):
    """`air` has further options of `simulate`."""
    name, _, threshold = variant.partition(" at ")
    if name == "paper":
        constants.setdefault("genus", genus_bound(graph))
    program = partial(problem, variant=name, **constants)
    start = partial(
        simulate_blocking, graph, program, seed=seed, inputs=inputs, log=log, **air or {}
    )
    if not threshold:
        return start()
    with lean_thresholds(max(1, ceil_sqrt(len(graph)) - 1) if threshold == "√n" else 3):
        return start()


def answers(*arguments, **options):
    return set(solve(*arguments, **options).outputs.values())


def lossy_run(problem, spec, loss, seed, **options):
    """With "by link", each direction of each link has a ratio from 0.5 to 1."""
    graph, rng = load_graph(spec), Random(seed)
    options = ONLY_IN.get(problem, {}) | options
    if problem == "st-cut":
        options["source"], options["target"] = sorted(graph, key=graph.degree)[-2:]
    if loss != "by link":
        return run(problem, graph, loss=loss, seed=seed, **options)
    links = nx.DiGraph((a, b, {"pdr": rng.uniform(0.5, 1)}) for a, b in graph.to_directed().edges)
    return run(problem, links, link_quality=True, seed=seed, **options)


class Events(list):
    """A logger that keeps what it is given."""

    def info(self, event, **values):
        self.append({"event": event, **values})

    debug = warning = error = info

    def named(self, event):
        return [row for row in self if row["event"] == event]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def radionet(*arguments):
    """The command, in this process. An exception that would be a traceback fails the test."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    return Outcome(ended.value.code or 0, out.getvalue(), err.getvalue())


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(process):
    """By its ID. One that has ended, and that no parent has collected, is not."""
    found = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(process)], capture_output=True, text=True
    )
    return found.stdout.strip()[:1] not in ("", "Z")


linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
