import json

import networkx as nx
import pytest

from radionet.scenarios import InputError, load_graph
from support.samples import RATIOS, edge_names, ratios, saved, table, titles, ways

NUMBERED = str.maketrans("abcd", "1234")


@ways
@titles
@pytest.mark.parametrize("labels", ["both", "top", "left", "none"])
@pytest.mark.parametrize(("diagonal", "gap"), [(0, 0), (1, 0), (0.5, "NaN"), ("-", 0), ("", "")])
def test_a_matrix_however_it_was_saved(write, separator, mark, title, labels, diagonal, gap):
    if separator == " " and gap == "":
        diagonal = gap = "-"
    rows = [[diagonal if a == b else RATIOS.get(a + b, gap) for b in "abcd"] for a in "abcd"]
    if labels in ("both", "left"):
        rows = [[name, *row] for name, row in zip("abcd", rows, strict=True)]
    if labels in ("both", "top"):
        rows.insert(0, [*[""] * (labels == "both"), *"abcd"])
    graph = load_graph(write("m.csv", (title + table(rows, separator, mark)).encode("utf-16")))
    names = NUMBERED if labels == "none" else {}
    assert ratios(graph) == {link.translate(names): ratio for link, ratio in RATIOS.items()}


@pytest.mark.parametrize(
    ("rows", "edges"),
    [
        ("0,0.9,-1 / 0.8,0,0.7 / -1,0.6,0", {"12", "23"}),
        ("-1,1,-1 / 1,-1,1 / -1,1,-1", {"12", "23"}),
        ("0,120,-999 / 120,0,80 / -999,80,0", {"12", "23"}),
        ("1,-1,0 / -1,2,-1 / 0,-1,1", {"12", "23"}),  # a Laplacian
        ("# SNR / 0,9,-1 / 9,0,7 / -1,7,0", {"12", "23", "13"}),
    ],
)
def test_minus_one_is_no_link_where_it_is_no_measurement(tmp_path, rows, edges):
    assert edge_names(load_graph(saved(tmp_path, rows))) == edges


@pytest.mark.parametrize("name", ["m.txt", "m.json"])
@pytest.mark.parametrize("printed", [str, repr, lambda array: json.dumps(array.tolist())])
def test_a_matrix_as_python_prints_it(write, name, printed):
    ring = nx.cycle_graph(range(1, 31))  # NumPy wraps rows as long as these
    graph = load_graph(write(name, printed(nx.to_numpy_array(ring))))
    assert nx.utils.edges_equal(graph.edges, nx.relabel_nodes(ring, str).edges)


def test_a_matrix_that_numpy_has_shortened_is_refused(write):
    with pytest.raises(InputError, match="savetxt"):
        load_graph(write("m.txt", str(nx.to_numpy_array(nx.path_graph(40)))))


def test_a_matrix_of_ticks(tmp_path):
    assert edge_names(load_graph(saved(tmp_path, ",a,b,c / a,,x, / b,X,,x / c,,x,"))) == {
        "ab",
        "bc",
    }
