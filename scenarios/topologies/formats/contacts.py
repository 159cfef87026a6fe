"""Tables of links with times: a start and an end, events of up and down, or sightings."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from ...common.text import counted
from ..draft import Draft
from ..moving.spans import add_contacts
from ..numbers import number, seconds_of
from .columns import Table
from .times import STATES, Timing, seconds


def without_other_events(table: Table) -> Table:
    """Where a keyword marks the rows that say up or down, rows with other keywords are no links."""
    if table.ends or not any(_is_event(cells) for _, cells in table.written[:5000]):
        return table
    events = [row for row in table.written if _is_event(row.cells)]
    for place, cell in enumerate(events[0].cells[:2]):
        is_keyword = cell.isalpha() and (word := cell.lower()) not in STATES
        if is_keyword and all(cells[place].lower() == word for _, cells in events):
            rows = [r for r in table.written if "".join(r.cells[place:][:1]).lower() == word]
            if number(events[0].cells[1 - place]) is not None and len(rows) < len(table.written):
                note = f"left out {counted(len(table.written) - len(rows), 'row')} with no {cell}"
                return replace(table, rows=rows, header=[], notes=[note])
    return table


def _is_event(cells: list[str]) -> bool:
    return len(cells) > 4 and any(cell.lower() in STATES for cell in cells[4:6])


def add_times(table: Table, ends: Sequence[list[str]], timing: Timing, draft: Draft) -> None:
    """The draft has each row's link already."""
    a, b = ([draft.numbers[name] for name in end] for end in ends)
    starts, place = seconds(timing.start, draft), timing.start.place
    first = min(starts, default=0)
    if timing.state:  # an event of another kind may be the first
        others = (seconds_of("".join(cells[place:][:1])) for _, cells in table.written)
        if starts[0] == seconds_of(timing.start.cells[0]):  # and not in another unit
            first = min(time for time in others if time is not None)
        a, b, starts, stops = _between_events(a, b, starts, timing, draft)
    elif timing.end:
        stops = seconds(timing.end, draft)
    elif timing.duration:
        stops = [*map(float.__add__, starts, seconds(timing.duration, draft))]
    else:
        step = _step(starts) or draft.round_seconds or 0
        draft.notes.append(f"took each row for a contact of {step:g} s, the step of the times")
        stops = [start + step for start in starts]
    for (draft.line, _), start, stop in zip(table.rows, starts, stops, strict=False):
        if stop < start:
            draft.fail(
                f"this contact ends at {stop:.15g}, before it starts at {start:.15g}: correct it, "
                "or add a header that names the time, or the start and the end or duration"
            )
    draft.line = None
    add_contacts(a, b, starts, stops, first, draft)


def _step(times: list[float]) -> float:
    """The longest that divides the time between any two."""
    ticks = (np.array(times) - min(times, default=0)).clip(0, 1e12) * 1e6
    ticks = ticks.round(0 if max(times, default=0) < 1e8 else -1)  # as exact as a float is
    return float(np.gcd.reduce(ticks.astype(np.int64))) / 1e6


def _between_events(
    a: list[int], b: list[int], times: list[float], timing: Timing, draft: Draft
) -> tuple[list[int], list[int], list[float], list[float]]:
    """A link that never goes down has no end."""
    assert timing.state
    since: dict[tuple[int, int], float | None] = {}
    found = []
    for row in sorted(range(len(times)), key=times.__getitem__):
        link, state = (min(a[row], b[row]), max(a[row], b[row])), timing.state.cells[row]
        if state.lower() not in STATES:
            draft.line = timing.state.rows[row].line
            draft.fail(f"expected up or down in {timing.state}, not {state[:40]!r}: correct it")
        if STATES[state.lower()]:
            since[link] = times[row] if since.get(link) is None else since[link]
        elif link not in since:
            draft.line = timing.state.rows[row].line
            draft.fail("this contact ends before it starts: add an earlier row that says up")
        elif (start := since[link]) is not None:
            found.append((*link, start, times[row]))
            since[link] = None
    found += [(*link, start, inf) for link, start in since.items() if start is not None]
    return (
        [f[0] for f in found],
        [f[1] for f in found],
        [f[2] for f in found],
        [f[3] for f in found],
    )
