"""Every table of contacts gives the same spans of rounds."""

from random import Random

import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies import limits

MET = [(1, 2, 100, 140), (2, 3, 120, 160), (3, 4, 160, 180), (3, 1, 180, 200), (2, 1, 200, 240)]
CONTACTS = {"12": [(0, 4), (10, 14)], "23": [(2, 6)], "34": [(6, 8)], "13": [(8, 10)]}
SEEN = sorted((t, a, b) for a, b, start, end in MET for t in range(start, end, 20))
EVENTS = sorted(e for a, b, s, t in MET for e in ((s, a, b, "up"), (t, b, a, "DOWN")))


def spans(pattern):
    return "".join(pattern.format(a=a, b=b, s=s, e=e, d=e - s) + "\n" for a, b, s, e in MET)


def rows(pattern, values):
    return "".join(pattern.format(*row) + "\n" for row in values)


def contacts(graph):
    assert set(map(frozenset, graph.graph["contacts"])) == set(map(frozenset, graph.edges))
    return {"".join(sorted(link)): spans for link, spans in graph.graph["contacts"].items()}


FILES = [
    spans("{a} {b} {s} {e}"),
    spans("{s} {e} {a} {b}"),
    spans("{a}\t{b}\t{s}\t{e}\t1\t0"),
    spans("{a} {b} 1700000{s} 1700000{e}"),
    "node1,node2,start,end\n" + spans("{a},{b},{s},{e}"),
    "a,b,start,end\n" + spans("{a},{b},{s},{e}"),
    "source,target,duration,time\n" + spans("{a},{b},{d},{s}"),
    rows("{} {} {}", SEEN),
    rows("1700000{}\t{}\t{}\tMP\tPC", SEEN),
    rows("{1} {2} 1 1700000{0}", SEEN),
    "i,j,t\n" + rows("{1},{2},{0}", SEEN[::-1]),
    rows("{} CONN {} {} {}", EVENTS),
    "100 C M1 1 4 500\n" + rows("{}.0 conn {} {} {}", EVENTS) + "300 DE M1 1 4\n",
]


@pytest.mark.parametrize("text", FILES)
def test_each_layout_gives_the_contacts(write, text):
    assert contacts(load_graph(write("trace.txt", text), round_seconds=10)) == CONTACTS


@pytest.mark.parametrize("text", FILES)
def test_without_the_option_each_link_always_exists(write, text):
    graph = load_graph(write("trace.txt", text))
    assert {"".join(sorted(link)) for link in graph.edges} == set(CONTACTS)
    assert "contacts" not in graph.graph


def test_a_link_that_stays_up_has_no_end_and_an_instant_has_one_round(write):
    text = "0 C M1 a b 9\n2 CONN a b up\n3.5 CONN b c up\n3.5 CONN c b down\n4 CONN b a up\n"
    graph = load_graph(write("a.txt", text), round_seconds=1)
    assert contacts(graph) == {"ab": [(2, None)], "bc": [(3, 4)]}
    assert any("one round each to 1 contact" in note for note in graph.graph["notes"])


@pytest.mark.parametrize("seed", range(10))
def test_a_link_exists_in_the_rounds_whose_moments_a_row_holds(write, seed):
    rng = Random(seed)
    starts = [0, *(rng.randrange(300) for _ in range(40))]
    met = [(*rng.sample("abcd", 2), s, s + rng.randint(3, 30)) for s in starts]
    text = "u,v,start,end\n" + rows("{},{},{},{}", [(a, b, s / 10, e / 10) for a, b, s, e in met])
    found = contacts(load_graph(write("a.csv", text), round_seconds=0.3))
    for link, spans in found.items():
        held = [
            r for r in range(120) if any({a, b} == {*link} and s <= 3 * r < e for a, b, s, e in met)
        ]
        assert [r for span in spans for r in range(*span)] == held
        bounds = [bound for span in spans for bound in span]
        assert bounds == sorted(set(bounds))


def test_a_link_that_is_dropped_loses_its_contacts(write):
    text = "src,dst,start,end,pdr\na,b,0,5,0.9\nb,c,2,3,0.2\nc,a,4,9,0.8\nx,y,0,1,1\n"
    graph = load_graph(
        write("a.csv", text), round_seconds=1, min_quality=0.5, largest_component=True
    )
    assert contacts(graph) == {"ab": [(0, 5)], "ac": [(4, 9)]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (spans("{a} {b} {s} {e}") + "1 2 300 250\n", "line 6: .* ends at 250, before it starts"),
        ("a b 10 5\n", "line 1: this contact ends at 5, before it starts at 10"),
        ("5 CONN a b down\n9 CONN a b up\n", "line 1: this contact ends before it starts"),
        (rows("{} CONN {} {} {}", [*EVENTS, (300, 1, 2, "off")]), "line 11: expected up or down"),
        ("u,v,start,end\na,b,0,5\nb,c,1,nan\n", "line 3: 'nan' in column 'end' is no time"),
        ("u;v;start;end\na;b;0;5\nb;c;1;1 200\n", "line 3: '1 200' in column 'end' is no time"),
        ("a b 0 5\nb c 1 7\na c 2 later\n", "line 3: 'later' in column 4 is no time"),
        ("src,dst,pdr\na,b,0.5\n", "--round-seconds needs times"),
        ("1 2\n2 3\n", "--round-seconds needs times"),
        ("graph { a -- b }", "read as dot, which has no times"),
    ],
)
def test_bad_contacts_get_their_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write("a.txt", text), round_seconds=1)


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf"), "1"])
def test_a_round_has_a_length(write, seconds):
    with pytest.raises(InputError, match="--round-seconds must be a positive number"):
        load_graph(write("a.txt", FILES[0]), round_seconds=seconds)


def test_a_family_has_no_seconds():
    with pytest.raises(InputError, match="leave out --round-seconds"):
        load_graph("waypoint:n=5", round_seconds=1)


def test_contacts_past_the_limit_are_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CONTACTS", 4)
    with pytest.raises(InputError, match="contacts are past the limit of 4"):
        load_graph(write("a.txt", FILES[0]), round_seconds=1)
    with pytest.raises(InputError, match="contacts are past the limit of 4"):
        load_graph(write("a.txt", '"never split\n' * 99), round_seconds=1)
