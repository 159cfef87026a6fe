"""A file that cannot be read gets its name, the line and the cause, and never a crash."""

import gzip
from random import Random

import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies import limits
from radionet.scenarios.topologies.reading import FORMATS
from support.running import EXHAUSTIVE
from support.samples import SAMPLES, options_for

BILLION = "1000000000"
ENTITY = '<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY a "aaaa">]>\n<graphml>&a;</graphml>'


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("a.txt", "1 2\n2 3\n4\n", 3, "two nodes"),
        ("a.csv", "1,2\n2,NaN\n2,3\n", 2, "missing node"),
        ("a.csv", "1,2\n#REF!,2\n2,3\n", 2, "would start a comment"),
        ("a.csv", "a,#b\n#b,c\nc,a\n", 2, "would start a comment"),
        ("a.csv", "Köln,Århus\nKöln,Zürich\n".encode() + b"x\xff,y\n", 3, "not utf-8"),
        ("a.csv", "a,b\nb,c\n,c\n", 3, "two nodes"),
        ("a.csv", "source,target,prr\na,b,1\nb,c,1\n,,0.5\n", 4, "two nodes"),
        ("a.csv", 'a,b\n"b,c\nc,d\nd,e\n', 2, "quote"),
        ("a.txt", "1 2\n2 3\n3 4\n4 5\n5 6\n\0 2\n", 6, "binary"),
        (
            "a.gml",
            "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]",
            3,
            "'2' is not declared",
        ),
        ("a.gml", "graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", 3, "two nodes have the id"),
        ("a.gml", "graph [\nnode [ id 1\n", 2, "ends inside"),
        ("a.gml", "graph [ " + "a [ " * 200, 1, "nesting"),
        ("a.graphml", "<graphml>\n<graph>\n</graphml>", 3, "mismatched tag"),
        ("a.graphml", "<graphml>\n<graph><edge source='a'/></graph></graphml>", 2, "target"),
        ("a.graphml", ENTITY, 2, "entities"),
        ("a.graphml", "<graphml>" + "<a>" * 200, 1, "nesting"),
        ("a.json", '{"nodes": [1],\n"links": [[1, 1],\n[1, 2]]}', 3, "names '2'"),
        ("a.json", '{"nodes": [],\n"links": [}', 2, "broken"),
        ("a.json", "\n" + "[" * 100_000, 2, "nesting"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", 3, "1 to 2"),
        ("a.net", f"*Vertices {BILLION}\n", 1, "limit"),
        ("a.dot", "graph {\na -- b\nb --\n}", 4, "expected a name"),
        ("a.dot", "graph {" + "{" * 200, 1, "nesting"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", 2, "square"),
        ("a.mtx", f"%%MatrixMarket matrix coordinate\n{BILLION} {BILLION} 1\n", 2, "limit"),
        ("a.gr", "p tw 3 3\n1 2\n2 3", 3, "ends after 2"),
        ("a.gr", "p tw 3 2\n0 1\n1 2\n", 2, "count from 1"),
        ("a.gr", f"p tw {BILLION} 1\n", 1, "limit"),
        ("a.graph", "2 1\n2\n\n", 2, "does not list"),
        ("a.graph", f"{BILLION} 1\n", 1, "limit"),
        ("a.s6", ":~~~~~~~~\n", 1, "limit"),
        ("a.g6", "Cx\nCx\n", 2, "one graph"),
        ("a.g6", "~?~~x\n", 1, "length"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_file_gets_its_name_line_and_cause(write, name, text, line, cause):
    with pytest.raises(InputError, match=rf"{name}, line {line}: .*{cause}"):
        load_graph(write(name, text))


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("1 21.5 23\n2 24.5 20\n3 19.5 19\n", "--range R"),
        ("1 10 20\n2 30 40\n3 50 60\n", "(?s)--columns 1,2.*--range R"),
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
        load_graph(write("a.csv", "source,target,weight\n1,2,5\n2,3,5\n"), range=10)


def test_the_largest_component_can_be_kept(write):
    assert set(load_graph(write("a.txt", "a b\nc d\nd e\n"), largest_component=True)) == set("cde")


@pytest.mark.parametrize(
    ("limit", "content", "options"),
    [
        ("MAX_BYTES", b"1 2\n" * 100, {}),
        ("MAX_BYTES", gzip.compress(b"1 2\n" * 100), {}),
        ("MAX_NODES", "".join(f"0 {v}\n" for v in range(200)), {}),
        ("MAX_EDGES", "".join(f"0 {v}\n" for v in range(200)), {}),
        ("MAX_EDGES", "".join(f"{v} 0 0\n" for v in range(20)), {"range": 1}),
    ],
    ids=lambda value: str(value)[:10],
)
def test_input_past_a_limit_is_refused(write, monkeypatch, limit, content, options):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="past the limit"):
        load_graph(write("a.txt", content), **options)


def test_a_cut_gzip_file_is_refused(write):
    with pytest.raises(InputError, match="gzip data is damaged"):
        load_graph(write("a.gz", gzip.compress(b"1 2\n" * 100)[:-12]))


PIECES = [*'[]{}<>"\\,;#%*-:= \t\n', "0", "-1", "1e999", "nan", "9" * 5000, "²", "\0", "é", "[]"]


def mutate(rng, text):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        stop = start + rng.choice([0, 0, 1, 1, 3, 10, 1000])
        piece = rng.choice(
            ["", rng.choice(PIECES), rng.choice(PIECES), text[rng.randrange(50) :][:9]]
        )
        text = text[:start] + piece + text[stop:]
    return text


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("count", [150, pytest.param(2000, marks=EXHAUSTIVE)])
@pytest.mark.slow
def test_mutated_files_raise_nothing_but_the_loaders_error(write, monkeypatch, name, count):
    monkeypatch.setattr(limits, "MAX_NODES", 5000)
    rng, refused = Random(name), 0
    for _ in range(count):
        path = write(name, mutate(rng, SAMPLES[name][0]))
        forced = {"format": rng.choice(FORMATS)} if rng.random() < 0.2 else {}
        try:
            graph = load_graph(path, **options_for(name), **forced)
        except InputError:
            refused += 1
        else:
            assert all(a != b for a, b in graph.edges)
    assert 0 < refused < count
