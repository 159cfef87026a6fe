"""Positions over time, whichever format gave them, as a graph with contacts and tracks."""

from array import array
from collections.abc import Hashable, Sequence
from math import inf, isnan, nan

import numpy as np

from .. import limits
from ..draft import Draft
from ..ranges import chord, on_sphere, reach_of
from .encounters import encounters
from .spans import add_spans, in_rounds


class Movement:
    """A node is absent until its first sample, and goes straight from each to the next."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._samples = array("d")  # node, seconds, x, y, z
        self._axes = 2
        self._first = inf

    def start_by(self, seconds: float) -> None:
        """The file has this moment, even if no node is there then."""
        self._first = min(self._first, seconds)

    def add(self, key: Hashable, seconds: float, place: Sequence[float]) -> None:
        """Two samples of one moment are a jump."""
        self._axes = max(self._axes, len(place))
        self._samples.extend((self._draft.node(key), seconds, *place, 0)[:5])
        if len(self._samples) > 5 * limits.MAX_SAMPLES:
            expect_samples(len(self._samples) // 5, self._draft)

    def leave(self, key: Hashable, seconds: float) -> None:
        """The node stands until then, and is absent until its next sample."""
        self.add(key, seconds, (nan, nan))

    def link(self, *, on_globe: bool = False) -> None:
        """On the globe, places are (longitude, latitude), and the range is in metres."""
        draft = self._draft
        draft.line = None
        if not self._samples:
            return
        assert draft.radio_range
        samples = np.array(self._samples).reshape(-1, 5)[:, : 2 + self._axes]
        samples = samples[np.lexsort((samples[:, 1], samples[:, 0]))]
        nodes, places = samples[:, 0].astype(np.int64), samples[:, 2:]
        if np.isinf(samples[:, 1]).any():
            draft.fail("a time is too large to be one: correct it")
        rounds = in_rounds(samples[:, 1], min(self._first, float(samples[:, 1].min())), draft)
        reach = reach_of(draft.radio_range, places, draft)
        points = on_sphere(places) if on_globe else places
        reach = reach_of(chord(draft.radio_range), points, draft) if on_globe else reach
        add_spans(encounters(nodes, rounds, points, reach, draft), draft)
        draft.geographic, draft.is_ranged, keys = on_globe, True, list(draft.numbers)
        for a, b in draft.contacts:
            draft.edge(keys[a], keys[b])
        for node, round, place in zip(
            nodes.tolist(), rounds.tolist(), places.tolist(), strict=True
        ):
            track = draft.tracks.setdefault(node, [])
            if not track or (round == 0 and not isnan(place[0])):
                draft.node(keys[node], None, place)
            track.append((round, *(track[-1][1:] if isnan(place[0]) else place[:2])))
        if late := sum(track[0][0] > 0 for track in draft.tracks.values()):
            draft.notes.append(f"{late:,} of the nodes enter later, and have no links until then")


def require_options(what: str, draft: Draft) -> float:
    """Returns the range. `what` says what the file holds."""
    if not (draft.radio_range and draft.round_seconds):
        cures = [
            *["--range R, to link the pairs within distance R"] * (not draft.radio_range),
            *["--round-seconds S, the length of a round"] * (not draft.round_seconds),
        ]
        draft.fail(f"{what}: give {', and '.join(cures)}")
    return draft.radio_range


def expect_samples(count: float, draft: Draft) -> None:
    if count > limits.MAX_SAMPLES:
        draft.fail(
            f"the positions over time are past the limit of {limits.MAX_SAMPLES:,}: "
            "use fewer nodes, or a shorter time"
        )
