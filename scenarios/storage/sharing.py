"""A size limit that the phases of a trace share, so that the early ones leave room for the late."""

from collections import Counter, defaultdict


class SharedRoom:
    """Decides which rows fit in `size` bytes: the earliest whole rounds of each phase.

    Rows may come in any order. A phase that needs less than an equal share is kept whole, and
    the others share the rest equally. A row that was let in can lose its place to a later phase,
    so after `settle` the caller must ask again whether each `has_place`.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._used = 0
        self._rounds: dict[str, Counter[int]] = defaultdict(Counter)
        self._cuts: dict[str, int] = {}
        self._ends: dict[str, int] = {}

    def has_place(self, phase: str, round: int) -> bool:
        return phase not in self._cuts or round < self._cuts[phase]

    def lasts(self, phase: str, end: int) -> None:
        """The phase goes on until this round, at least."""
        self._ends[phase] = max(end, self._ends.get(phase, 0))

    def cut(self, phase: str, round: int) -> None:
        self._cuts[phase] = min(round, self._cuts.get(phase, round))

    def add(self, phase: str, round: int, size: int) -> None:
        self._rounds[phase][round] += size
        self._used += size
        if self._used > 1.1 * self._size:  # settling sorts all rounds, so it must be rare
            self.settle()

    def settle(self) -> None:
        """The next round to get a place is always that of the phase that has had the least."""
        if self._used <= self._size:
            return
        queue = []
        for phase, sizes in self._rounds.items():
            before = 0
            for round in sorted(sizes):
                queue.append((before, round, phase))
                before += sizes[round]
        self._used = 0
        for _, round, phase in sorted(queue):
            size = self._rounds[phase][round]
            if self.has_place(phase, round) and self._used + size <= self._size:
                self._used += size
            else:
                self.cut(phase, round)
                del self._rounds[phase][round]

    def left_out(self) -> dict[str, tuple[int, int]]:
        """For each phase that is cut, the first round that it lacks and the round of its end."""
        cuts = sorted(self._cuts.items(), key=lambda cut: cut[1])
        return {phase: (round, self._ends[phase]) for phase, round in cuts}
