"""Adjacency lists: a node, and then its neighbours."""

from collections.abc import Iterator
from functools import partial

from ..draft import Draft
from ..numbers import is_whole, number
from .columns import SIGNS, Fit, Objection, Reading, Table
from .table import Row

_BLANKS = "the names contain blanks: write the file with another delimiter, such as a comma"


def as_adjacency_list(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    is_told = is_asked or draft.source.lower().removesuffix(".gz").endswith(".adjlist")
    is_headed = {name[:7].lower() for name in table.header[1:]} == {"neighbo"}
    is_told = is_told or (is_headed and len(table.columns) > 2 and table.columns[0].is_distinct)
    rows = table.rows if table.ends or is_headed else table.written  # a lone node is no title
    if marked := _in_several_lines(rows) or _after_colons(rows) or _without_costs(rows):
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
        for other in (each for each in neighbours if each and each not in SIGNS):
            draft.edge(node, other)


def _after_colons(rows: list[Row]) -> list[Row]:
    """As in ``1: 2, 3``."""
    if not all(": " in row.cells[0] + " " for row in rows):
        return []
    parts = ((line, (first + " ").split(": ", 1) + rest) for line, (first, *rest) in rows)
    return [Row(line, [cell.strip(" ,") for cell in cells]) for line, cells in parts]


def _without_costs(rows: list[Row]) -> list[Row]:
    """As in ``a b 4 c 7``, where b and c say the same of a."""
    if any(len(cells) % 2 == 0 for _, cells in rows) or all(len(cells) < 5 for _, cells in rows):
        return []
    links = {(c[0], *link) for _, c in rows for link in zip(c[1::2], c[2::2], strict=True)}
    is_mutual = all(a != b and (b, a, cost) in links and number(cost) for a, b, cost in links)
    return [Row(line, [cells[0], *cells[1::2]]) for line, cells in rows] if is_mutual else []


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
