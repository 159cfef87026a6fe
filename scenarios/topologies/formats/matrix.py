"""Adjacency and delivery-ratio matrices, with or without labels."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from ..draft import Draft
from ..numbers import number
from ..quality import is_signal
from .columns import MISSING, Column, Fit, Objection, Reading, Table, value_of
from .matrix_unit import find_unit, names_a_measure
from .misfits import dwarfing, is_total
from .table import TITLE_ROWS, Row

_TICKS = dict.fromkeys(["x", "✓", "yes"], 1.0) | dict.fromkeys(["", "-", "no"], 0.0)


class Matrix(NamedTuple):
    """Row i sends, and column j listens. An empty cell is None."""

    values: list[list[float | None]]
    names: list[str] | None
    fit: Fit
    titles: list[Row]
    hint: str  # of the unit: the corner's text, and % if the cells have it


def as_matrix(table: Table, draft: Draft, is_asked: bool) -> Iterator[Reading]:
    found = list(_squares(table.grid)) or list(_squares([r for r in table.grid if any(r.cells)]))
    if found:
        best = max(found, key=lambda each: each.fit)
        if draft.radio_range and best.fit < Fit.DECLARED and len(best.values) < 5:
            # So few rows may be positions, unless they have the symmetry of distances.
            is_mirrored = best.values == [list(row) for row in zip(*best.values, strict=True)]
            is_sure = is_mirrored and len(best.values) > 2 and not best.values[1][1]
            best = best._replace(fit=Fit.EVIDENT if is_sure else min(best.fit, Fit.LIKELY))
        add = partial(_add, best, table.remarks, draft)
        what = f"a matrix of {len(best.values):,} nodes"
        if is_asked or best.fit > Fit.POSSIBLE or len(best.values) > 2:
            yield Reading("matrix", what, "--format matrix", best.fit, add, _objection(best))
            if not (is_asked or draft.radio_range) and (costs := _below_filler(best.values)):
                what = f"the same, where the one large value {costs[1]:g} stands for no link"
                option = f"--format matrix --range {costs[0]:.15g}"
                yield Reading("matrix", what, option, best.fit, add, _objection(best))
    elif is_asked or _is_pivot(table):
        draft.fail(
            "this is no square of numbers, or only part of a matrix: give it a row and a column "
            "for each node, the same labels on both, and nothing below; for links, give --columns"
        )


def _is_pivot(table: Table) -> bool:
    """A pivot table leaves out the nodes that never send or never hear."""
    corner, *top = table.written[0].cells
    left, *rest = (Column(table.written[1:], place, "") for place in range(20))
    are_labels = len(top) > 2 and number(corner) is None and top[:2] != ["0", "1"]
    has_numbers = sum(c.is_numeric for c in rest) > 1 + sum(c.kind == "names" for c in rest)
    return are_labels and has_numbers and left.is_distinct and len(left.values & {*top}) > 1


def _squares(rows: list[Row]) -> Iterator[Matrix]:
    """Each square of numbers that ends the table."""
    width = max((len(row.cells) for row in rows[-3:]), default=0)
    if not 0 < len(rows) <= width + TITLE_ROWS:
        return
    rows = _labels_first(rows)
    # A writer may end each row with a separator, and a sheet may start with empty columns.
    ends = [width, *[width - 1] * all(not any(row.cells[width - 1 :]) for row in rows)]
    empty = sum(not any(any(row.cells[:n]) for row in rows) for n in range(1, TITLE_ROWS))
    for end, start, margin in product(ends, range(empty + 1), (1, 0)):
        shifted = [Row(line, cells[start:]) for line, cells in rows] if start else rows
        if found := _square(shifted, end - start - margin, margin):
            yield found


def _labels_first(rows: list[Row]) -> list[Row]:
    """A sheet's column of labels may have been moved."""
    last = rows[-1].cells
    labels = {cell.casefold() for cell in rows[-len(last) :][0].cells if value_of(cell) is None}
    i = next((i for i, cell in enumerate(last) if cell and cell.casefold() in labels), 0)
    is_moved = i and 3 < len(last) <= min(len(rows), len(labels) + 1)
    return [Row(at, c[i : i + 1] + c[:i] + c[i + 1 :]) for at, c in rows] if is_moved else rows


def _square(rows: list[Row], size: int, margin: int) -> Matrix | None:
    """`margin` is 1 if labels stand at the left."""
    if size < 2 or not size <= len(rows) <= size + TITLE_ROWS:
        return None
    above, body = rows[:-size], rows[-size:]
    values, left = _values(body, size, margin), [row.cells[0] for row in body] if margin else None
    if values is None or (left and not _are_labels(left)):
        return None
    top = _top_labels(above[-1], size, left) if above else None
    titles = above[:-1] if top else above
    least = max(2 + (size > 2), size - 1)
    is_data = any(sum(number(cell) is not None for cell in c) >= least for _, c in titles)
    if is_data or any(not c[0] and len({*c} - MISSING) >= least for _, c in titles):
        return None  # those are numbers or labels too
    corner = above[-1].cells[0] if top and above[-1].cells[1 : size + 1] == top else ""
    if top and left and [re.sub("(?i)^[VX]", "", name) for name in top] != left:  # R's V1 is 1
        places = {spell(name): i for spell in (str.casefold, str) for i, name in enumerate(top)}
        order = [places.get(name, places.get(name.casefold(), -1)) for name in left]
        if sorted(order) != list(range(size)):
            return None
        values = [[row[column] for column in order] for row in values]
    # Numbers pass for labels by chance among a few rows, and in any symmetric matrix.
    is_sure = size > 3 or None in map(number, left or top or [""])
    if left and number(corner) is not None and left != sorted(left, key=lambda n: number(n) or 0):
        is_sure = 0 < max((value for *_, value in _links(values)), default=0) <= 1
    can_tell = not (left or top) or (size > 2 and (is_sure or (top and left and not corner)))
    fit = _evidence(values) if can_tell else Fit.POSSIBLE
    fit = Fit.DECLARED if top and is_sure and (left or fit == Fit.EVIDENT) else fit
    has_signs = any(cell.endswith("%") for row in body for cell in row.cells[margin:])
    return Matrix(values, left or top, fit, titles, corner + " %" * has_signs)


def _values(body: list[Row], size: int, margin: int) -> list[list[float | None]] | None:
    values = []
    # Among numbers, an x might as well mean no link.
    is_ticked = margin and all(c.lower() in _TICKS for row in body for c in row.cells[margin:])
    for place, (_, cells) in enumerate(body):
        cells = cells[margin : margin + size]
        values.append([_TICKS[cell.lower()] if is_ticked else value_of(cell) for cell in cells])
        odd = [i for i, v in enumerate(values[-1]) if v is None and cells[i].lower() not in MISSING]
        if len(cells) < size or any(i != place or len(cells[i]) > 1 for i in odd):
            return None
    return values


def _links(values: list[list[float | None]]) -> list[tuple[int, int, float]]:
    return [(i, j, v) for i, row in enumerate(values) for j, v in enumerate(row) if v and i != j]


def _below_filler(values: list[list[float | None]]) -> list[float]:
    costs = [value for *_, value in _links(values)]
    return dwarfing(costs) if len(costs) == len(values) * (len(values) - 1) else []


def _evidence(values: list[list[float | None]]) -> Fit:
    """Whether the numbers are ratios, or have a diagonal or a symmetry that chance would not."""
    links, size = _links(values), len(values)
    own, *others = {row[i] or 0 for i, row in enumerate(values)}
    has_diagonal = not others and (size > 4 or not own or all(v <= own for *_, v in links))
    are_ratios = all(0 <= value <= 1 for *_, value in links)
    if size > 2 and (are_ratios or has_diagonal or all(values[j][i] == v for i, j, v in links)):
        return Fit.EVIDENT if size > 3 else Fit.LIKELY
    return Fit.LIKELY if are_ratios and any(v < 1 for *_, v in links) else Fit.POSSIBLE


def _are_labels(cells: list[str]) -> bool:
    are_whole = all(cell.isdigit() or number(cell) is None for cell in cells)
    return all(cells) and len(set(cells)) == len(cells) and are_whole


def _top_labels(row: Row, size: int, left: list[str] | None) -> list[str] | None:
    cells = row.cells[: max((i + 1 for i, cell in enumerate(row.cells) if cell), default=0)]
    top = cells[-size:]
    if len(cells) not in (size, size + bool(left)) or not _are_labels(top):
        return None
    # A title may have as many words as the matrix has columns.
    has_unit = any(len(c) > 1 and " " not in c and names_a_measure(c) for c in cells[-2:])
    is_title = has_unit or any(cell.endswith((",", ":")) for cell in cells)
    return None if is_title and set(top) != set(left or ()) else top


def _objection(matrix: Matrix) -> Objection | None:
    """A node may be called AVG, but then its row is like the others."""
    for place, (label, row) in enumerate(zip(matrix.names or (), matrix.values, strict=False)):
        own, usual = row[place], matrix.values[place - 1][place - 1]
        if (is_total(label) or label == "All") and (own != usual or all(row[:place] or [0])):
            return Objection(f"{label!r} looks like a total: remove its row and column")
    return Objection("it is only square") if matrix.fit == Fit.POSSIBLE else None


def _add(matrix: Matrix, remarks: list[str], draft: Draft) -> None:
    values, size = matrix.values, len(matrix.values)
    title = " ".join([*(" ".join(row.cells) for row in matrix.titles), matrix.hint, *remarks])
    if lines := [row.line for row in matrix.titles if any(row.cells)]:
        draft.notes.append(f"took what is up to line {lines[-1]} for a title")
    links = _links(values)
    draft.unit, mark = find_unit(title, {value for *_, value in links}, draft)
    links = [link for link in links if link[2] != mark]
    draft.expect(size, len(links))
    for key, name in enumerate(matrix.names or [None] * size, 1):
        draft.node(key, name)
    for i, j, value in links:
        back = 0 if values[j][i] == mark else values[j][i]
        if draft.unit:
            draft.link(i + 1, j + 1, value)
            if back == 0 and draft.unit.full_scale:
                draft.link(j + 1, i + 1, 0)
            elif draft.radio_range and not (draft.unit.full_scale or is_signal(draft.unit.name)):
                draft.length_name = draft.unit.name
                draft.length(value)
        elif i < j or not back:
            draft.edge(i + 1, j + 1, not back)
    is_full = len(links) == size * (size - 1) and not draft.radio_range
    if draft.unit and not draft.unit.full_scale and is_full:
        draft.notes.append(
            "every pair has a value, and so a link: --min-quality or --range chooses some"
        )
