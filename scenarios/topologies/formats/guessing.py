"""A table with no mark of its format: edges, unless there is reason to doubt it."""

import networkx as nx

from ..draft import Draft
from .edge_list import add_edges
from .headers import Body, find_body
from .positions import add_positions, find_header, uncomment_header
from .table import Row, read_rows
from .values import is_whole, number


def read_table(text: str, draft: Draft, *, named_edges: bool) -> str:
    """Returns the format that it was read as. `named_edges`: the file's name says edge list."""
    rows = read_rows(uncomment_header(text), draft)
    earlier = len(draft.notes)
    body = find_body(rows, text, draft)
    second = body.header.cells[body.second : body.second + 1] if body.header else None
    names_ends = second is not None and "".join(second).lower() not in ("x", "y")
    if names_ends and draft.radio_range is not None and not find_header(rows):
        draft.fail("the header names the ends of edges: leave out --range, or name x and y")
    if rows and (draft.radio_range is not None or (find_header(rows) and not names_ends)):
        del draft.notes[earlier:]
        add_positions(rows, draft)
        return "positions"
    draft.line = None
    if body.header is None and body.second == 1 and len(body.rows) > 1:
        body = _without_counts(body, draft)
        _doubt_matrix(body.rows, draft)
        if not named_edges:
            _doubt_adjacency(body.rows, draft)
            _doubt_positions(body.rows, draft)
    add_edges(body, draft)
    return "edgelist"


def _without_counts(body: Body, draft: Draft) -> Body:
    """Some lists start with the number of nodes and the number of edges."""
    (line, top), rest = body.rows[0], body.rows[1:]
    if len(top) != 2 or not all(map(is_whole, top)) or int(top[1]) != len(rest):
        return body
    nodes = {cell for row in rest for cell in row.cells[:2]}
    if len(nodes) != int(top[0]):
        return body
    if int(top[1]) > len(nodes) or nodes.isdisjoint(top):
        draft.notes.append(f"took line {line} for counts; if it is an edge, give --format edgelist")
        return Body(rest)
    draft.notes.append(
        f"took line {line} for an edge; if it counts nodes and edges, put # before it "
        "(--format edgelist says that it is an edge)"
    )
    return body


def _doubt_matrix(rows: list[Row], draft: Draft) -> None:
    size = len(rows[-1].cells)
    if size < 3 or len(rows) not in (size - 1, size):
        return
    for margin in (0, 1):  # without and with names at the top and left
        cells = [row.cells[margin:] for row in rows[margin - size :]]
        square = all(len(row) == len(cells) for row in cells) and len(cells) > 2
        if square and all(number(row[place]) == 0 for place, row in enumerate(cells)):
            draft.fail(
                "this looks like an adjacency matrix: save it as an edge list or as Matrix "
                "Market, or give --format edgelist if it is one"
            )


def _doubt_adjacency(rows: list[Row], draft: Draft) -> None:
    if not any(len(row.cells) > 2 for row in rows):
        return
    nodes = {row.cells[0] for row in rows}
    ragged = len({len(row.cells) for row in rows}) > 1
    listed = (cell for row in rows for cell in row.cells[1:])
    if len(nodes) == len(rows) and nodes.issuperset(listed):
        pairs = {(row.cells[0], cell) for row in rows for cell in row.cells[1:]}
        if ragged or all((b, a) in pairs for a, b in pairs):
            draft.fail(
                "this can be read two ways: give --format adjlist if a row lists a node's "
                "neighbours, or --format edgelist if it is an edge with extra columns"
            )


def _doubt_positions(rows: list[Row], draft: Draft) -> None:
    width = len(rows[0].cells)
    if width > 4 or any(len(row.cells) != width for row in rows) or width < 2:
        return
    sample = rows[:1000]
    if any(number(cell) is None for row in sample for cell in row.cells[1:]):
        return
    fractional = any(not (number(row.cells[1]) or 0.0).is_integer() for row in sample)
    if not fractional and (width == 2 or len({row.cells[0] for row in rows}) < len(rows)):
        return
    ways = (
        "this can be read two ways: give --range R if the rows are positions (id x y), "
        "or --format edgelist if they are edges"
    )
    if not nx.is_connected(nx.Graph([(row.cells[0], row.cells[1]) for row in rows])):
        draft.fail(ways)
    if width > 2 and fractional and all(is_whole(row.cells[0]) for row in rows):
        draft.fail(ways)
    draft.notes.append(f"read as edges, but {ways}")
