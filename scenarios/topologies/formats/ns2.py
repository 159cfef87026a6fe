"""ns-2's scripts of movement, which setdest, BonnMotion and SUMO write. ns-3's rules hold."""

import re
from collections import Counter
from collections.abc import Iterator
from math import dist, isfinite
from typing import NamedTuple

from ...common.text import brief, counted
from ..draft import Draft
from ..moving.movement import Movement
from ..numbers import number
from ..ranges import link_within
from .values import lines

NS2 = re.compile(
    r'^[ \t]*(?:\$\w+[ \t]+at[ \t]+(?P<time>\S+)[ \t]+["{][ \t]*)?\\?'
    r"\$(?P<node>[^\s(]+(?:\([^)\n]*\))?)[ \t]+"
    r'(?:set[ \t]+(?P<axis>[xyz])_|setdest)[ \t]+(?P<values>[^\s"][^"};#\n]*)',
    re.IGNORECASE | re.MULTILINE,
)


class Command(NamedTuple):
    time: float
    axis: int | None  # which it sets, or None for setdest
    values: list[float]
    line: int | None


def read_ns2(text: str, draft: Draft) -> None:
    if draft.radio_range is None:
        draft.fail("these are ns-2 positions, which need --range: give --range R in metres")
    scripts = _scripts(text, draft)
    places = {name: _first_place(name, script, draft) for name, script in scripts.items()}
    draft.line = None
    _note_late_starts(scripts, places, draft)
    if draft.round_seconds:
        movement = Movement(draft)
        for name, script in scripts.items():
            for seconds, place in _path(places[name], script):
                movement.add(name, seconds, place)
        movement.link()
        return
    for name, place in places.items():
        draft.node(name, None, place)
    if any(each.time or each.axis is None for script in scripts.values() for each in script):
        draft.notes.append(
            "the nodes move: these are their first positions, unless you give --round-seconds S"
        )
    link_within(list(places.values()), draft.radio_range, draft)


def _scripts(text: str, draft: Draft) -> dict[str, list[Command]]:
    """Each node's commands, in the order of time. Those that have no time come first."""
    scripts: dict[str, list[Command]] = {}
    early = 0
    for match in filter(None, map(NS2.match, lines(text, draft, "#"))):
        axis = "xyz".index(match["axis"].lower()) if match["axis"] else None
        words = [match["time"] or "0", *match["values"].split()[: 3 if axis is None else 1]]
        numbers = [value for value in map(number, words) if value is not None and isfinite(value)]
        if len(numbers) < (4 if axis is None else 2) or (axis is None and numbers[3] < 0):
            if not draft.round_seconds and (axis is None or number(words[0]) is None):
                continue
            needed = "X, Y and a speed of 0 or more" if axis is None else "a coordinate"
            draft.fail(
                f"{brief(' '.join(words), 60)} has what is no number for a time and {needed}: "
                "write them out"
            )
        if numbers[0] < 0:
            early += 1
            continue
        script = scripts.setdefault(re.sub(r".*\((.*)\)", r"\1", match["node"]), [])
        script.append(Command(numbers[0], axis, numbers[1:], draft.line))
    if early:
        draft.notes.append(f"left out {counted(early, 'command')} before time 0, as ns-3 does")
    for script in scripts.values():
        script.sort(key=lambda command: (command.time, command.axis is None))
    if not draft.round_seconds:  # what only moves is no node that stands
        return {k: script for k, script in scripts.items() if {c.axis for c in script} != {None}}
    return scripts


def _first_place(name: str, script: list[Command], draft: Draft) -> list[float]:
    known = {each.axis: each.values[0] for each in script if each.time == 0}
    if not known.keys() >= {0, 1}:
        draft.line = script[0].line
        if not known and any(each.axis is not None for each in script):
            draft.fail(f"node {name!r} is placed only by a timed command: set it at time 0 too")
        draft.fail(f"node {name!r} needs both X_ and Y_: set them")
    return [known.get(axis, 0) for axis in range(3)]


def _path(place: list[float], script: list[Command]) -> Iterator[tuple[float, list[float]]]:
    """A command ends the move before it, wherever the node then is."""
    now, goal, arrival = 0.0, place, 0.0
    yield now, place
    for time, axis, values, _ in script:
        if now < arrival < time:
            yield arrival, goal
        share = (time - now) / (arrival - now) if time < arrival else 1
        place = [b if share == 1 else a + share * (b - a) for a, b in zip(place, goal, strict=True)]
        if time > now:
            yield time, place
        now, goal, arrival = time, place, time
        if axis is not None and place[axis] != values[0] and time:
            goal = place = [*place[:axis], values[0], *place[axis + 1 :]]
            yield now, place
        elif axis is None and values[2]:
            goal = [*values[:2], place[2]]
            arrival = now + dist(place, goal) / values[2]
    if arrival > now:
        yield arrival, goal


def _note_late_starts(
    scripts: dict[str, list[Command]], places: dict[str, list[float]], draft: Draft
) -> None:
    crowds = Counter(map(tuple, places.values()))
    starts = (
        next((each.time for each in script if each.axis is None), 0)
        for name, script in scripts.items()
        if crowds[tuple(places[name])] > 1
    )
    if late := sum(map(bool, starts)):
        draft.notes.append(
            f"{late:,} of the nodes share one place with others and start later, and are linked "
            "there until then: if they enter later, as SUMO's vehicles do, use its fcd-export"
        )
