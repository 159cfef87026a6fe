"""Rows that do not belong to their table: a total, a second header, a link to no node."""

import re
from collections import Counter
from collections.abc import Iterator

from ..draft import Draft
from ..numbers import is_whole, number
from .columns import MISSING, Column, Objection, Table
from .headers import ROLE
from .table import SHEET_ERRORS, Row, column_name

_TOTAL = re.compile(
    r"(?i)((grand|sub|column|row)\W?)?(totals?|totale|sum|summe|somme|suma|gesamt|gesamtergebnis"
    r"|average|avg|mean|median|mittelwert|moyenne|count|合計|总计|итого)\W*"
)
_FOOTER = re.compile(
    rf"(?i)\(?(\d+|all|{_TOTAL.pattern[4:]}) (rows?|records?|entries|lines|links|edges|zeilen)\b.*"
)
_NOBODY = ("-1", "65535", "4294967295", "0xffff", "0xFFFF", "255.255.255.255", "ff:ff:ff:ff:ff:ff")
_CURE = "correct this row, or put # before it"
is_total = _TOTAL.fullmatch


def find_misfits(table: Table, a: Column, b: Column) -> Iterator[Objection]:
    def at(name: str, cause: str, is_final: bool = False) -> Objection:
        place = min(column.nodes.index(name) for column in (a, b) if name in column.nodes)
        return Objection(f"{cause}: {_CURE}", table.rows[place].line, is_final)

    words, numbers, lone = _names(a, b)
    last = table.rows[-1] if len(table.rows) > 2 else Row(0, [])
    if _FOOTER.fullmatch(" ".join(last.cells)) and lone & {a.nodes[-1], b.nodes[-1]}:
        yield Objection(f"this row looks like a total: {_CURE}", last.line, True)
    if "" in a.nodes or "" in b.nodes:
        yield at("", "an edge needs two nodes", True)
    if numbers and words and MISSING.issuperset(map(str.lower, words)):
        yield at(min(words), f"{min(words)!r} stands for a missing node", True)
    for name in _NOBODY + SHEET_ERRORS:  # unless it is one of a run of numbers
        if (name in a.values or name in b.values) and numbers.isdisjoint(("-2", "65534")):
            yield at(name, f"{name!r} looks like a value that stands for no node")
    is_numbered = len(numbers) > max(2, len(words))
    for place, (u, v) in enumerate(zip(a.nodes, b.nodes, strict=True) if lone else ()):
        if u in lone and is_total(u) and (number(v) is not None or v in lone):
            yield at(u, f"{u!r} looks like a total")
        is_header = place and u in lone and v in lone and not re.search(r"\d", u + v)
        if is_header and (is_numbered or all(ROLE.search(column_name(end)) for end in (u, v))):
            yield at(u, f"{u!r} and {v!r} look like a header or another section")


def _names(a: Column, b: Column) -> tuple[set[str], set[str], set[str]]:
    """The names that are words, those that start as numbers do, and the words used only once."""
    numbers = {name for name in a.values | b.values if name.lstrip("-")[:1].isdigit()}
    words = (a.values | b.values) - numbers
    uses = Counter(a.nodes + b.nodes if words else ())
    return words, numbers, {word for word in words if uses[word] == 1}


def note_lone_words(table: Table, a: Column, b: Column) -> list[str]:
    words, numbers, lone = _names(a, b)
    rows = table.rows if lone and len(numbers) > max(2, len(words)) else []
    found = [f"{cell!r} in line {line}" for line, cells in rows for cell in cells if cell in lone]
    return [f"took {each} for a node; if it is none, put # before it" for each in found[:3]]


def refuse_longer_rows(table: Table, draft: Draft) -> None:
    """Where a column's place matters, a cell too many would shift the rest."""
    for line, cells in table.rows if table.header else ():
        if len(cells) > len(table.header) and is_whole(cells[-1]):
            draft.line = line
            draft.fail(
                f"this row has {len(cells)} cells, and the header {len(table.header)}: complete "
                "the header or, if these are decimal commas, part the cells by semicolons"
            )
