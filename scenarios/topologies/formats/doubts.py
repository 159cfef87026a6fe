"""What speaks against a pair of columns as the ends of links, in words for a refusal."""

import re
from collections.abc import Iterator
from itertools import permutations

from .columns import Table
from .ends import Pair
from .headers import ROLE
from .table import column_name

_SAMPLE = 1000


def no_ends(pair: Pair) -> Iterator[str]:
    """What rules these columns out, so that no refusal offers them."""
    a, b = pair.a, pair.b
    for end in (each for each in (a, b) if each.kind in ("times", "fractions")):
        # Nodes may be called 1.1 and 1.2, but then both columns name them.
        if _is_apart(pair) or any(re.match(r"-?0?[.,]|.*%", cell) for cell in end.values):
            yield f"{end} holds {end.kind}"
    lists = (re.split("[,;|]", cell.strip("[]")) for cell in set(b.cells[:_SAMPLE]) - a.values)
    if any(parts[1:] and parts[0] in a.values for parts in lists):
        yield f"a cell of {b} holds a list: give each neighbour a row"
    if a.kind == "names" and b.is_numeric and not pair.is_named and not pair.overlap:
        parts = [re.split(r"\W+", cell.strip("()[]")) for cell in a.cells[:_SAMPLE]]
        are_two = all(len(each) == len({*each}) == 2 for each in parts)
        if are_two and len({u for u, _ in parts} & {v for _, v in parts}) > 1 and not pair.is_plain:
            yield f"a cell of {a} holds two names: with two kinds of separator, use one of them"


def _is_apart(pair: Pair) -> bool:
    """Whether the columns share no name, and are no star's either."""
    a, b = pair.a, pair.b
    is_star = pair.is_named or min(len(a.values), len(b.values)) == 1 < len(a.values | b.values) - 1
    return not pair.overlap and not (is_star and a.is_like(b) and a.kind != "names")


def doubts(table: Table, pair: Pair) -> Iterator[str]:
    """What these two columns show that ends would not, and what they leave unexplained."""
    a, b, count = pair.a, pair.b, len(table.rows)
    rest = table.columns[max(a.place, b.place) + 1 :][:20]
    is_apart = _is_apart(pair)
    is_named = len(table.header) == len(table.columns)
    is_ragged = len(table.widths) > 1 and not is_named
    for each in (c for c in table.columns[:20] if c.kind == "names" and c not in (a, b)):
        is_between = a.place < each.place < b.place and len(each.values) > 1
        is_part = is_between or is_ragged or each.overlap(a) or each.overlap(b) or is_apart
        if is_part and table.is_spaced and not is_named and "names" in (a.kind, b.kind):
            yield f"{each} holds more names: if names contain blanks, put them in quotes"
    if not pair.is_named and count > 1:
        is_name = re.fullmatch("node|(node)?(id|name|label)", column_name(a.name))
        if is_name and a.is_distinct and not ROLE.search(column_name(b.name)):
            yield f"this is a table of nodes, or of other things that {a} names once each"
        if is_apart and b.is_numeric and not rest and all(" " in name for name in a.values):
            yield "they have two kinds of separator: use the same between all cells"
        width, is_numeric = len(table.columns), all(c.is_numeric for c in table.columns[1:20])
        is_squarish = is_numeric and width > 3 and abs(count - width) <= 2
        is_matrix = is_squarish or (width > 2 and a.kind == b.kind == "flags")
        if is_matrix and not pair.is_no_matrix:
            yield "they look like a matrix, or part of a matrix"
        if width > 4 and count < width - 2 and not is_named:
            yield "there are too few of them to tell which columns are the ends"
        if pair.is_misnamed and width > 2:
            yield f"the header calls the likeliest ends {a.name[:40]!r} and {b.name[:40]!r}"
        yield from flaws(pair, is_alone=len(table.columns) == 2)
    if is_ragged and rest and rest[0].is_whole and a.is_whole:
        # Some links may lack a weight, but not just the first, which may hold counts.
        lacks_first = not rest[0].cells[0] and all(rest[0].cells[1:])
        if a.is_distinct or lacks_first or max(table.widths) > min(table.widths) + 2:
            yield "they differ in length"


def flaws(pair: Pair, is_alone: bool) -> Iterator[str]:
    """Why even the best pair may be no ends. Two columns alone have little else to be."""
    a, b = pair.a, pair.b
    if pair.overlap:
        is_usual = pair.loops < 2 or ((pair.is_first or pair.is_usual) and pair.overlap >= 0.5)
        if pair.has_chance_loops and not (is_alone or is_usual or pair.shares_rare_names):
            yield f"{a} and {b} hold the same value in a row as often as chance would have it"
    elif a.is_numeric != b.is_numeric:
        words = b if a.is_numeric else a
        if not (pair.is_plain or is_alone):
            yield f"{words} holds words such as {words.cells[0][:40]!r}, and the other numbers"
    elif not is_alone and a.numbers and b.numbers and not pair.is_one_run:
        is_among = all(
            x[0] <= y[len(y) // 2] <= x[-1] for x, y in permutations([a.numbers, b.numbers])
        )
        has_hubs = min(len(a.values), len(b.values)) <= 3
        if any(c.is_counter and not c.is_index for c in (a, b)) or not (has_hubs or is_among):
            yield f"{a} and {b} have no name in common"
