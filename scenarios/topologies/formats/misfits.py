"""Rows that do not belong to their table: a total, a second header, a link to no node."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import filterfalse

from ...common.text import counted
from ..draft import Draft
from ..numbers import is_whole, number
from .columns import MISSING, Column, Objection, Table
from .ends import Pair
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
_DIGIT = re.compile(r"\d")
_SAMPLE = 1000
is_total = _TOTAL.fullmatch


def find_misfits(table: Table, a: Column, b: Column) -> Iterator[Objection]:
    def at(name: str, cause: str, is_final: bool = False) -> Objection:
        return Objection(f"{cause}: {_CURE}", table.rows[_first_row(name, a, b)].line, is_final)

    words, numbers, lone = _names(a, b)
    last = table.rows[-1] if len(table.rows) > 2 else Row(0, [])
    if _FOOTER.fullmatch(" ".join(last.cells)) and lone & {a.nodes[-1], b.nodes[-1]}:
        yield Objection(f"this row looks like a total: {_CURE}", last.line, True)
    if "" in a.nodes or "" in b.nodes:
        yield at("", f"an edge needs two nodes, in {a} and {b}", True)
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


def note_oddities(table: Table, pair: Pair, is_unexplained: bool) -> Iterator[str]:
    """What is taken as it stands, though it is unlike all the rest.

    `is_unexplained` if no option says what the other columns hold.
    """
    a, b, names = pair.a, pair.b, pair.a.values | pair.b.values
    words = set(filterfalse(_DIGIT.search, filterfalse(str.isdigit, names)))
    if len(names) - len(words) > max(2, len(words)):
        odd = words if len(words) < 3 else {w for w in words if a.uses[w] + b.uses[w] == 1}
        lines = {w: table.rows[_first_row(w, a, b)].line for w in sorted(odd)[:3]}
        for word, line in lines.items():
            yield (
                f"took {word[:40]!r} in line {line} for a node, though its name is unlike all "
                "others; if it is none, put # before its rows"
            )
    first, *rest = table.rows[:_SAMPLE] or [Row(0, [])]
    if rest[1:] and len(first.cells) < min(len(row.cells) for row in rest):
        yield f"took line {first.line} for a link, though it is shorter; if not, put # before it"
    if a.numbers and b.numbers and not pair.is_named:
        kinds = {name for c in (a, b) if (name := column_name(c.name))[1:].endswith("id")}
        is_mixed = pair.has_chance_loops and 2 < pair.loops < len(names)
        if is_mixed or (pair.loops and len(kinds) == 2):
            yield (
                f"{a} and {b} may number two different sets of nodes, since rows hold the "
                "same number twice; if so, put a letter before the numbers of one"
            )
        elif not pair.overlap and len(table.columns) > 2 and len(table.rows) > 2:
            yield f"took {a} and {b} for the ends, though they have no name in common"
    others = [c for c in table.columns[:6] if c not in (a, b) and c.is_numeric]
    for column in others if is_unexplained and len(table.columns) < 6 else ():
        is_count = not column.name and column.is_whole and not column.rises
        if is_count and len(column.values) > 2 and (count := silent_pairs(a, b, column)):
            yield f"kept {counted(count, 'link')} whose {column} is 0, which may mean no link"
        costs = [number(cell) or 0 for cell in column.cells[:_SAMPLE]]
        if (top := dwarfing(costs)) and costs.count(top[1]) > max(1, len(costs) // 10):
            yield (
                f"kept the links whose {column} is {top[1]:g}; if that stands for no link, "
                f"give --range {top[0]:.15g}"
            )


def dwarfing(costs: Iterable[float]) -> list[float]:
    """The two largest, if the largest dwarfs all others, as one that stands for no link does."""
    top = sorted(set(costs))[-2:]
    return top if len(top) == 2 and top[0] > 0 and top[1] >= max(99, 10 * top[0]) else []


def silent_pairs(a: Column, b: Column, count: Column) -> int:
    """How many pairs have only rows whose count is 0."""
    if not count.is_whole or count.numbers[:1] != [0] or count.is_index or not count.numbers[1:]:
        return 0
    rows = list(zip(map(frozenset, zip(a.nodes, b.nodes, strict=True)), count.nodes, strict=True))
    zero = {ends for ends, cell in rows if cell == "0" and len(ends) > 1}
    return len(zero.difference(ends for ends, cell in rows if cell != "0"))


def _first_row(name: str, a: Column, b: Column) -> int:
    return min(column.nodes.index(name) for column in (a, b) if name in column.uses)


def refuse_longer_rows(table: Table, draft: Draft) -> None:
    """Where a column's place matters, a cell too many would shift the rest."""
    for line, cells in table.rows if table.header else ():
        if len(cells) > len(table.header) and is_whole(cells[-1]):
            draft.line = line
            draft.fail(
                f"this row has {len(cells)} cells, and the header {len(table.header)}: complete "
                "the header or, if these are decimal commas, part the cells by semicolons"
            )
