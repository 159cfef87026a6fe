import gzip
from random import Random

import pytest

from radionet.scenarios import InputError, load_graph
from radionet.scenarios.topologies import limits
from radionet.scenarios.topologies.reading import FORMATS
from support.running import EXHAUSTIVE
from support.samples import SAMPLES, options_for


@pytest.mark.parametrize(("a", "b"), [("gw", "GW"), ("GW", "ＧＷ"), ("7", "007")])
def test_names_that_differ_only_in_case_or_width_get_a_note(write, a, b):
    graph = load_graph(write("a.csv", f"from,to\n{a},5\n5,{b}\n"))
    assert len(graph) == 3 and f"{a!r} and {b!r} are two nodes" in graph.graph["notes"][-1]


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
