"""The rows of a table of positions as nodes that stand or move, linked within a range."""

import re
from math import isfinite
from typing import NamedTuple

from ...common.text import brief
from ..draft import Draft
from ..moving.movement import Movement, require_options
from ..numbers import number
from ..ranges import link_on_globe, link_within, look_like_degrees
from .columns import Column, Table
from .headers import DEGREES, HEIGHT, LENGTHS, find_axes
from .misfits import is_total, refuse_longer_rows
from .table import column_name
from .times import seconds

_NAME = re.compile(r"(?:node|mote|sensor|device|vehicle|host|user|agent)?(?:id|name|label)?")
_OTHER_UNIT = re.compile(r"(?i)[(\[] *(?:in +)?([kcm]m|ft|feet|mi|miles|kilomet\w+) *[)\]]")
_IN_METRES = re.compile(r"(?i)(\b|_|x)k?m\b|met[er]")


class Roles(NamedTuple):
    axes: list[Column]
    name: Column | None
    time: Column | None = None

    def __str__(self) -> str:
        places = ", ".join(axis.name[:20] or str(axis.place + 1) for axis in self.axes)
        named = f", named by {self.name}" if self.name else ""
        return f"in columns {places}{named}" + (
            f", at the times of {self.time}" if self.time else ""
        )


def is_called_name(column: Column) -> bool:
    return bool(column_name(column.name) and _NAME.fullmatch(column_name(column.name)))


def add_places(table: Table, roles: Roles, draft: Draft) -> None:
    axes, name, time = roles
    if time:
        require_options(f"each node has several positions over time, {roles}", draft)
    if draft.radio_range is None:
        draft.fail("these are positions: give --range R, to link the pairs within distance R")
    draft.notes += table.notes
    refuse_longer_rows(table, draft)
    names = [axis.name for axis in axes]
    is_named, in_degrees = bool(find_axes(names, LENGTHS)), bool(find_axes(names, DEGREES))
    if in_degrees:  # the longitude comes first, however they were picked
        axes = [axes[place] for place in find_axes(names, DEGREES)]
    _note_units(table, axes[0], is_named, in_degrees, draft)
    is_id = name and column_name(name.name).endswith(("id", "name", "node")) and all(name.cells)
    if name and is_id and not time and name.is_whole and 2 * len(name.values) <= len(name.rows):
        draft.fail(
            f"each node has several positions, by {name}: keep the rows of one moment, "
            "or add a column called time and give --round-seconds S"
        )
    points = _points(table, roles._replace(axes=axes), in_degrees, draft)
    has_unit = in_degrees or (is_named and _IN_METRES.search(axes[0].name))
    if not has_unit and look_like_degrees(points, draft.radio_range):
        draft.fail(
            "the coordinates look like degrees, and --range is in metres: add a header that "
            "names lat and lon, or one that names x_m and y_m if they are lengths"
        )
    if name and time:
        movement, rows = Movement(draft), zip(name.nodes, seconds(time, draft), points, strict=True)
        for (draft.line, _), (node, moment, point) in zip(table.rows, rows, strict=True):
            if not node:
                draft.fail(f"this row has no name in {name}: add it, or remove the row")
            movement.add(node, moment, point)
        movement.link(on_globe=in_degrees)
        return
    for place, point in enumerate(points):
        draft.node(place + 1, name.cells[place] if name else None, point)
    (link_on_globe if in_degrees else link_within)(points, draft.radio_range, draft)


def _note_units(table: Table, x: Column, is_named: bool, in_degrees: bool, draft: Draft) -> None:
    if is_named and find_axes(table.header, DEGREES):
        draft.notes.append("measured by x and y; to use latitude and longitude, rename those")
    if unit := _OTHER_UNIT.search(x.name):
        draft.notes.append(f"the coordinates are in {unit[1]}, and so is --range")
    for column in table.columns[:50] if in_degrees else ():
        if HEIGHT.match(column_name(column.name)) and len(column.values) > 1:
            draft.notes.append(f"dropped the altitude, {column}: distances are along the ground")


def _points(table: Table, roles: Roles, in_degrees: bool, draft: Draft) -> list[list[float]]:
    axes, name, _ = roles
    points, width = [], None if all(axis.name for axis in axes) else len(table.rows[0].cells)
    cure = "correct it, or " + ("put # before it" if draft.counts == "line" else "remove it")
    for place, (draft.line, cells) in enumerate(table.rows):
        values = (number(axis.cells[place]) for axis in axes)
        point = [value for value in values if value is not None and isfinite(value)]
        if len(point) < len(axes) or len(cells) != (width or len(cells)):
            label = name and name.cells[place]
            who = f"{brief(label, 40)} has no position" if label else "this row has none"
            needs = f"a position needs {len(axes)} numbers, in the same columns in every row"
            draft.fail(f"{needs}, so {who}: {cure}")
        if in_degrees and (abs(point[0]) > 360 or abs(point[1]) > 90):
            draft.fail("this is no place on the globe: check the columns of latitude and longitude")
        if name and is_total(name.cells[place]):
            draft.fail(f"this row looks like a total, {name.cells[place]!r}: remove it")
        points.append(point)
    draft.line = None
    return points
