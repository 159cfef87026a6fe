"""Lossy links, late starts, bounds and the literal medium, as options of a run."""

import networkx as nx
import pytest

from radionet.scenarios import InputError, load_run, run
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


async def naps(device):
    while True:
        device.record("left", -1 if device.battery is None else device.battery)
        await device.transmit(None)
        await device.window(99, listen=[0])


@pytest.fixture
def chip(write):
    """A slot takes 0.3 mJ to transmit, 0.2 to listen and 0.001 to sleep."""
    return write("chip.toml", "volts=1\nslot_ms=10\ntransmit_ma=30\nlisten_ma=20\nsleep_ua=100")


@pytest.mark.parametrize(
    ("joules", "round"), [(0.001196, 200), (0.001195, 199), (0.001496, 201), (0.0002, 0)]
)
def test_a_device_dies_in_the_first_round_that_it_cannot_pay_for(chip, joules, round):
    result = run(naps, "path:n=2", radio=chip, battery_joules=joules, mains="0", duration=999)
    assert ({node: death.round for node, death in result.deaths.items()}) == {"1": round}
    assert joules - 0.0003 < result.devices["1"].joules <= joules * (1 + 1e-12)
    left = [record.value for record in result.records["left"] if record.node == "1"]
    assert left == pytest.approx([joules - 0.000598 * k for k in range(round // 100 + 1)])
    assert (result.status, result.unfinished) == ("unchecked", ["0"])


def test_a_device_that_is_off_spends_nothing(chip):
    result = run(naps, "path:n=2", radio=chip, battery_joules=1, outage="0@100:900", duration=1000)
    assert result.devices["0"].joules == pytest.approx(2 * 0.000598)
    left = [record.value for record in result.records["left"] if record.node == "0"]
    assert left[-1] == pytest.approx(1 - 2 * 0.000598)


def test_churn_has_its_mean_lengths_and_repeats():
    def outages(seed):
        result = run(
            lambda d: d.sleep(10**9), "path:n=4", churn="80:20", duration=25_000, seed=seed
        )
        return [span for spans in result.outages.values() for span in spans]

    spans = outages(1)
    assert len(spans) == pytest.approx(1000, rel=0.1)
    assert sum(end - first for first, end in spans) / len(spans) == pytest.approx(20, rel=0.1)
    assert spans == outages(1) != outages(2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"outage": "0@9:3"}, "ends in round 3, before it starts in 9"),
        ({"outage": "0@9"}, "is not NODE@A:B"),
        ({"outage": "z@1:2"}, "no node 'z'"),
        ({"mains": "z"}, "no node 'z'"),
        ({"battery_joules": 1}, "give --radio too"),
        ({"battery_joules": 1, "battery": 5, "radio": "cc2420"}, "two batteries"),
        ({"churn": "10:5"}, "give --duration too"),
        ({"churn": "10", "duration": 9}, "is not UP:DOWN"),
        ({"churn": "nan:0", "duration": 9}, "is not UP:DOWN"),
        ({"churn": "2:2", "duration": 10**9}, "over 1,000,000 outages"),
        ({"graph": "waypoint:n=5", "model": "sinr"}, "stand still"),
    ],
)
def test_bad_input_for_a_network_that_lives_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        run(naps, **{"graph": "path:n=2"} | options)


def test_a_protocol_that_runs_once_promises_nothing_on_a_changing_network_and_ends():
    result = run("diameter", "waypoint:n=6,speed=0.05", outage="0@50:90")
    assert "diameter has no guarantee under reboots or links that come and go" in result.notes[-1]
    cut = run("diameter", "path:n=3", duration=100)
    assert (cut.status, "raise --duration" in cut.failure.message) == ("failed", True)
