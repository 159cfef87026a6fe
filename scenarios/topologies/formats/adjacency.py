"""Adjacency lists: a node, and then its neighbours."""

from collections.abc import Iterator
from functools import partial

from ..draft import Draft
from ..numbers import is_whole
from .columns import Fit, Objection, Reading, Table
from .table import Row

_BLANKS = "the names contain blanks: write the file with another delimiter, such as a comma"


def as_adjacency_list(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    is_told = is_asked or draft.source.lower().removesuffix(".gz").endswith(".adjlist")
    rows = table.rows if table.ends else table.written  # a lone node passes for a title
    if marked := _in_several_lines(rows) or _after_colons(rows):
        rows, is_told = marked, True
    nodes = {row.cells[0] for row in rows}
    repeats = len(nodes - {""}) < len(rows) or any(len({*c[1:]}) < len(c) - 1 for _, c in rows)
    if not is_told and (table.ends or table.widths == {2} or repeats):
        return
    pairs = {(cells[0], other) for _, cells in rows for other in cells[1:] if other}
    is_closed = bool(pairs) and all(other in nodes for _, other in pairs)
    is_mutual = is_closed and all(a != b and (b, a) in pairs for a, b in pairs)
    fit, objection = Fit.DECLARED if is_told or is_mutual else Fit.LIKELY, None
    if pairs and not is_closed and any(remark.startswith(" GMT ") for remark in table.remarks):
        fit, objection = Fit.DECLARED, Objection(_BLANKS, is_final=True)  # networkx lists all
    elif fit == Fit.LIKELY and not (is_closed and len({len(row.cells) for row in rows}) > 1):
        fit, objection = Fit.POSSIBLE, Objection("not every neighbour has a row of its own")
    what, add = "a node and its neighbours in each row", partial(_add, rows, draft)
    yield Reading("adjlist", what, "--format adjlist", fit, add, objection)


def _add(rows: list[Row], draft: Draft) -> None:
    for draft.line, (node, *neighbours) in rows:
        draft.node(node)
        for other in filter(None, neighbours):
            draft.edge(node, other)


def _after_colons(rows: list[Row]) -> list[Row]:
    have_colons = all(row.cells[0].endswith(":") for row in rows)
    return [Row(line, [node[:-1], *rest]) for line, (node, *rest) in rows] if have_colons else []


def _in_several_lines(rows: list[Row]) -> list[Row]:
    """networkx's multiline list: a node and its degree, and then a neighbour and a dict a row."""
    found, place = [], 0
    while place < len(rows):
        line, (*name, degree) = rows[place]
        below = rows[place + 1 : place + 1 + int(degree)] if is_whole(degree) else []
        if not name or str(len(below)) != degree or any(c[-1][0] != "{" for _, c in below):
            return []
        found.append(Row(line, [" ".join(name), *(" ".join(c[:-1]) for _, c in below)]))
        place += 1 + len(below)
    return found if len(found) < len(rows) else []
