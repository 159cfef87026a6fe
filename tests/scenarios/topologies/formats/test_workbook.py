import re
import zipfile

import pytest
from openpyxl import Workbook

from radionet.scenarios import InputError, load_graph

LINKS = [("src", "dst", "pdr"), (1, 2, 0.9), (2, 3.0, 0.5)]
NODES = [("id", "room"), (1, "hall"), (2, "lab"), (3, "attic")]


def book_of(**sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def load(book, tmp_path, **options):
    book.save(tmp_path / "site.xlsx")
    return load_graph(tmp_path / "site.xlsx", **options)


def test_the_one_sheet_that_holds_a_graph_is_read(tmp_path):
    graph = load(book_of(nodes=NODES, links=[["Survey"], [], *LINKS]), tmp_path)
    assert graph.graph["quality"].links == {("1", "2"): 0.9, ("2", "3"): 0.5}
    assert "read the sheet 'links'" in graph.graph["notes"][-1]


def test_two_graphs_are_refused_until_one_is_hidden(tmp_path):
    book = book_of(may=LINKS, june=LINKS[:2])
    with pytest.raises(InputError, match="'may', 'june' can each be read"):
        load(book, tmp_path)
    book["may"].sheet_state = "hidden"
    assert len(load(book, tmp_path)) == 2


def test_a_cell_shown_in_percent_is_that_share(tmp_path):
    book = book_of(links=LINKS)
    for cell in book["links"]["C"][1:]:
        cell.number_format = "0%"
    assert list(load(book, tmp_path).graph["quality"].links.values()) == [0.9, 0.5]


def test_a_sheet_may_hold_positions_or_a_matrix(tmp_path):
    places = [("id", "x", "y"), ("a", 0, 0), ("b", 5, 0), ("c", 10, 0)]
    matrix = [(None, *"abc"), ("a", None, 1), ("b", 1, None, 1), ("c", None, 1)]
    for rows, options in (places, {"range": 6}), (matrix, {}):
        assert list(load(book_of(s=rows), tmp_path, **options).edges) == [("a", "b"), ("b", "c")]


def test_a_fault_is_named_with_its_sheet_and_row(tmp_path):
    with pytest.raises(InputError, match="sheet 'links', line 4: an edge needs two nodes"):
        load(book_of(links=[*LINKS, (3, None, 0.5)]), tmp_path)


def test_a_cut_off_workbook_is_refused(tmp_path):
    path = tmp_path / "site.xlsx"
    book_of(links=LINKS).save(path)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="the workbook is damaged"):
        load_graph(path)


@pytest.mark.parametrize(("kind", "result"), [("n", "0.5"), ("str", "")])
def test_a_formula_needs_its_saved_result_which_may_be_an_empty_text(tmp_path, kind, result):
    with pytest.raises(InputError, match="formula in C4 of the sheet 'links' has no saved result"):
        load(book_of(links=[*LINKS, (3, 4, "=C3")]), tmp_path)
    with (
        zipfile.ZipFile(tmp_path / "site.xlsx") as unsaved,
        zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved,
    ):
        cell = f'<c r="C4" t="{kind}"><f>C3</f><v>{result}</v></c>'
        for name in unsaved.namelist():
            saved.writestr(name, re.sub('<c r="C4".*?</c>', cell, unsaved.read(name).decode()))
    assert load_graph(tmp_path / "saved.xlsx").size() == 3
