"""The rows of an edge list as links, with the quality that one of its columns may give."""

import re

from ..draft import Draft
from ..numbers import number
from ..quality import Unit, is_loss, is_no_ratio, is_signal, pick_length, pick_measure, unit_of
from .columns import MISSING, Column, Table, value_of
from .contacts import add_times
from .ends import Pair
from .misfits import note_oddities, refuse_longer_rows, silent_pairs
from .table import column_name
from .times import Timing

_PRESENCE = re.compile(r"(is|has)?(connect(ed|ion)|link(ed)?|edge|adjacent|exists|present|heard)")
_ARRIVALS = re.compile(
    r"(n|num|total)?(packets?|pkts?|frames?)?(rx|recv|rcvd|received|delivered|acks?|acked|heard|ok)?"
    r"(packets?|pkts?|frames?)?(count|cnt)?"
)


def column_of_presence(table: Table, a: Column, b: Column) -> tuple[Column | None, int]:
    """A column whose 0 may say that a row is no link. It surely (1), maybe (0) or hardly does."""
    numeric = [c for c in table.columns[:50] if c not in (a, b) and c.is_numeric]
    named = [c for c in numeric if c.kind == "flags" and _PRESENCE.fullmatch(column_name(c.name))]
    others = [column for column in numeric if column.place > max(a.place, b.place)]
    measure = pick_measure(column.name for column in numeric)
    counts = [c for c in numeric if c.name and _ARRIVALS.fullmatch(column_name(c.name))]
    is_rated = named or (measure and measure.unit.full_scale)
    if not is_rated and (dead := [c for c in counts if silent_pairs(a, b, c)]):
        return dead[-1], 0
    if not (named or len(others) == 1) or (measure and (measure.unit.full_scale or not named)):
        return None, 0
    column, n = (named or others)[0], len(a.values | b.values)
    values = {cell: value for cell in column.values if (value := value_of(cell)) is not None}
    rows = zip(a.nodes, b.nodes, column.nodes, strict=True)
    if min(values.values()) or not any(values.get(c) == 0 and u != v for u, v, c in rows):
        return None, 0
    top = max(values.values())
    if top > 1 and column.rises:  # times from 0
        return None, 0
    is_weight = 0 < top <= 1 and column_name(column.name) in ("", "weight", "value")
    # A row for every pair makes it a matrix, written out. There, 0 is no link.
    ends = zip(a.nodes, b.nodes, strict=True) if 2 * len(a.rows) >= n * (n - 1) else ()
    has_all = top and len({frozenset(e) for e in ends if e[0] != e[1]}) == n * (n - 1) // 2 > 1
    if named or (has_all and is_weight and n > 3 and len(table.columns) == 3):
        return column, 1
    if (has_all or is_weight) and not is_no_ratio(column.name):
        return column, 0 if has_all or column.kind == "flags" else -1
    return None, 0


def add_links(
    table: Table, pair: Pair, chosen: Column | None, timing: Timing | None, draft: Draft
) -> None:
    a, b = pair.a, pair.b
    is_unexplained = not (chosen or timing or draft.radio_range or draft.min_quality is not None)
    draft.notes += [*table.notes, *note_oddities(table, pair, is_unexplained)]
    length = column_of_length(table, pair, chosen) if draft.radio_range else None
    chosen = None if chosen is length else chosen
    there, back = (chosen, None) if chosen else _named_quality(table, a, b, draft)
    for node in table.nodes:
        draft.node(node)
    ends = (a.cells, b.cells) if "fractions" in (a.kind, b.kind) else (a.nodes, b.nodes)
    if there or length:
        refuse_longer_rows(table, draft)
    if there:
        draft.unit = draft.unit or _unit(there, is_chosen=chosen is not None)
    after = max(a.place, b.place) + 1
    for place, ((draft.line, cells), u, v) in enumerate(zip(table.rows, *ends, strict=True)):
        if there:
            draft.link(u, v, _quality(there.cells[place], draft))
            if back:
                draft.link(v, u, _quality(back.cells[place], draft))
        else:
            has_weight = len(cells) > after and cells[after][-1:].isdigit()
            draft.edge(u, v, False, "" if has_weight and not (length or timing) else None)
        if length:
            draft.length_name = length.name or str(length)
            draft.length(_length(length.cells[place], draft))
    if timing:
        add_times(table, ends, timing, draft)


def column_of_length(table: Table, pair: Pair, chosen: Column | None) -> Column | None:
    """What --range measures: the third of --columns, what the header names, or the only numbers."""
    if chosen and not (unit_of(chosen.name).full_scale or is_signal(chosen.name)):
        return chosen
    numeric = [c for c in table.columns[:50] if c not in (pair.a, pair.b) and c.has_numbers]
    name = pick_length(column.name for column in numeric)
    found = [column for column in numeric if column.name == (name or "")]
    return found[0] if name or len(found) == 1 else None


def _length(cell: str, draft: Draft) -> float | None:
    if cell.lower() in ("inf", "infinity"):
        return 1e99
    if (value := number(cell)) is None and cell.lower() not in MISSING:
        draft.fail(f"the distance or cost {cell!r} is no number: correct it, or empty the cell")
    return value


def _quality(cell: str, draft: Draft) -> float | None:
    value = value_of(cell, 100 if draft.unit and draft.unit.full_scale == 1 else 1)
    if value is None and cell.lower() not in MISSING:
        draft.fail(f"the quality {cell!r} is no number: correct it, or empty the cell")
    return value


def _unit(column: Column, is_chosen: bool) -> Unit:
    unit = unit_of(column.name or str(column))
    if unit.full_scale or is_no_ratio(unit.name):
        return unit
    if all(cell.endswith("%") for cell in column.cells if cell):
        return Unit(unit.name, 100)
    is_ratio = is_chosen and all(0 <= (value_of(cell) or 0) <= 1 for cell in column.values)
    return Unit(unit.name, 1 if is_ratio else None)


def _named_quality(
    table: Table, a: Column, b: Column, draft: Draft
) -> tuple[Column | None, Column | None]:
    """The columns for the way there and the way back. With --min-quality, any weight will do."""
    others = [column for column in table.columns[:200] if column not in (a, b)]
    numeric = [c for c in others if any(value_of(cell) is not None for cell in c.cells[:1000])]
    named = {column.name: column for column in reversed(numeric)}
    if measure := pick_measure(reversed(named), or_weight=draft.min_quality is not None):
        draft.unit = measure.unit if measure.back else None
        return named[measure.there], named[measure.back] if measure.back else None
    for name in (column.name for column in others):
        if unit_of(name).full_scale:
            draft.notes.append(f"the column {name!r} has no numbers, so every row is a link")
        elif is_loss(name):
            draft.notes.append(f"every row is a link, whatever its {name!r}: a pdr would count")
    return numeric[0] if len(numeric) == 1 and draft.min_quality is not None else None, None
