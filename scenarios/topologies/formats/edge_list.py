"""Edge lists: which two columns are a link's ends, and whether that explains the others."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import networkx as nx

from ...common.errors import suggest
from ..draft import Draft
from ..numbers import is_whole, number
from ..quality import pick_measure
from .columns import SIGNS, Column, Fit, Objection, Reading, Table
from .headers import ROLE
from .links import add_links, column_of_presence
from .misfits import find_misfits
from .table import Row, column_name

_NO_END = re.compile(
    r"(link|edge|arc|row|line|record)?(id|no|nr|num|number|index|idx|seq)|link|edge|.*(time|date|channel).*"
)
_MEASURES = ("times", "fractions")
_MANY = 1000  # rows, among which a loop or a repeat says nothing


def as_edge_list(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    if draft.columns:
        yield _reading(table, draft, Fit.DECLARED, *_chosen(table, draft.columns, draft))
        return
    table = table if is_asked else _below_counts(table)
    for a, b, fit in _candidates(table, draft):
        reading = _reading(table, draft, fit, a, b)
        presence, lead = column_of_presence(table, a, b) if draft.min_quality is None else (None, 0)
        if lead <= 0:
            yield reading
        if presence:
            other = _reading(table, draft, fit + min(0, lead), a, b, presence)
            values = sorted(filter(None, map(number, presence.values)))
            option = other.option + (f" --min-quality {values[0]}" if values[-1:] > [1] else "")
            yield other._replace(option=option, what=f"{other.what}, unless {presence} is 0")


def as_edge_index(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    """Two long rows, as PyTorch Geometric keeps a graph's edges."""
    if len(table.written) == 2 and len({len(row.cells) for row in table.written}) == 1:
        (line, top), (_, bottom) = table.written
        turned = Table([], [], [], [Row(line, [a, b]) for a, b in zip(top, bottom, strict=True)])
        is_plain = len(top) > 2 and _is_plain(*turned.columns)
        if is_asked or is_plain or len(top) > 4:
            fit = Fit.LIKELY if is_plain else Fit.POSSIBLE - 1
            reading = _reading(turned, draft, fit, *turned.columns)
            what = "links from the first row to the second"
            yield reading._replace(format="edgeindex", what=what, option="--format edgeindex")
    elif is_asked:
        draft.fail("an edge index has two rows of equal length: correct it, or leave out --format")


def _reading(table: Table, draft: Draft, fit: int, *columns: Column) -> Reading:
    a, b, *quality = columns
    option = "--columns " + ",".join(str(column.place + 1) for column in columns)
    doubts = (f"the rows are no links as they stand, since {c}" for c in _doubts(table, a, b))
    misfit = next(find_misfits(table, a, b), None)
    objection = misfit if misfit and misfit.is_final else next(map(Objection, doubts), misfit)
    add = partial(add_links, table, a, b, next(iter(quality), None), draft)
    return Reading("edgelist", f"links from {a} to {b}", option, fit, add, objection)


def _candidates(table: Table, draft: Draft) -> Iterator[tuple[Column, Column, Fit]]:
    """The ends that the header names. Or else the first two columns, and any that rival them."""
    if table.ends:
        yield table.columns[table.ends[0]], table.columns[table.ends[1]], Fit.DECLARED
        return
    has_index = len(table.header) > 2 and not table.header[0]
    a, b, *rest = table.columns[has_index:]
    is_between = rest and not b.is_numeric and not (b.overlap(a) or b.overlap(rest[0]))
    if is_between and (b.values <= SIGNS or (len(b.values) == 1 and a.overlap(rest[0]))):
        b, rest = rest[0], []  # as in a -> b
    is_told = re.search(r"(?i)\.(edges|edgelist|el)(\.gz)?$", draft.source) or has_index
    fit = Fit.LIKELY if len(table.columns) == 2 or is_told or _is_plain(a, b) else Fit.POSSIBLE
    yield a, b, fit
    if is_between and len(rest) == 1 and a.overlap(rest[0]) > 0.2:  # a type between the ends
        yield a, rest[0], fit
    # Before the ends may stand a time, a keyword or the link's own number.
    for c, d in zip([b, *rest], rest[:2] if len(table.widths) == 1 else [], strict=False):
        is_measure = c.kind in _MEASURES or pick_measure([c.name, d.name], or_weight=True)
        if is_measure or not c.is_like(d) or _has_loops(c, d):
            continue
        first, shared = a.overlap(b), c.overlap(d)
        is_time = a.kind == "times" and (c is b or b.kind == "times") and not first
        is_number = a.is_index and (a.nodes[0] == "0" or shared > first or fit < Fit.LIKELY)
        is_no_end = c is b and (is_number or _names_no_end(a, b))
        # A star's two columns share nothing either.
        is_closer = shared > max(0.2, first * (2 if len(a.rows) > 20 else 100))
        if is_time or (is_no_end and (shared > max(0.5, first) or _is_plain(c, d))):
            yield c, d, Fit.LIKELY
        elif is_closer and not (a.is_whole and len(a.values) < 3 and _is_plain(a, b)):
            yield c, d, fit  # as likely, so that the table is refused
        elif is_no_end:
            yield c, d, Fit.POSSIBLE


def _names_no_end(a: Column, b: Column) -> bool:
    """An id is a node's if the next column is its peer or its parent."""
    name = column_name(a.name)
    return bool(_NO_END.fullmatch(name)) and not (name == "id" and ROLE.search(b.name.lower()))


def _has_loops(a: Column, b: Column) -> bool:
    """More than the few that measured data may have."""
    return sum(map(str.__eq__, a.nodes, b.nodes)) > len(a.rows) // 10


def _is_plain(a: Column, b: Column) -> bool:
    """Whether the links have no loop, no repeat and one component, as few other columns would."""
    if len(a.rows) > _MANY:  # with a link for each node, it takes a root
        return not (a.is_distinct and b.values <= a.values)
    pairs = set(zip(a.nodes, b.nodes, strict=True))
    is_simple = len(pairs) == len(a.rows) > 0 and all(u != v for u, v in pairs)
    return is_simple and nx.is_connected(nx.Graph(list(pairs)))


def _doubts(table: Table, a: Column, b: Column) -> Iterator[str]:
    """Why these two columns are no ends, or leave another one unexplained."""
    count, rest = len(table.rows), table.columns[b.place + 1 :][:20]
    is_star = table.ends or min(len(a.values), len(b.values)) == 1 < len(a.values | b.values) - 1
    is_apart = not a.overlap(b) and not (is_star and a.is_like(b) and a.kind != "names")
    is_named = len(table.header) == len(table.columns)
    is_ragged = len(table.widths) > 1 and not is_named
    for end in (each for each in (a, b) if each.kind in _MEASURES):
        # Nodes may be called 1.1 and 1.2, but then both columns name them.
        if is_apart or any(re.match(r"-?0?[.,]|.*%", cell) for cell in end.values):
            yield f"{end} holds {end.kind}"
    lists = (re.split("[,;|]", cell.strip("[]")) for cell in set(b.cells[:_MANY]) - a.values)
    if any(parts[1:] and parts[0] in a.values for parts in lists):
        yield f"a cell of {b} holds a list: give each neighbour a row"
    for each in (each for each in rest if each.kind == "names" and not is_named):
        if is_apart or is_ragged or each.overlap(a) or each.overlap(b):
            yield f"{each} holds more names: if names contain blanks, put them in quotes"
    if not table.ends and count > 1:
        is_name = re.fullmatch("node|(node)?(id|name|label)", column_name(a.name))
        if is_name and a.is_distinct and not ROLE.search(column_name(b.name)):
            yield f"this is a table of nodes, or of other things that {a} names once each"
        if rest and _names_no_end(a, b):
            yield f"the first column is called {a.name!r}"
        if is_apart and b.is_numeric and not rest and all(" " in name for name in a.values):
            yield "they have two kinds of separator: use the same between all cells"
    if not table.ends and count > 1 and rest and rest[0].kind != "names":
        is_squarish = b.is_numeric and len(rest) > 1 and abs(count - len(table.columns)) <= 2
        if (is_squarish or a.kind == b.kind == "flags") and not _is_plain(a, b):
            yield "they look like a matrix, or part of a matrix"
        if is_apart and a.kind == "names" and b.is_numeric and not _is_plain(a, b):
            yield "they start with a keyword or a label"
        if len(rest) > 2 and (is_apart or _has_loops(a, b) or (count < len(rest) and not is_named)):
            yield f"nothing explains the numbers after {b}"
    if is_ragged and rest and rest[0].is_whole and a.is_whole:
        # Some links may lack a weight, but not just the first, which may hold counts.
        lacks_first = not rest[0].cells[0] and all(rest[0].cells[1:])
        if a.is_distinct or lacks_first or max(table.widths) > min(table.widths) + 2:
            yield "they differ in length"


def _below_counts(table: Table) -> Table:
    """Some lists start with the numbers of nodes and edges. Inet then lists the nodes."""
    top, rest = " ".join(table.written[0].cells).split(), table.written[1:]
    n, m = map(int, top) if len(top) == 2 and all(map(is_whole, top)) else (0, 0)
    if not m or len(rest) not in (m, n + m):
        return table
    listed, edges = rest[:-m], rest[-m:]
    nodes = list(dict.fromkeys(row.cells[0] for row in listed if len(row.cells) > 2))
    ends = {cell for row in edges for cell in row.cells[:2]}
    if len(ends.union(nodes)) != n or len(nodes) != len(listed):
        return table
    if not listed and m <= n and not ends.isdisjoint(top):
        return replace(table, notes=["took the first row for a link, and not for counts"])
    note = f"took what is above line {edges[0].line} for counts; if not, give --format edgelist"
    return replace(table, rows=edges, header=[], notes=[note], nodes=nodes)


def _chosen(table: Table, asked: tuple[str, ...], draft: Draft) -> list[Column]:
    """Two columns of one name are taken in their order."""
    width, names = len(table.columns), table.header or [c for r in table.rows[:1] for c in r.cells]
    if all(map(is_whole, asked)):
        if not all(0 < int(place) <= width for place in asked):
            draft.fail(f"--columns counts from 1, and the table has {width}: correct it")
        return [table.columns[int(place) - 1] for place in asked]
    found: list[Column] = []
    for name in sorted(asked, key=names.__contains__) if not table.header else asked:
        same = [c for c in table.columns if column_name(c.name) == column_name(name)]
        if not (free := [column for column in same if column not in found]):
            cure = suggest(name, names, f"use numbers from 1, or some of {', '.join(names[:12])}")
            draft.fail(f"--columns names {name!r}, which no header has: {cure}")
        found.append(min(free, key=lambda column: column.name != name))
    return found
