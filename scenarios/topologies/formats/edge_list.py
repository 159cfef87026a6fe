"""Edge lists and adjacency lists."""

import re
from itertools import filterfalse
from typing import NamedTuple

from ..draft import Draft
from .table import Row, column_name, read_rows
from .values import is_whole, number

_NOUN = "(?:node|vertex|id|name|station|site|mote|sensor|router|host|device|end|point|city)*"
_ENDS = (
    ("source|src", "target|tgt|dst|dest|destination|sink"),
    ("from", "to"),
    ("origin", "dest|destination"),
    ("start", "end|stop"),
    ("sender|tx", "receiver|rx"),
    ("tail", "head"),
    ("parent", "child"),
    ("node", "neighbou?r"),
    ("von|quelle", "nach|ziel"),
    ("u", "v"),
    ("i", "j"),
    ("(?<=.)a", "(?<=.)b"),
    ("(?<=.)1", "(?<=.)2"),
)
_HEADERS = [[re.compile(f"{_NOUN}(?:{end}){_NOUN}") for end in ends] for ends in _ENDS]
_TITLE_ROWS = 10
_SAMPLE = 100_000
_MISSING = frozenset({"nan", "na", "n/a", "#n/a", "#ref!", "null", "none", "inf", "-", "?"})


class Body(NamedTuple):
    """The rows that are edges, and the columns of their ends."""

    rows: list[Row]
    first: int = 0
    second: int = 1
    header: Row | None = None


def read_edge_list(text: str, draft: Draft) -> None:
    add_edges(find_body(read_rows(text, draft), draft), draft)


def read_adjacency_list(text: str, draft: Draft) -> None:
    rows = read_rows(text, draft)
    for draft.line, (node, *neighbours) in rows:
        draft.node(node)
        for other in filter(None, neighbours):
            draft.edge(node, other)


def find_body(rows: list[Row], draft: Draft) -> Body:
    """Leave out a title and a header, where they can be told from edges."""
    body = _below_known_header(rows) or _below_words(rows)
    skipped = rows[: len(rows) - len(body.rows)]
    if skipped and skipped != [body.header]:
        first, last = skipped[0].line, skipped[-1].line
        span = f"line {first}" if first == last else f"lines {first} to {last}"
        draft.notes.append(f"took {span} for a title or header")
    return body


def _below_known_header(rows: list[Row]) -> Body | None:
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        names = [column_name(cell) for cell in row.cells]
        for patterns in _HEADERS:
            found = [[i for i, name in enumerate(names) if p.fullmatch(name)] for p in patterns]
            if not all(found) or found[0][0] == found[1][0]:
                continue
            first, second = found[0][0], found[1][0]
            words = {row.cells[first], row.cells[second]}
            others = (other for other in rows[:_SAMPLE] if other.cells != row.cells)
            # Nodes may be called u and v too, but then they have more edges, or this is not on top.
            is_edge = any(not words.isdisjoint(other.cells) for other in others)
            if not is_edge and (len(rows) > 1 or len(names[first]) > 1):
                return Body(rows[place + 1 :], first, second, row)
    return None


def _below_words(rows: list[Row]) -> Body:
    """Above edges between numbers, words are a title. Above any edges, so is a lone cell."""
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        if _is_numeric(row):
            if place and all(map(_is_numeric, rows[place:_SAMPLE])):
                nodes = {cell for other in rows[place:] for cell in other.cells[:2]}
                if all(
                    nodes.isdisjoint(above.cells[:2]) or len(above.cells) < 2
                    for above in rows[:place]
                ):
                    return Body(rows[place:])
            break
    lone = 0
    while lone < min(_TITLE_ROWS, len(rows) - 1) and len(rows[lone].cells) == 1:
        lone += 1
    rows = rows[lone:]
    if len(rows) > 1 and _names_a_numeric_column(rows):
        return Body(rows[1:])
    return Body(rows)


def _is_numeric(row: Row) -> bool:
    return len(row.cells) > 1 and None not in (number(row.cells[0]), number(row.cells[1]))


def _names_a_numeric_column(rows: list[Row]) -> bool:
    top, rest = rows[0].cells, rows[1:]
    return (
        len(top) > 2
        and number(top[2]) is None
        and all(len(row.cells) > 2 and number(row.cells[2]) is not None for row in rest)
        and not any(cell in top[:2] for row in rest for cell in row.cells[:2])
    )


def add_edges(body: Body, draft: Draft) -> None:
    first, second = body.first, body.second
    header = body.header.cells if body.header else None
    width = max(first, second) + 1
    floats = _has_whole_floats(body)
    for draft.line, cells in body.rows:
        if len(cells) < width or not cells[first] or not cells[second]:
            draft.fail(
                "an edge needs two nodes: complete the row or remove it "
                "(if this is no edge list, name its --format)"
            )
        if cells == header:  # files were joined
            continue
        a, b = cells[first], cells[second]
        if floats:
            a, b = (str(int(number(end) or 0)) for end in (a, b))
        draft.edge(a, b, False, len(cells) > width and cells[width][-1:].isdigit())
    _refuse_missing_values(body, draft)


def _refuse_missing_values(body: Body, draft: Draft) -> None:
    """Among numbered nodes, NaN is an empty cell and no name."""
    words = [str(key) for key in draft.numbers if not str(key).lstrip("-")[:1].isdigit()]
    if 0 < len(words) < len(draft.numbers) and _MISSING.issuperset(map(str.lower, words)):
        draft.line = next(row.line for row in body.rows if words[0] in row.cells)
        draft.fail(f"{words[0]!r} stands for a missing node: complete the row or remove it")


def _has_whole_floats(body: Body) -> bool:
    """numpy and pandas write node 2 as 2.0 or 2.000e+00, sometimes in one column only."""
    columns = (body.first, body.second)
    ends = [cells[i] for i in columns for _, cells in body.rows if i < len(cells)]
    others = list(filterfalse(str.isdigit, ends))
    values = map(number, others)
    return (
        bool(others)
        and all(value is not None and value.is_integer() and abs(value) < 2**53 for value in values)
        and all(re.search("[.,eE]", end) for end in others)
        and all(map(is_whole, filter(str.isdigit, ends)))
    )
