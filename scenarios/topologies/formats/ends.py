"""Which two columns of a table are the ends of its links.

Every pair of columns gets points for looking like two ends: the same kind of name, from one set.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, compress, dropwhile, islice
from math import log2, sqrt
from operator import eq

import networkx as nx

from ..numbers import number
from ..quality import pick_measure
from .columns import Column, Table
from .headers import ROLE, TIME, named_ends
from .table import column_name

_MEASURES = ("times", "fractions", "empty")
_MANY = 1000  # rows, among which a repeat or a second component says nothing
_WIDEST = 24  # columns that are compared
_NO_END = re.compile(
    r"(link|edge|arc|row|line|record|packet|msg)?(id|no|nr|num|number|index|idx|seq)|link|edge"
    r"|.*(channel|count|packets|hops|retries).*"
)


@dataclass
class Pair:
    a: Column
    b: Column
    is_named: bool = False  # as a pair
    is_first: bool = False  # they are the table's first two columns
    is_usual: bool = False  # the same, but after any times or numbers of rows
    leader: "Pair | None" = None  # a better pair, if this one comes close to it

    @cached_property
    def overlap(self) -> float:
        return self.a.overlap(self.b)

    @cached_property
    def shared(self) -> int:
        return len(self.a.values & self.b.values)

    @cached_property
    def loops(self) -> int:
        """The rows that hold one name twice. In a log, a single node's loop counts once."""
        names = (
            [*compress(self.a.nodes, map(eq, self.a.nodes, self.b.nodes))] if self.shared else []
        )
        return 1 if self.shared > 9 and len({*names}) == 1 else len(names)

    @cached_property
    def loops_by_chance(self) -> float:
        """How many rows would hold one name twice, if the columns were unrelated."""
        a, b = self.a, self.b
        return sum(a.uses[name] * b.uses[name] for name in a.values & b.values) / (len(a.rows) or 1)

    @property
    def has_chance_loops(self) -> bool:
        return self.loops > 0 and 3 * self.loops > self.loops_by_chance

    @cached_property
    def is_connected(self) -> bool:
        a, b = self.a, self.b
        # A link from each node makes a tree only with a root. Without one it is a ring, or chance.
        is_rootless = a.is_distinct and b.values <= a.values and not b.is_distinct
        if is_rootless or len(a.rows) > _MANY:
            return not is_rootless
        return bool(a.rows) and nx.is_connected(nx.Graph(list(zip(a.nodes, b.nodes, strict=True))))

    @cached_property
    def has_repeats(self) -> bool:
        pairs = list(zip(self.a.nodes[:_MANY], self.b.nodes[:_MANY], strict=True))
        return len(set(pairs)) < len(pairs)

    @property
    def is_sound(self) -> bool:
        """Whether the rows could be a log of one network's links, which may repeat."""
        return self.is_connected and not self.loops

    @property
    def is_plain(self) -> bool:
        """Whether the links have no loop, no repeat and one component, as few other pairs would."""
        is_small = len(self.a.rows) <= _MANY
        has_flaw = (self.loops or self.has_repeats) if is_small else self.has_chance_loops
        return self.is_connected and not has_flaw

    @property
    def is_no_matrix(self) -> bool:
        """Whether even a square table is a list of links. That then holds for a plain rival too."""
        is_listed = self.is_first or self.is_usual or self.is_one_run
        return self.is_plain and (is_listed or bool(self.leader and self.leader.is_no_matrix))

    @cached_property
    def is_one_run(self) -> bool:
        """Whether the names are all the numbers from 0 or 1 up, or one word with numbers."""
        if self.a.kind == self.b.kind == "names":
            return len(self.a.shapes) == 1 and self.a.shapes == self.b.shapes - {"a", "A"}
        numbers = {*self.a.numbers, *self.b.numbers}
        is_numbered = bool(self.a.numbers and self.b.numbers) and min(numbers) in (0, 1)
        return is_numbered and max(numbers) - min(numbers) < len(numbers)

    @property
    def shares_rare_names(self) -> bool:
        """Small numbers may be in both columns by chance. Words and scattered numbers are not."""
        a, b = self.a.numbers, self.b.numbers
        if not (self.overlap and a and b):
            return bool(self.overlap)
        spread = max(a[-1], b[-1]) - min(0, a[0], b[0]) + 1
        return len({*a} & {*b}) > 3 * len(a) * len(b) / spread and spread > 2 * len({*a, *b})

    @cached_property
    def is_one_set(self) -> bool:
        return self.is_one_run or self.shares_rare_names

    @cached_property
    def is_grown(self) -> bool:
        """Whether each row joins a new node to an earlier one, as in a tree from its root."""
        seen = {*self.a.nodes[:1]}
        for a, b in zip(self.a.nodes[:_MANY], self.b.nodes[:_MANY], strict=True):
            if a not in seen or b in seen:
                return False
            seen.add(b)
        return True

    @property
    def clocks(self) -> list[Column]:
        """The ends that may as well be times or numbers of rows. Lists are often sorted by `a`."""
        ends = (self.a, self.b) if self.overlap < 1 else ()
        return [c for c in ends if c.rises and (self.b.rises or c.is_distinct)]

    @property
    def is_alike(self) -> bool:
        return not self.a.shapes.isdisjoint(self.b.shapes)

    @property
    def is_path(self) -> bool:
        """A path or a ring that is listed in its order has a counter for its first column."""
        is_beside = self.b.place == self.a.place + 1
        return self.a.is_counter and self.b.is_distinct and self.overlap > 0.4 and is_beside

    @property
    def is_borne_out(self) -> bool:
        """Whether the header's names for ends fit the cells. They may be those of two times."""
        rows = zip(self.a.nodes[:_MANY], self.b.nodes[:_MANY], strict=True)
        is_span = self.a.is_numeric and all((number(a) or 0) <= (number(b) or 0) for a, b in rows)
        is_graph = self.overlap > 0.3 or (self.is_connected and not self.has_chance_loops)
        return self.is_named and is_graph and (self.is_one_run or self.is_first or not is_span)

    @cached_property
    def points(self) -> float:
        """About the logarithm of the odds that these are ends. Random tables gave the weights."""
        a, b = ends = self.a, self.b
        one_kind = 7 * self.is_alike - 6 * sum(c.kind in _MEASURES for c in ends)
        one_set = self.overlap * min(6, log2(1 + self.shared)) + 2.5 * self.is_one_run
        one_set += 5 * self.shares_rare_names * sqrt(self.overlap)
        graph: float = 2 * self.is_connected - 2 * self.has_repeats
        graph += (
            -2 * min(self.loops, 3) if self.has_chance_loops else min(self.loops_by_chance, 4) / 2
        )
        counters = sum(4 if c.is_counter else 2 * (c.is_distinct and c.rises) for c in ends)
        counters -= 4 * self.is_path
        flags = sum(
            1 + 2 * (self.has_repeats and len(c.values) < 2) for c in ends if c.kind == "flags"
        )
        is_usual = self.is_usual or (self.is_first and self.is_path)
        place = (b.place == a.place + 1) + is_usual * (1 + 2 * self.is_plain)
        header = 10 * self.is_borne_out if self.is_named else _naming(a, b) + _naming(b, a)
        return one_kind + one_set + graph - counters - flags + place + header

    def lead_over(self, rival: "Pair") -> float:
        """The points by which this pair must beat the rival.

        Weights may be numbers like the nodes', so a plain list of links needs hardly any.
        But a clock makes a plain graph with almost any column, and so do scattered counts.
        Such a pair needs more against a rival that is a sound graph without that column.
        """
        a, b, rows = self.a, self.b, len(self.a.rows)
        is_clocked = not {*self.clocks} <= {rival.a, rival.b}
        if rival.is_sound and not self.is_named:
            if is_clocked and (not self.is_grown or (rival.is_plain and rival.is_one_set)):
                return 7
            if rival.is_plain and rival.is_one_set and not self.is_one_set:
                return 5 if self.overlap else 6
        is_sparse = (self.is_connected or self.shared > 9) and 10 * self.loops < rows
        is_list = self.is_plain or (is_sparse and not (self.has_repeats or b.rises))
        has_counter = a.is_distinct and (a.rises or b.rises) and self.overlap < 1
        has_keyword = a.kind == "names" and not self.overlap and not self.is_one_run
        is_contested = rival.is_borne_out or ((has_counter or has_keyword) and rival.is_plain)
        is_contested |= b.is_counter and (not self.is_one_run or a.values == {"0", "1"})
        if (self.is_first or self.is_usual) and not is_contested:
            if is_list and not rival.is_sound:
                return 0.5
            if is_list:
                return 1 if self.is_one_set else 2.5
            if self.is_sound and self.overlap and not has_counter:  # a log
                return 2 if self.shares_rare_names and not rival.overlap else 4
        if self.is_plain and self.is_one_set and not (rival.is_sound or is_contested):
            return 4
        is_as_good = rival.overlap >= self.overlap > 0 and rival.is_sound
        if is_as_good and rival.shared > 2 and not self.is_named:
            return 9
        return 5 if self.overlap or self.is_named else 6

    @property
    def is_misnamed(self) -> bool:
        """Whether the header calls one of them a time, a measure or a number of rows."""
        return min(_naming(self.a, self.b), _naming(self.b, self.a)) < 0


def ranked_pairs(table: Table) -> list[Pair]:
    """The best first. If the header's names can only mean ends, there is no other."""
    named = named_ends(table)
    pairs = [Pair(table.columns[a], table.columns[b], is_named=True) for a, b in named]
    if any(named.values()):
        return pairs
    has_index = len(table.header) > 2 and not table.header[0]
    columns = table.columns[has_index:][:_WIDEST]
    columns[2:] = [c for c in columns[2:] if 3 * c.cells[:_MANY].count("") < len(c.cells[:_MANY])]
    for a, b in combinations(columns, 2):
        if (a.place, b.place) not in named and (b.place, a.place) not in named:
            pairs.append(Pair(a, b))
    usual = {*islice(dropwhile(_is_stamp, columns), 2)} if columns[2:] else {*columns}
    for pair in pairs:
        pair.is_first, pair.is_usual = {pair.a, pair.b} == {*columns[:2]}, {pair.a, pair.b} == usual
    if len(table.rows) > _MANY and pairs[12:]:  # counting takes time, so the sets choose first
        pairs = sorted(pairs, key=lambda p: -p.overlap - (p.is_named or p.is_usual))[:12]
    return sorted(pairs, key=lambda pair: -pair.points) if pairs[1:] else pairs


def _is_stamp(column: Column) -> bool:
    """Whether it holds times, or counts the rows from 0."""
    return column.kind == "times" or (column.nodes[:1] == ["0"] and column.is_index)


def _naming(column: Column, other: Column) -> int:
    """An id is a node's if the other column is its peer or its parent."""
    name = column_name(column.name)
    if TIME.fullmatch(name) or pick_measure([column.name], or_weight=True):
        return -6
    is_peer = ROLE.search(other.name.lower()) or other.name.lower().startswith("id")
    if _NO_END.fullmatch(name) and not (name == "id" and is_peer):
        return -3
    return 2 if ROLE.search(name) else 0
