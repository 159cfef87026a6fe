"""A trace stores only awake rounds. People want to read of the others too."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from math import inf
from typing import Any

from .reader import StoredRun

_UNKNOWN = "asleep or left out"


def with_sleep(
    run: StoredRun, device: str | None, rounds: range | None
) -> Iterator[dict[str, Any]]:
    """The trace's rows that touch these rounds, and a row for each stretch between them.

    Such a row has a phase only if the rows on both sides of it agree on one.
    """
    result, trace = run.result, run.result.trace
    assert trace is not None
    first, stop = (0, inf) if rounds is None else (rounds.start, rounds.stop)
    lacking = list(trace.left_out.values())
    if trace.cut_at is not None and not lacking:
        lacking = [(trace.cut_at, result.rounds)]

    def outages(node: str, start: int, end: int) -> list[tuple[int, int]]:
        """Those that touch these rounds."""
        spans = result.outages.get(node, [])
        return spans[bisect_right(spans, start, key=max) : bisect_left(spans, end, key=min)]

    def between(node: str, start: int, end: int, phase: str) -> Iterator[dict[str, Any]]:
        death = result.deaths.get(node)
        dead_from = end if death is None else min(end, death.round)
        spans, on_from = [], 0
        for off, on in [(0, result.wakes.get(node, 0)), *outages(node, start, end)]:
            spans += [("asleep", on_from, min(off, dead_from)), ("off", off, min(on, dead_from))]
            on_from = max(on_from, on)
        for event, since, until in (
            *spans,
            ("asleep", on_from, dead_from),
            ("dead", dead_from, end),
        ):
            since, until = max(since, start, first), int(min(until, end, stop))
            if since < until:
                is_unsure = result.status == "unfinished" or any(
                    cut < until and since < over for cut, over in lacking
                )
                event = _UNKNOWN if event == "asleep" and is_unsure else event
                row = {"node": node, "round": since, "rounds": until - since, "phase": phase}
                yield row | {"event": event}

    latest: dict[str, tuple[int, str | None]] = {
        node: (0, None) for node in trace.devices if device in (None, node)
    }
    for row in run.trace(device=device):
        node, start, end = row["node"], row["round"], row["round"] + row["rounds"]
        since, phase = latest.get(node, (0, None))
        latest[node] = end, row["phase"]
        if since < start:
            yield from between(node, since, start, row["phase"] if row["phase"] == phase else "")
        if start < stop and end > first:
            yield row
    for node, (since, _) in latest.items():
        yield from between(node, since, result.rounds, "")
