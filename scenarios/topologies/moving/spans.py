"""From a file's seconds to rounds, and from spans of rounds to the contacts of a graph."""

from collections.abc import Sequence
from math import ulp
from typing import Any, NamedTuple

import numpy as np

from ...common.text import counted
from .. import limits
from ..draft import Draft

FOR_EVER = 2 * limits.MAX_ROUNDS  # the end of a span that has none


class Spans(NamedTuple):
    """Arrays: the nodes at the draft's places `a` and `b` are linked for start <= round < stop."""

    a: Any
    b: Any
    start: Any
    stop: Any

    def where(self, chosen: Any) -> "Spans":
        return Spans(*(each[chosen] for each in self))


def in_rounds(seconds: Any, first: float, draft: Draft) -> Any:
    """Round 0 is the `first` moment. Rounds may be fractions, and infinity is FOR_EVER."""
    assert draft.round_seconds
    last = float(seconds[np.isfinite(seconds)].max(initial=first))
    if not (last - first) / draft.round_seconds < limits.MAX_ROUNDS:
        draft.fail(
            f"{last - first:g} s are past the limit of {limits.MAX_ROUNDS:.0e} rounds: "
            "give a larger --round-seconds"
        )
    rounds = np.minimum((seconds - first) / draft.round_seconds, FOR_EVER)
    # 0.7 s is round 7 of 0.1 s, however the division is rounded.
    slack = 4 * ulp(max(abs(first), abs(last))) / draft.round_seconds
    return np.where(abs(rounds - rounds.round()) <= slack, rounds.round(), rounds)


def joined(parts: list[Spans]) -> Spans:
    return Spans(*map(np.concatenate, zip(*parts, strict=True)))


def merged(spans: Spans) -> Spans:
    """In order, with the smaller end first. Spans of one pair that touch or overlap become one."""
    a, b = np.minimum(spans.a, spans.b), np.maximum(spans.a, spans.b)
    pairs = a * limits.MAX_NODES + b
    # With a pair's starts and stops each in order, a gap is a start after the stop before it.
    by_start, by_stop = np.lexsort((spans.start, pairs)), np.lexsort((spans.stop, pairs))
    a, b, start, stop = a[by_start], b[by_start], spans.start[by_start], spans.stop[by_stop]
    opens = np.ones(len(a), dtype=bool)
    opens[1:] = (np.diff(pairs[by_start]) > 0) | (start[1:] > stop[:-1])
    return Spans(a[opens], b[opens], start[opens], stop[np.roll(opens, -1)])


def expect_contacts(count: float, draft: Draft) -> None:
    if count > limits.MAX_CONTACTS:
        draft.fail(
            f"the contacts are past the limit of {limits.MAX_CONTACTS:,}: "
            "use fewer nodes, or a shorter time"
        )


def add_contacts(
    a: Sequence[int],
    b: Sequence[int],
    starts: Sequence[float],
    stops: Sequence[float],
    first: float,
    draft: Draft,
) -> None:
    """Contacts in seconds, of links that the draft has. Each holds start <= moment < stop."""
    exact = in_rounds(np.array([starts, stops], dtype=float), first, draft)
    start, stop = np.ceil(exact).astype(np.int64)
    is_brief = start == stop
    if brief := int(is_brief.sum()):
        draft.notes.append(
            f"gave one round each to {counted(brief, 'contact')} that would have had none"
        )
    start = np.where(is_brief, np.floor(exact[0]).astype(np.int64), start)
    ends = np.array([a, b], dtype=np.int64)
    add_spans(Spans(ends[0], ends[1], start, np.maximum(stop, start + 1)), draft)


def add_spans(spans: Spans, draft: Draft) -> None:
    spans = merged(spans.where(spans.a != spans.b))
    expect_contacts(len(spans.a), draft)
    draft.is_timed = True
    last = max(spans.start.max(initial=0), spans.stop[spans.stop < FOR_EVER].max(initial=0))
    draft.notes.append(
        f"found {counted(len(spans.a), 'contact')}; no link changes after round {last:,}"
    )
    for a, b, start, stop in zip(*(each.tolist() for each in spans), strict=True):
        draft.contacts.setdefault((a, b), []).append((start, None if stop == FOR_EVER else stop))
