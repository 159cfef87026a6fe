import re

import pytest

from radionet.scenarios import InputError, load_graph
from support.samples import saved


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (",A,B,C,Total / A,0,1,0,1 / B,1,0,1,2 / C,0,1,0,1 / Total,1,2,1,4", "a total"),
        (",A,B,C,All / A,0,1,0,1 / B,1,0,1,2 / C,0,1,0,1 / All,1,2,1,4", "a total"),
        ("src,dst,pdr / n1,n2,0.9 / n2,n3,0.8 / Average,-,0.85", "a total"),
        ("src,b,c,d / a,1,1,0 / b,0,1,1 / c,0,0,1", "part of a matrix"),
        ("src,2,3,4,5 / 1,1,1,0,0 / 2,0,1,0,0 / 3,0,0,1,0 / 4,0,0,0,1", "part of a matrix"),
        ("src,b,c,d / a,0.9,0.8, / b,,0.7,0.6 / c,,,0.5", "part of a matrix"),
        ("0 / 1,0 / 0,1,0 / 0,0,1,0 / 0,0,0,1,0", "part of a matrix"),
    ],
)
def test_a_summary_or_a_pivot_never_becomes_nodes(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(saved(tmp_path, rows))


@pytest.mark.parametrize(
    "rows",
    [
        "1 2 / 2 3 / 3 1 / 3 rows selected",
        "src dst / a b / b c / (2 rows)",
        "src,dst,pdr / a,b,0.9 / b,c,0.7 / All,links,0.8",
        "1,2 / 2,3 / 3,1 / Total links,3",
    ],
)
def test_a_footer_never_becomes_a_node(tmp_path, rows):
    with pytest.raises(InputError, match=r"line 4: .*a total"):
        load_graph(saved(tmp_path, rows), largest_component=True)


@pytest.mark.parametrize("row", ["Section 2", "2 done"])
def test_a_lone_word_among_numbers_is_never_quietly_a_node(tmp_path, row):
    graph = load_graph(saved(tmp_path, f"1 2 / 2 3 / {row} / 3 4"))
    assert "in line 3 for a node" in graph.graph["notes"][0]


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ("a b / b c 1 / c d 2 / d a 4", "line 1 for a link, though it is shorter"),
        ("n1 n2 / n2 all / n2 n3 / n3 all", "'all' in line 2 for a node"),
        ("1 2 5 / 2 3 0 / 3 4 7 / 4 1 2 / 1 3 9", "kept 1 link whose column 3 is 0"),
        ("a b 1 / a c 9999 / b c 2 / a d 9999 / c d 4", "is 9999; .* give --range 4"),
    ],
)
def test_what_is_unlike_all_the_rest_gets_a_note(tmp_path, rows, note):
    assert re.search(note, "\n".join(load_graph(saved(tmp_path, rows)).graph["notes"]))
