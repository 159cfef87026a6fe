"""The traced devices' rounds, on an axis in which long sleeps are short."""

from array import array
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..storage.reader import StoredRun

_SEGMENTS = 200_000  # in the whole page
_PIXELS = 20_000  # across the whole axis, which leaves room to zoom
_TICKS = 8


class Axis:
    """Awake rounds keep their width. A stretch in which all traced devices sleep is cut short."""

    def __init__(self, spans: NDArray[np.float64]) -> None:
        starts, stops = merge(spans, 0).T
        gaps = starts[1:] - stops[:-1]
        awake = (stops - starts).sum()
        # The sleeps together get at most a third of the width.
        cap = max(2.0, awake / 40)
        while cap > 2 and np.minimum(gaps, cap).sum() > awake / 2:
            cap /= 1.5
        self.rounds = np.column_stack([starts, stops]).ravel()
        widths = np.diff(self.rounds)
        widths[1::2] = np.minimum(gaps, cap)
        self.places = np.concatenate([[0], np.cumsum(widths)])
        longest = [gap for gap in np.argsort(-gaps)[:200] if gaps[gap] > 4 * cap]
        self.cuts = [self.places[2 * gap + 1 : 2 * gap + 3].tolist() for gap in sorted(longest)]

    def at(self, rounds: Any) -> Any:
        return np.interp(rounds, self.rounds, self.places)


def merge(spans: NDArray[np.float64], gap: float) -> NDArray[np.float64]:
    """Join the spans that are at most `gap` apart."""
    spans = spans[spans[:, 0].argsort()]
    reach = np.maximum.accumulate(spans[:, 1])
    first = np.flatnonzero(np.concatenate([[True], spans[1:, 0] - reach[:-1] > gap]))
    return np.column_stack([spans[first, 0], reach[np.append(first[1:] - 1, len(spans) - 1)]])


def build_timeline(run: StoredRun, number: dict[str, int]) -> dict[str, Any] | None:
    """For each device and kind, a flat list: start and stop on the axis, first and last round."""
    found: dict[tuple[str, str], array[float]] = defaultdict(lambda: array("d"))
    phases: dict[str, int] = {}
    for row in run.trace():
        start = row["round"]
        found[row["node"], _kind(row)].extend((start, start + row["rounds"]))
        phases[row["phase"]] = min(start, phases.get(row["phase"], start))
    if not found:
        return None
    spans = {key: np.array(flat).reshape(-1, 2) for key, flat in found.items()}
    axis = Axis(np.concatenate(list(spans.values())))
    width = float(axis.places[-1])
    pixel = width / max(100, min(_PIXELS, _SEGMENTS // len(spans)))
    lanes: dict[int, dict[str, list[float]]] = defaultdict(dict)
    for (node, kind), rounds in spans.items():
        drawn = merge(axis.at(rounds), pixel if pixel > 1 else 0)
        real = np.rint(np.interp(drawn, axis.places, axis.rounds)) - [0, 1]
        if node in number:
            flat = np.column_stack([np.rint(drawn), real]).ravel().tolist()
            lanes[number[node]][kind] = list(map(int, flat))
    ticks = np.linspace(0, width, _TICKS * 32 + 1)
    return {
        "width": width,
        "lanes": lanes,
        "cuts": axis.cuts,
        "ticks": ticks.tolist(),
        "tickRounds": np.rint(np.interp(ticks, axis.places, axis.rounds)).tolist(),
        "phases": sorted([float(axis.at(start)), name] for name, start in phases.items())[:30],
    }


def _kind(row: dict[str, Any]) -> str:
    if row["event"] == "transmit":
        return "transmit"
    if row.get("heard") == "message":
        return "receive"
    collided = row.get("heard") == "collision" or "collided" in row.get("observer", {})
    return "collision" if collided else "listen"
