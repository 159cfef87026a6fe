"""Python's cyclic collector, paused during a run and called now and then instead."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

# Cyclic garbage is collected once the run has gone on for this many times the last collection.
# That wait doubles while collections find nothing, unless objects pile up meanwhile.
_RUN_PER_COLLECTION, _LONGEST_WAIT = 30, 240
_PILE_A_DEVICE = 100
_SECONDS_A_DEVICE = 50e-6  # what a collection took in `lean`, as a guess for the first


@contextmanager
def collector_paused() -> Iterator[bool]:
    """With 10,000 suspended tasks, the cyclic collector took half of the run time.

    Yields whether it was running.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield collecting
    finally:
        if collecting:
            gc.enable()


class Collector:
    """Keeps a program's cyclic garbage bounded, among the objects up to one `generation`."""

    def __init__(self, generation: int, first_seconds: float, devices: int) -> None:
        self._generation = generation
        self._pile = _PILE_A_DEVICE * (devices + 1000)
        self._wait = _RUN_PER_COLLECTION
        self._due = monotonic() + first_seconds + self._wait * devices * _SECONDS_A_DEVICE

    def collect_if_due(self) -> None:
        start = monotonic()
        if start > self._due or gc.get_count()[0] > self._pile:
            is_worthwhile = gc.collect(self._generation) > self._pile / 100
            longer = min(_LONGEST_WAIT, 2 * self._wait)
            self._wait = _RUN_PER_COLLECTION if is_worthwhile else longer
            self._due = start + self._wait * (monotonic() - start)


def collectors(devices: int) -> list[Collector]:
    """New objects are looked at soon. To look at all, with the libraries', takes 0.1 s or more."""
    return [Collector(0, 0.2, devices), Collector(2, 2, devices)]
