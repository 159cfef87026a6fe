"""Edge lists: a reading for each pair of columns that may be the ends, and what it leaves open."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations

from ..draft import Draft
from ..numbers import is_whole, number
from .columns import Column, Fit, Objection, Reading, Table
from .contacts import without_other_events
from .doubts import doubts, flaws, no_ends
from .ends import Pair, ranked_pairs
from .headers import find_axes
from .links import add_links, column_of_length, column_of_presence
from .misfits import find_misfits
from .table import Row
from .times import Timing, find_timing

_RIVALS = 6  # pairs that a refusal may offer


def as_edge_list(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    table = without_other_events(table)
    if draft.columns:
        a, b, *quality = table.chosen(draft.columns, draft)
        yield _reading(table, draft, Fit.DECLARED, Pair(a, b), *quality)
        return
    table = table if is_asked else _below_counts(table)
    for pair, fit in _candidates(table, draft):
        if draft.radio_range and not is_asked:
            fit = _fit_of_distances(table, pair, fit)
        reading = _reading(table, draft, fit, pair)
        presence, lead = (None, 0)
        if draft.min_quality is None:
            presence, lead = column_of_presence(table, pair.a, pair.b)
        if draft.round_seconds and lead <= 0:  # then a 0 is rather a time
            presence = None
        if lead <= 0:
            yield reading
        if presence:
            other = _reading(table, draft, fit + min(0, lead), pair, presence)
            values = sorted(filter(None, map(number, presence.values)))
            least = f" --min-quality {values[0]:g}" if values[-1:] > [1] else ""
            yield other._replace(
                option=other.option + least, what=f"{other.what}, unless {presence} is 0"
            )


def as_edge_index(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    """Two long rows, as PyTorch Geometric keeps a graph's edges."""
    if len(table.written) == 2 and len({len(row.cells) for row in table.written}) == 1:
        (line, top), (_, bottom) = table.written
        turned = Table([], [], [], [Row(line, [a, b]) for a, b in zip(top, bottom, strict=True)])
        pair = Pair(turned.columns[0], turned.columns[1])
        is_plain = len(top) > 2 and pair.is_plain
        if is_asked or is_plain or len(top) > 4:
            reading = _reading(turned, draft, Fit.LIKELY if is_plain else Fit.POSSIBLE - 1, pair)
            what = "links from the first row to the second"
            yield reading._replace(format="edgeindex", what=what, option="--format edgeindex")
    elif is_asked:
        draft.fail("an edge index has two rows of equal length: correct it, or leave out --format")


def _timing(table: Table, *taken: Column) -> Timing | None:
    return find_timing([column for column in table.columns[:50] if column not in taken])


def _reading(table: Table, draft: Draft, fit: int, pair: Pair, *quality: Column) -> Reading:
    a, b = pair.a, pair.b
    option = "--columns " + ",".join(str(column.place + 1) for column in (a, b, *quality))
    flaw = None if draft.columns else next(no_ends(pair), None)
    is_told = draft.columns or (draft.round_seconds and not any(flaws(pair, is_alone=False)))
    causes = [flaw] if flaw else () if is_told else doubts(table, pair)
    worded = (f"the rows are no links as they stand, since {cause}" for cause in causes)
    misfit = next(find_misfits(table, a, b), None)
    is_sure = misfit and misfit.is_final and (pair.is_first or pair.is_named or draft.columns)
    objection = misfit if is_sure else next(map(Objection, worded), misfit)
    what, timing = f"links from {a} to {b}", None
    if draft.round_seconds and (timing := _timing(table, a, b, *quality)):
        what = f"contacts of {a} with {b}, {timing}"
    elif draft.round_seconds and table.rows:
        cause = (
            f"--round-seconds needs times, and no column beside {a} and {b} clearly has them: "
            "leave it out, or add a header that names the time, or the start and the end"
        )
        objection = Objection(cause, is_final=True)
    chosen = next(iter(quality), None)
    if draft.radio_range and table.rows and not column_of_length(table, pair, chosen):
        cause = (
            "--range needs positions, or the links' distance or cost: leave out --range, "
            "pick that column as the third of --columns, or give --format positions"
        )
        objection = Objection(cause, is_final=True)
    add = partial(add_links, table, pair, chosen, timing, draft)
    return Reading("edgelist", what, "" if flaw else option, fit, add, objection)


def _candidates(table: Table, draft: Draft) -> Iterator[tuple[Pair, int]]:
    """The best pair. One that comes close fits as well, so that the table is refused."""
    pairs = ranked_pairs(table)[: 2 * _RIVALS]
    if draft.round_seconds and pairs[1:]:  # then the other columns must hold times
        for pair in pairs:
            timing = _timing(table, pair.a, pair.b)
            pair.points += timing.points(pair.a, pair.b) if timing else -9
        pairs.sort(key=lambda pair: -pair.points)
    best, *others = pairs
    is_told = re.search(r"(?i)\.(edges|edgelist|el)(\.gz)?$", draft.source)
    has_index = len(table.header) > 2 and not table.header[0]
    is_likely = len(table.columns) == 2 or is_told or has_index or draft.round_seconds
    is_log = not best.is_first and best.overlap > 0.3 and not best.loops
    fit = Fit.LIKELY if is_likely or is_log or best.is_plain else Fit.POSSIBLE
    fit = Fit.DECLARED if best.is_named else fit
    yield best, fit
    for pair in others[: _RIVALS - 1]:
        if (pair.a.nodes, pair.b.nodes) in permutations([best.a.nodes, best.b.nodes]):
            continue  # an index may be the same as an end
        behind = best.points - pair.points
        if behind < best.lead_over(pair):
            pair.leader = best
            yield pair, fit
        elif behind < 4:  # a note names it
            yield pair, fit - 1
        elif behind < 10:  # a refusal offers it
            yield pair, Fit.POSSIBLE - 3


def _fit_of_distances(table: Table, pair: Pair, fit: int) -> int:
    """With --range, the same columns may as well be a name and coordinates."""
    length = column_of_length(table, pair, None)
    if pair.is_named or (length and length.name and pair.overlap and not find_axes(table.header)):
        return fit if fit < Fit.POSSIBLE else Fit.DECLARED
    is_graph = pair.is_first and pair.is_plain and pair.overlap > 0.3 and not pair.a.is_distinct
    has_words = pair.b.kind == "names" and pair.overlap
    return fit if length and (has_words or (is_graph and len(table.rows) > 4)) else Fit.POSSIBLE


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
    is_shorter = all(len(row.cells) > 2 for row in edges)
    if not listed and m <= n and not ends.isdisjoint(top) and not is_shorter:
        return replace(table, notes=["took the first row for a link, and not for counts"])
    note = f"took what is above line {edges[0].line} for counts; if not, give --format edgelist"
    return replace(table, rows=edges, header=[], notes=[note], nodes=nodes)
