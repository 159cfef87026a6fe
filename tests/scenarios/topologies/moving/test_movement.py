"""Every format of positions over time gives the same contacts."""

import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies import limits
from support.graphs import SHARED
from support.running import radionet

# Node 0 stands, 1 goes away at 10 m/s and comes back, and 2 comes near at 5 m/s.
PATHS = [
    [(0, 0, 0), (10, 0, 0), (20, 0, 0)],
    [(0, 20, 0), (10, 120, 0), (20, 20, 0)],
    [(0, 0, 140), (10, 0, 90), (20, 0, 40)],
]
CONTACTS = {("0", "1"): [(0, 4), (17, None)], ("0", "2"): [(18, None)], ("1", "2"): [(20, None)]}
NS2 = """# nodes: 3
$node_(0) set X_ 0
$node_(0) set Y_ 0
$god_ set-dist 0 1 1
$ns_ at 10.0 "\\$node_(1) setdest 20 0 10"
$ns_ at 0.0 "$node_(1) setdest 500 0 10"
$ns_ at -5 "$node_(0) setdest 500 0 10"
$ns_ at 0.0 "$node_(2) setdest 0 40 5"
$ns_ at 3.0 "$god_ set-dist 0 1 2"
$node_(1) set X_ 20
$node_(1) set Y_ 0
$node_(2) set X_ 0
$node_(2) set Y_ 140
"""


def rows(pattern, by_time=True):
    samples = [(t, n, x, y) for n, path in enumerate(PATHS) for t, x, y in path]
    return "".join(
        pattern.format(t=t, n=n, x=x, y=y, unix=1700000000 + t, ms=1000 * t) + "\n"
        for t, n, x, y in (sorted(samples) if by_time else samples)
    )


def waypoints(pattern):
    return "".join(" ".join(pattern.format(*point) for point in path) + "\n" for path in PATHS)


def fcd(*steps, head=""):
    vehicles = (
        "".join(f'<vehicle id="{n}" x="{x}" y="{y}"/>' for n, x, y in step) for _, step in steps
    )
    body = (
        f'<timestep time="{t}">{v}</timestep>' for (t, _), v in zip(steps, vehicles, strict=True)
    )
    return f'<?xml version="1.0"?>\n{head}<fcd-export>{"".join(body)}</fcd-export>'


FILES = {
    "ns-2": NS2,
    "waypoints": waypoints("{:.1f} {} {}"),
    "waypoints with z": waypoints("{:.1f} {} {} 7.5"),
    "with bounds": "0 20 0 120 0 140\n" + rows("{t} {n} {x} {y}"),
    "by node": rows("{n} {t} {x} {y}", by_time=False),
    "header": "x,y,node,time\n" + rows("{x},{y},{n},{unix}"),
    "clock": "time;id;x;y;speed\n" + rows("2024-05-31 12:00:{t:02};{n};{x},0;{y},0;3"),
    "milliseconds": "time (ms),id,x,y\n" + rows("{ms},{n},{x},{y}"),
    "sumo": fcd(*((7 + 10 * i, [(n, *p[i][1:]) for n, p in enumerate(PATHS)]) for i in range(3))),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_contacts_and_tracks(write, name):
    graph = load_graph(write("download", FILES[name]), range=50, round_seconds=1)
    assert graph.graph["contacts"] == CONTACTS and set(graph.edges) == set(CONTACTS)
    assert graph.graph["tracks"]["1"] == PATHS[1]
    assert graph.nodes["2"]["pos"][:2] == (0, 140)


@pytest.mark.parametrize("name", [name for name in FILES if name != "ns-2"])
@pytest.mark.parametrize("options", [{}, {"range": 50}, {"round_seconds": 1}])
def test_a_refusal_names_the_option_that_is_missing(write, name, options):
    with pytest.raises(InputError, match="--range R" if "range" not in options else "--round-sec"):
        load_graph(write("download", FILES[name]), **options)


@pytest.mark.parametrize(
    ("seconds", "spans"),
    [(0.1, [(0, 31), (170, None)]), (4, [(0, 1), (5, None)]), (30, [(0, None)])],
)
def test_a_round_is_the_moment_at_its_start(write, seconds, spans):
    graph = load_graph(write("a.tcl", NS2), range=50, round_seconds=seconds)
    assert graph.graph["contacts"]["0", "1"] == spans


def test_a_timed_command_places_a_node_and_stops_it(write):
    jump = '$ns_ at 2 "$node_(2) set X_ 10"\n$ns_ at 2 "$node_(2) set Y_ 0"\n'
    graph = load_graph(write("a.tcl", NS2 + jump), range=50, round_seconds=1)
    assert graph.graph["contacts"]["0", "2"] == [(2, None)]
    assert graph.graph["tracks"]["2"][-1] == (2, 10, 0)


def test_a_vehicle_that_is_not_listed_is_absent(write):
    a, b = ("a", 0, 0), ("b", 5, 0)
    text = fcd((0, []), (1, [a]), (2, [a, b]), (3, [a, b]), (4, [a]), (6, [a, b]))
    graph = load_graph(write("fcd.xml", text), range=9, round_seconds=0.5)
    assert graph.graph["contacts"] == {("a", "b"): [(4, 8), (12, None)]}


@pytest.mark.parametrize(
    "text",
    [
        fcd((0, [("a", 10, 60), ("b", 10.0001, 60)]), (19, [("a", 10, 60), ("b", 10.002, 60)])),
        "t,id,lat,lon\n0,a,60,10\n0,b,60,10.0001\n19,b,60,10.002\n",
    ],
)
def test_degrees_are_measured_in_metres(write, text):
    """At 60° north, b goes 5.56 m in each second, and is 55.6 m from a after 9."""
    graph = load_graph(write("trace", text), range=56, round_seconds=1)
    assert graph.graph["contacts"] == {("a", "b"): [(0, 10)]} and graph.graph["geographic"]


def test_a_column_after_the_coordinates_is_not_taken_for_a_height(write):
    path = write("a.txt", rows("{t} {n} {x} {y} {x}.5"))
    with pytest.raises(InputError, match=r"--format positions --columns 3,4 .*3 nodes and 3 links"):
        load_graph(path, range=50, round_seconds=1)
    graph = load_graph(path, range=50, round_seconds=1, format="positions", columns="3,4")
    assert graph.graph["contacts"] == CONTACTS


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.tcl", NS2 + '$ns_ at 1 "$node_(1) setdest 1 $y 3"', "line 14: .*no number"),
        ("a.tcl", NS2 + '$ns_ at 1 "$node_(1) setdest 1 2 -3"', "line 14: .*speed of 0 or more"),
        ("a.tcl", NS2 + '$ns_ at 1 "$node_(7) setdest 1 2 3"', "line 14: node '7' needs both X_"),
        ("a.movements", "0 1 2\n0 1 2 9 3 4 5 6 7\n", "line 2: expected waypoints .* rising"),
        ("a.csv", "time,id,x,y\n0,a,0,0\n0,b,0,1\nsoon,a,1,1\n", "line 4: 'soon' .* is no time"),
        ("a.csv", "id,x,y\na,0,0\nb,1,1\n", "has no times: leave out --round-seconds"),
        ("a.xml", fcd((0, [("a", "left", 0)])), "the x of this <vehicle> is no number"),
        ("a.xml", fcd((0, [("a", 0, 0)]), (1e20, [("a", 0, 0)])), "past the limit of 1e.15 rounds"),
    ],
)
def test_a_broken_movement_gets_its_cause(write, name, text, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write(name, text), range=50, round_seconds=1)


@pytest.mark.parametrize(("limit", "noun"), [("MAX_CONTACTS", "contacts"), ("MAX_SAMPLES", "time")])
def test_a_movement_past_a_limit_is_refused(write, monkeypatch, limit, noun):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match=f"{noun} are past the limit of 3"):
        load_graph(write("a.tcl", NS2), range=50, round_seconds=1)


def test_info_takes_the_option_and_counts_the_contacts(write):
    said = radionet("info", write("a.tcl", NS2), "--range", 50, "--round-seconds", 1)
    assert "4 contacts; no link changes after round 20" in said.err


@pytest.mark.skipif(not (SHARED / "moving").exists(), reason="../shared/moving is absent")
@pytest.mark.parametrize("name", ["rwp_10.movements.gz", "rwp_10.ns_movements"])
def test_a_real_movement_has_its_known_figures(name):
    contacts = load_graph(SHARED / "moving" / name, range=150, round_seconds=1).graph["contacts"]
    spans = [
        (link, a, min(b or 600, 600)) for link in contacts for a, b in contacts[link] if a < 600
    ]
    assert len({link for link, *_ in spans}) == 41
    assert sum(a == 0 for _, a, _ in spans) == 12
    assert sum(b - a for _, a, b in spans) == 12_072
    assert contacts["0", "1"] == [(57, 520)]
