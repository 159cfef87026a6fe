"""Sensor positions, linked within a range."""

import re
from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

from ..draft import Draft
from .table import TITLE_ROWS, Row, column_name, read_rows
from .values import number

_AXIS = re.compile(r"(?:pos|position|coord|loc|location)?([xyz])(?:pos|coord|coordinate|loc|m)?")
_NAME = re.compile(r"(?:node|mote|sensor|device)?(?:id|name|label)?")
_YEARS = frozenset(range(1900, 2100))  # with which titles end


class Columns(NamedTuple):
    name: int | None
    axes: list[int]


def read_positions(text: str, draft: Draft) -> None:
    add_positions(read_rows(uncomment_header(text), draft), draft)


def uncomment_header(text: str) -> str:
    """numpy writes its header as a comment."""
    header = r"(?i)\A(\s*)[#%] *((?:\w+[ \t,;]+)?x[ \t,;]+y(?:[ \t,;]+z)? *\n)"
    return re.sub(header, r"\1\2", text)


def find_header(rows: list[Row]) -> tuple[int, Columns] | None:
    """Where a header names the columns x and y above numbers, and what it says."""
    for place, row in enumerate(rows[:TITLE_ROWS]):
        names = [column_name(cell) for cell in row.cells]
        axes = {match[1]: i for i, name in enumerate(names) if (match := _AXIS.fullmatch(name))}
        if "x" in axes and "y" in axes:
            below = (other.cells[axes["x"] :] for other in rows[place + 1 : place + TITLE_ROWS])
            if any(cells and number(cells[0]) is not None for cells in below):
                others = [i for i in range(len(names)) if i not in axes.values()]
                named = [i for i in others if names[i] and _NAME.fullmatch(names[i])]
                first = [0] if 0 in others else []
                return place, Columns(
                    next(iter(named + first), None), [axes[a] for a in sorted(axes)]
                )
    return None


def add_positions(rows: list[Row], draft: Draft) -> None:
    draft.line = None
    if draft.radio_range is None:
        draft.fail("these are positions: give --range R, to link the pairs within distance R")
    header = find_header(rows)
    if header:
        rows, columns, width = rows[header[0] + 1 :], header[1], None
    else:
        rows = _below_title(rows, draft)
        columns, width = _guess_columns(rows, draft), len(rows[0].cells)
    points = []
    for key, (draft.line, cells) in enumerate(rows, 1):
        point = [number(cells[axis]) if axis < len(cells) else None for axis in columns.axes]
        coordinates = [value for value in point if value is not None and isfinite(value)]
        if len(coordinates) < len(point) or len(cells) != (width or len(cells)):
            draft.fail(f"a position needs {len(point)} numbers, in the same columns in every row")
        named = columns.name is not None and columns.name < len(cells)
        draft.node(key, cells[columns.name or 0] if named else None, coordinates)
        points.append(coordinates)
    link_within(points, draft.radio_range, draft)


def _below_title(rows: list[Row], draft: Draft) -> list[Row]:
    for place, (draft.line, cells) in enumerate(rows[:TITLE_ROWS]):
        if any(column_name(cell) in ("lat", "latitude") for cell in cells):
            draft.fail("a range cannot be measured in degrees: project them to x and y in metres")
        numbers = sum(number(cell) is not None for cell in cells)
        # A row with a spoiled coordinate is no title, and must get its error.
        alike = len(cells) == len(rows[-1].cells) > 1 and numbers > (number(cells[-1]) in _YEARS)
        if alike or (len(cells) > 1 and None not in map(number, cells[-2:])):
            if place:
                draft.notes.append(f"took what is above line {draft.line} for a title or header")
            return rows[place:]
    draft.fail("found no positions: write rows of id x y, or leave out --range")


def _guess_columns(rows: list[Row], draft: Draft) -> Columns:
    width = len(rows[0].cells)
    if width > 4:
        draft.fail("cannot tell which columns are coordinates: add a header that names x and y")
    firsts = [number(row.cells[0]) for row in rows]
    if width == 2:
        draft.notes.append("read the columns as x y; if they are edges, leave out --range")
        return Columns(None, [0, 1])
    if width == 3 and None not in firsts:
        counts = sorted(value for value in firsts if value is not None and value.is_integer())
        if len(counts) < len(rows) or 2 * len(set(counts)) <= len(counts):
            draft.notes.append("read the columns as x y z; if not, add the header id x y")
            return Columns(None, [0, 1, 2])
        if counts[-1] - counts[0] + 1 != len(set(counts)) or len(set(counts)) < len(counts):
            draft.notes.append("read the columns as id x y; if not, add the header x y z")
    if width == 4:
        draft.notes.append("read the columns as id x y z; if not, add a header that names x and y")
    return Columns(0, list(range(1, width)))


def link_within(points: Sequence[Sequence[float]], radio_range: float, draft: Draft) -> None:
    """Link the draft's nodes, which are at these points."""
    import numpy as np
    from scipy.spatial import KDTree

    if not points:
        return
    draft.line = None
    array = np.array(points, dtype=float)
    extent = float(np.abs(array).max())
    if not max(extent, radio_range) < 1e100:
        draft.fail("a coordinate or the range is too large to be a distance: correct it")
    # Decimal coordinates are rounded when stored, so a pair at the range can come out just past it.
    reach = radio_range * (1 + 1e-12) + 8 * float(np.spacing(extent))
    tree = KDTree(array)
    draft.expect(0, (int(tree.count_neighbors(tree, reach)) - len(array)) // 2)
    keys = list(draft.numbers)
    for a, b in sorted(tree.query_pairs(reach, output_type="ndarray").tolist()):
        draft.edge(keys[a], keys[b])
