"""Lossy links, late starts, bounds and the literal medium, as options of a run."""

import networkx as nx
import pytest

from radionet.scenarios import load_run, run
from support.running import radionet

TOLD = "async def program(d): return d.n, d.max_degree, d.max_loss"
COUNT = """\
async def program(device):
    mine = device.rng.sample(range(400), 200)
    return (await device.window(400, transmit=[(mine, "x")], listen=True)).count()
"""


def test_devices_are_told_the_bounds(write):
    program = str(write("told.py", TOLD))
    assert run(program, "path:n=3", loss=0.25).answer == [3, 2, 0.25]
    assert run(program, "path:n=3", n_bound=9, degree_bound=5, loss_bound=0.5).answer == [9, 5, 0.5]


def test_link_quality_takes_each_direction_from_the_file_or_the_graph(write):
    program, table = (
        str(write("count.py", COUNT)),
        write("links.csv", "src,dst,pdr\na,b,0\nb,a,1\n"),
    )
    heard = run(program, table, link_quality=True).outputs
    assert heard["b"] == 0 < heard["a"] == run(program, table).outputs["a"]
    graph = nx.DiGraph([("a", "b", {"pdr": 0}), ("b", "a", {"pdr": 1})])
    assert run(program, graph, link_quality=True).outputs == heard


def test_late_starts_follow_the_seed(write, tmp_path):
    def starts(seed):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        run(str(write("count.py", COUNT)), "path:n=30", wake_within=5, seed=seed, out=folder)
        return {row["node"]: row["round"] - row["rounds"] for row in load_run(folder).events()}

    assert starts(1) == starts(1) != starts(2)
    assert set(starts(1).values()) == set(range(6))


def test_both_media_give_the_same_run_trace_and_audit_under_every_fault(write, tmp_path):
    table = write("links.csv", "src,dst,pdr\na,b,0.5\nb,c,0.8\nc,b,0.3\nc,d,1\nd,e,1\n")
    faults = {"link_quality": True, "wake_within": 40, "loss": 0.1, "crash": "a@300", "jam": "e"}
    found = []
    for medium in ("fast", "literal"):
        options = {"medium": medium, "trace": "all", "audit": True, "out": tmp_path / medium}
        result = run(str(write("count.py", COUNT)), table, battery=400, **faults, **options)
        rows = sorted(load_run(tmp_path / medium).trace(), key=lambda r: (r["node"], r["round"]))
        assert result.audit.passed
        assert any("lost" in row.get("observer", ()) for row in rows)
        found.append((result.model_dump(exclude={"options", "command"}), rows))
    assert found[0] == found[1]


def test_a_built_in_protocol_is_the_same_in_the_literal_medium():
    fast, literal = (run("diameter", "star:n=33", medium=m, loss=0.1) for m in ("fast", "literal"))
    assert fast.correct
    assert (fast.devices, fast.rounds) == (literal.devices, literal.rounds)


@pytest.mark.parametrize(
    ("ratio", "arguments", "message"),
    [
        (0.5, "--link-quality --loss-bound 0.4", "give 0.5 or more"),
        (0.5, "--loss 0.2 --loss-bound 0.1", "give 0.2 or more"),
        (1.5, "--link-quality", "line 2: pdr is 1.5"),
        (-0.5, "--link-quality", "must be 0 to 1"),
        (1, "--n-bound 1", "give 2 or more"),
        (1, "--degree-bound 0", "give 1 or more"),
        (1, "--wake-within -1", "--wake-within cannot be '-1'"),
        (1, "--medium slow", "'fast' or 'literal'"),
        (1, "--radio cc2421", "did you mean 'cc2420'"),
    ],
)
def test_bad_input_gets_one_message(write, ratio, arguments, message):
    table = write("links.csv", f"src,dst,pdr\na,b,{ratio}\n")
    status, out, err = radionet("run", "diameter", table, *arguments.split())
    (error,) = [line for line in err.splitlines() if not line.startswith("note:")]
    assert (status, out, message in error) == (2, "", True)


def test_link_quality_needs_ratios():
    assert "this graph has none" in radionet("run", "sr", "path:n=2", "--link-quality").err
