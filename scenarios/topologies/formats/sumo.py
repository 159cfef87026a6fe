"""SUMO's floating car data: who is where in each step of time."""

import re
from math import isfinite

from ..draft import Draft
from ..moving.movement import Movement, require_options
from ..numbers import number, seconds_of
from ..ranges import look_like_degrees
from .xml_tree import Element, attribute, parse

_IN_DEGREES = re.compile(r'<fcd-output\.geo +value="(true|1|yes|on)"', re.IGNORECASE)


def read_sumo(text: str, draft: Draft) -> None:
    reach = require_options("this is a SUMO trace of positions over time", draft)
    movement, before, points = Movement(draft), set[str](), []
    steps = parse(text, "fcd-export", draft).below("timestep")
    timed = [(_number(step, "time", draft), step) for step in steps]
    for seconds, step in sorted(timed, key=lambda each: each[0]):
        movement.start_by(seconds)
        listed = set()
        for each in step.children:
            name = attribute(each, "id", draft)
            points.append([_number(each, axis, draft) for axis in "xy"])
            height = [_number(each, "z", draft)] if "z" in each.attributes else []
            movement.add(name, seconds, points[-1] + height)
            listed.add(name)
        for name in sorted(before - listed):
            movement.leave(name, seconds)
        before = listed
    # SUMO writes its options in a comment above the data.
    in_degrees = bool(_IN_DEGREES.search(text[: 1 << 16]))
    if "<configuration" not in text[: 1 << 16] and not in_degrees:
        in_degrees = look_like_degrees(points, reach) and any(round(x, 2) != x for x, _ in points)
    if in_degrees:
        draft.notes.append("took x and y for longitude and latitude, so --range is in metres")
    movement.link(on_globe=in_degrees)


def _number(element: Element, name: str, draft: Draft) -> float:
    text = attribute(element, name, draft)
    value = seconds_of(text) if name == "time" else number(text)
    if value is None or not isfinite(value):
        draft.fail(f"the {name} of this <{element.tag}> is no number: correct it")
    return value
