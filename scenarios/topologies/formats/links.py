"""The rows of an edge list as links, with the quality that one of its columns may give."""

import re

from ..draft import Draft
from ..quality import Unit, is_loss, is_no_ratio, pick_measure, unit_of
from .columns import MISSING, Column, Table, value_of
from .misfits import note_lone_words, refuse_longer_rows
from .table import column_name

_PRESENCE = re.compile(r"(is|has)?(connect(ed|ion)|link(ed)?|edge|adjacent|exists|present|heard)")


def column_of_presence(table: Table, a: Column, b: Column) -> tuple[Column | None, int]:
    """A column whose 0 may say that a row is no link. It surely (1), maybe (0) or hardly does."""
    numeric = [c for c in table.columns[:50] if c not in (a, b) and c.is_numeric]
    named = [c for c in numeric if c.kind == "flags" and _PRESENCE.fullmatch(column_name(c.name))]
    others = [column for column in numeric if column.place > max(a.place, b.place)]
    measure = pick_measure(column.name for column in numeric)
    if not (named or len(others) == 1) or (measure and (measure.unit.full_scale or not named)):
        return None, 0
    column, n = (named or others)[0], len(a.values | b.values)
    values = {cell: value for cell in column.values if (value := value_of(cell)) is not None}
    rows = zip(a.nodes, b.nodes, column.nodes, strict=True)
    if min(values.values()) or not any(values.get(c) == 0 and u != v for u, v, c in rows):
        return None, 0
    top = max(values.values())
    is_weight = 0 < top <= 1 and column_name(column.name) in ("", "weight", "value")
    # A row for every pair makes it a matrix, written out. There, 0 is no link.
    ends = zip(a.nodes, b.nodes, strict=True) if 2 * len(a.rows) >= n * (n - 1) else ()
    has_all = top and len({frozenset(e) for e in ends if e[0] != e[1]}) == n * (n - 1) // 2 > 1
    if named or (has_all and is_weight and n > 3):
        return column, 1
    if (has_all or is_weight) and not is_no_ratio(column.name):
        return column, 0 if has_all or column.kind == "flags" else -1
    return None, 0


def add_links(table: Table, a: Column, b: Column, chosen: Column | None, draft: Draft) -> None:
    draft.notes += [*table.notes, *note_lone_words(table, a, b)]
    there, back = (chosen, None) if chosen else _named_quality(table, a, b, draft)
    for node in table.nodes:
        draft.node(node)
    ends = (a.cells, b.cells) if "fractions" in (a.kind, b.kind) else (a.nodes, b.nodes)
    if there is None:
        after = max(a.place, b.place) + 1
        for (draft.line, cells), u, v in zip(table.rows, *ends, strict=True):
            draft.edge(u, v, False, len(cells) > after and cells[after][-1:].isdigit())
        return
    refuse_longer_rows(table, draft)
    draft.unit = draft.unit or _unit(there, is_chosen=chosen is not None)
    for place, ((draft.line, _), u, v) in enumerate(zip(table.rows, *ends, strict=True)):
        draft.link(u, v, _quality(there.cells[place], draft))
        if back:
            draft.link(v, u, _quality(back.cells[place], draft))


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
