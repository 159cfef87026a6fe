"""A table is read in the one way that explains it, or is refused with an option for each way."""

import re

import pytest

from radionet.scenarios import InputError, load_graph
from support.running import radionet
from support.samples import edge_names

PAIRS = [(1, 2), (1, 3), (2, 3), (3, 4), (2, 5), (4, 5), (5, 6), (1, 6), (2, 6), (3, 6)]


def rows(pattern, pairs=PAIRS):
    return "".join(
        pattern.format(a=a, b=b, i=i, w=i * 7 % 5 + 1, t=1700000000 + 20 * (i // 2)) + "\n"
        for i, (a, b) in enumerate(pairs)
    )


def links(graph):
    return {tuple(sorted(map(int, edge))) for edge in graph.edges}


@pytest.mark.parametrize(
    "text",
    [
        *(rows(gap.join(["{a}", "{b}", "{w}"])) for gap in (", ", "; ", " | ", " , ", " \t")),
        rows("{a} {b} 1 {t}"),
        rows("{t} {a} {b} MP PC"),
        rows("{t} {a} {b} 1", [*PAIRS, (2, 2)]),
        rows("{i},{a},{b},wifi", [*PAIRS, (2, 2)]),
        *(rows(start + " {a} {b}") for start in ("link", "{i}.25", "1{i}0")),
        rows("{a} type{w} {b}"),
        "from to\n" + rows("1{i}7 {a} {b}"),  # a header that lacks a cell for the rows' names
        "start,end,this,that\n" + rows("{i}0,{i}5,{a},{b}"),
        rows("{a} {b} {w} {i}", PAIRS * 2),
        rows("{a} {b}", PAIRS[:4]) + rows("{a} {b} {w}", PAIRS[4:]),
        "id,peer,cost\n" + rows("{a},{b},{w}", PAIRS * 2),
        '"from" "to"\n' + rows('"{i}7" {a} {b}'),  # R keeps the rows' names in a subset
        '"V1" "V2"\n' + rows('"row{i}" {a} {b}'),
        "from to\n" + rows("{a} {b} {w}"),
        "Links\n,0,1\n" + rows("{i},{a},{b}"),
        "| from | to |\n|---|---|\n" + rows("| {a} | {b} |"),
        "src,dst,rssi\n,,dBm\n" + rows("{a},{b},-7{w}"),
        "src,dst,pdr\n-,-,-\n" + rows("{a},{b},0.{w}"),
        "1: 2, 3, 6\n2: 3, 5, 6\n3: 4, 6\n4: 5\n5: 6\n",
        "node neighbours\n1 2 3 6\n2 3 5 6\n3 4 6\n4 5\n5 6\n",
        "node,neighbor1,neighbor2,neighbor3\n1,2,3,6\n2,3,5,6\n3,4,6,\n4,5,,\n5,6,,\n",
    ],
)
def test_a_table_with_one_reading_needs_no_option(write, text):
    assert links(load_graph(write("table.txt", text))) == set(PAIRS)


def test_a_refusal_shows_rows_and_what_each_option_gives(write):
    """A log of packets: where each came from, and the link that it took."""
    relayed = [(b % 6 + 1 if b % 6 + 1 != a else a % 6 + 1, a, b) for a, b in PAIRS * 2]
    path = write("log.csv", "".join("{},{},{}\n".format(*row) for row in relayed))
    with pytest.raises(InputError, match="it may be links from") as refusal:
        load_graph(path)
    assert "3 | 1 | 2" in str(refusal.value)
    offer = "--columns 2,3 +for links .*: 6 nodes and 10 links, the first '1' – '2'"
    assert re.search(offer, str(refusal.value))
    assert links(load_graph(path, columns="2,3")) == set(PAIRS)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("2,1,7 5,2,7 1,3,2 6,4,1 8,5,6 3,6,8 4,7,3 5,8,4", "1,3"),  # the second counts the rows
        ("0,1,2,7,1 1,2,3,5,1 1,3,4,4,1 2,4,5,6,1", "2,3"),  # the first is a time
        ("1,0,2 1,3,3 1,5,4 1,12,5 1,13,6 1,16,7", "1,3"),  # the second is a time
        ("89,0,1,0.5 212,0,2,0.7 274,0,3,0.1 236,0,4,0.2", "2,3"),  # the first counts packets
        ("0,22,0,0.3 7,22,9,0.2 9,22,28,0.4 11,22,18,0.5", "2,3"),  # square, but no matrix
        ("0.5,0,x,0,1 0.7,0,x,1,2 0.2,0,x,2,3 0.4,0,x,3,4 0.1,0,x,4,5 0.3,0,x,5,6", "2,5"),
    ],
)
def test_a_column_that_makes_a_graph_with_any_other_does_not_hide_the_ends(write, text, ends):
    with pytest.raises(InputError, match=f"--columns {ends} +for links"):
        load_graph(write("log.csv", text.replace(" ", "\n")))


def test_a_log_of_names_is_not_mistaken_for_names_and_kinds(write):
    words = dict(enumerate(["ant", "bee", "cat", "dog", "eel", "fox", "gnu", "hen"]))
    log = [(0, 1), (0, 2), (0, 3), (3, 4), (5, 4), (5, 6), (7, 6)] * 3
    kinds = ["wifi", "lora", "wire"]
    text = "".join(f"{words[a]},{words[b]},{kinds[i % 3]}\n" for i, (a, b) in enumerate(log))
    assert edge_names(load_graph(write("log.csv", text))) == {
        "".join(sorted([words[a], words[b]])) for a, b in log
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Id,Label,timeset\n1,a,\n2,b,\n3,c,\n", "a table of nodes"),
        ("0.0 12.0 40.0 30.0 55.0 41.0\n0.0 33.0 41.0\n0.0 52.0 44.0\n", "the rows are no links"),
        ("src,dst,pdr\na,b,about 0.9\nb,c,0.5\nc,a,0.2\n", "line 2: .* no number"),
        ("time,i,j\n1,#DIV/0!,2\n2,2,3\n", "line 2: '#DIV/0!' .* no node"),
        (",2,4\n2,3,7\n3,4,1\n2,5,4\n", "line 1: an edge needs two nodes"),
        (",A,B,C,D\nA,0,x1,0,1\nB,1,0,1,0\nC,0,1,0,1\nD,1,0,1,0\n", "no square of numbers"),
        (",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n4,0,0,1\n", "part of a matrix"),
        ("Eel Old Mill {}\nOld Mill New Barn {}\nNew Barn Far Well {}\n", "names contain blanks"),
        ("Old Mill Eel\nOld Mill Ant\nEel New Barn\nAnt New Barn\n", "names contain blanks"),
        ("Old Mill New Barn\nFar Well New Barn\nEel New Barn\n", "names contain blanks"),
    ],
)
def test_a_refusal_names_the_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write("table.txt", text))


@pytest.mark.parametrize(
    ("text", "format", "names"),
    [
        ("id,coord1,coord2\na,0,0\nb,5,0\n", "positions", ["a", "b"]),
        ("mote 0 0\nmote 5 0\n", None, ["mote#1", "mote#2"]),
        ("id,x,y\n1.0,0,0\n2.0,5,0\n", None, ["1.0", "2.0"]),
        ("gw1 gw2 a\na b\n", "adjlist", ["gw1", "gw2", "a", "b"]),
    ],
)
def test_options_overrule_what_a_table_looks_like(write, text, format, names):
    reach = None if format == "adjlist" else 6
    assert list(load_graph(write("a.txt", text), format=format, range=reach)) == names


def test_a_header_may_lack_a_cell_for_the_weights(write):
    graph = load_graph(write("a.txt", '"from" "to"\n"b" "a" 3\n"c" "a" 4\n'))
    assert set(graph) == {"a", "b", "c"}


def test_a_matrix_has_no_labels_just_because_its_first_row_is_distinct(write):
    text = "0 0 5 7 3\n0 0 8 1 2\n5 8 0 0 0\n7 1 0 0 0\n3 2 0 0 0\n"
    assert links(load_graph(write("a.txt", text))) == {(a, b) for a in (1, 2) for b in (3, 4, 5)}


def test_a_star_may_have_names_that_look_like_times(write):
    graph = load_graph(write("a.txt", "1257253296 1237432146\n1257253296 1327016718\n"))
    assert graph.degree("1257253296") == 2


def test_a_time_of_0_is_no_missing_link(write):
    assert load_graph(write("a.txt", "a b 0\nb c 10\na c 30\na b 40\n")).size() == 3


def test_a_table_of_all_pairs_has_no_link_where_it_says_0(write):
    pairs = [(a, b) for a in range(1, 7) for b in range(a + 1, 7)]
    text = "".join(f"{a} {b} {0.8 * ((a, b) in PAIRS)}\n" for a, b in pairs)
    assert links(load_graph(write("pairs.txt", text))) == set(PAIRS)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [("connected,node2,node1", "{w},{b},{a}"), ("src,dst,rssi,heard", "{a},{b},-9{a},{w}")],
)
def test_a_column_that_says_which_rows_are_links_counts_wherever_it_is(write, header, pattern):
    heard, unheard = (pattern.replace("{w}", flag) for flag in "10")
    text = f"{header}\n{rows(heard)}{rows(unheard, [(1, 4), (1, 5)])}"
    assert links(load_graph(write("pairs.csv", text))) == set(PAIRS)


def test_a_column_of_ids_is_no_coordinate(write):
    with pytest.raises(InputError, match="found no positions"):
        load_graph(write("a.csv", "id,x\n1,0.5\n2,3.5\n"), range=9)


@pytest.mark.parametrize(("pattern", "count"), [("{t} {a} {b}", 1), ("{a} {b}", 0)])
def test_a_run_says_how_a_wide_table_was_read(write, pattern, count):
    said = radionet("run", "sr", write("contacts.txt", rows(pattern))).err
    assert len(re.findall("read as .*column 2 to column 3.*link is '1' – '2'", said)) == count


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 2 5\n2 3 7\n3 1 9\n", {"12", "23", "13"}),
        ("1 2 5\n2 3 4\n3 4 1\n4 1 2\n", {"12", "23", "34", "14"}),
        ("1,2,1\n1,3,1\n2,3,1\n", {"12", "13", "23"}),
        ("Total,Metz\nMetz,Nice\n", {"MetzTotal", "MetzNice"}),
        ("1 2 1\n0 1 1\n2 3 1\n", {"12", "01", "23"}),
        ("hub 1 0.5\nhub 2 0.5\n", {"1hub", "2hub"}),
        ("Room 1,Room 2\nRoom 2,Room 3\n", {"Room 1Room 2", "Room 2Room 3"}),
        ("talking mote;hearing mote\na;b\nb;c\n", {"ab", "bc"}),
        ("1.1 1.2\n1.2 2.1\n", {"1.11.2", "1.22.1"}),
        ("id,parent,depth\n2,1,1\n3,1,1\n3,2,1\n", {"12", "13", "23"}),
    ],
)
def test_small_edge_lists_are_not_taken_for_anything_else(write, text, edges):
    assert edge_names(load_graph(write("links.txt", text))) == edges


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("1 21.5 23\n2 24.5 20\n3 19.5 19\n", "--range R"),
        ("1 10 20\n2 30 40\n3 50 60\n", "--range R"),
        ("id,x,y\n1,2,3\n2,3,1\n", "--range R"),
        ("a b c\nb d\nc e f\n", "--format adjlist"),
        ("host1 router2\nrouter1 host2\nrouter1 host3\n", "disconnected"),
        ("host1 host2\nhost3 host4\n", "disconnected"),
        ("", "empty"),
        ("source,target\n", "empty"),
        ("a b\nc d\nd e\n", "2 components of 3, 2 nodes: use --largest-component"),
    ],
)
def test_a_doubtful_file_names_the_option_that_settles_it(write, text, cure):
    with pytest.raises(InputError, match=cure):
        load_graph(write("data.txt", text))


@pytest.mark.parametrize("header", ["id x y\n", "\n"])
def test_a_spoiled_first_position_is_not_taken_for_a_title(write, header):
    with pytest.raises(InputError, match="line 2: a position needs 2 numbers"):
        load_graph(write("p.txt", header + "a n/a 0\nb 1 0\nc 2 0\n"), range=1)


def test_a_weighted_path_is_read_as_edges_and_says_so(write):
    path = write("data.txt", "1 2 0.5\n2 3 0.7\n")
    assert "--range" in load_graph(path).graph["notes"][0]
    assert load_graph(path, format="edgelist").graph["notes"][0].endswith("'1' – '2'")


@pytest.mark.parametrize("text", ["0,1\n1,2\n2,3\n", "src,sink\n1,sink\n2,1\n"])
def test_an_edge_that_may_be_a_header_gets_a_note(write, text):
    assert "put # before it" in load_graph(write("a.csv", text)).graph["notes"][0]


def test_edges_are_not_read_as_positions(write):
    with pytest.raises(InputError, match="leave out --range"):
        load_graph(write("a.csv", "source,target,pdr\n1,2,1\n2,3,1\n"), range=10)
