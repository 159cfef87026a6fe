"""Neighbours that are out of step: at one time, they are in calls that are not the same.

A device that sleeps through a call, or has returned, is in none, and so is never out of step.
"""

import reprlib
import warnings
from collections import defaultdict, deque
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...devices.calls import Call, sink
from .telling import MistakeWarning, Place, is_own

OUT_OF_STEP = "Two neighbours are out of step"
_CALLS_KEPT = 50_000  # the latest, at about 300 bytes each


class _Parting(NamedTuple):
    """Where two devices' calls first differ. It is no mistake if one call let them part."""

    round: int
    is_mistake: bool
    first: Call
    second: Call
    was_early: bool  # the call before let a device leave early


class Lockstep:
    """Keeps a run's calls, and looks at them only if asked."""

    def __init__(self, *, keeps_all: bool = False) -> None:
        self._keeps_all = keeps_all
        self._calls: deque[Call] = deque()
        self._adjacency: Mapping[Hashable, Collection[Hashable]] = {}
        self._ids: Mapping[Hashable, int] = {}

    @contextmanager
    def noting(
        self, adjacency: Mapping[Hashable, Collection[Hashable]], ids: Mapping[Hashable, int]
    ) -> Iterator[None]:
        """The calls of the tasks that start within this."""
        self._adjacency, self._ids = adjacency, ids
        self._calls = deque(maxlen=None if self._keeps_all else _CALLS_KEPT + len(ids))
        token = sink.set(self._calls.append)
        try:
            yield
        finally:
            sink.reset(token)

    def explained(self, failure: str) -> str:
        """A failure's message, and after it the mistake if there was one."""
        found = self._mistake()
        return failure if found is None else f"{failure.removesuffix('.')}. {found[0]}"

    def warn(self) -> None:
        if found := self._mistake():
            warnings.warn_explicit(found[0], MistakeWarning, *found[1])

    def _mistake(self) -> tuple[str, Place] | None:
        """The earliest two that were out of step, with the cure, and the line of one."""
        nodes = {device: node for node, device in self._ids.items()}
        # All that comes after the first parting may be its result.
        found = min(self._partings(nodes), key=lambda each: each[:2], default=None)
        if found is None or not found.is_mistake:
            return None
        first, second = found.first, found.second
        differing = _differing(first, second)
        a, b = (_describe(nodes[call.device], call, differing) for call in (first, second))
        text = f"{OUT_OF_STEP}: {a}, but {b}. {_cure(found, differing)}"
        return text, Place(first.file, first.line)

    def _partings(self, nodes: Mapping[int, Hashable]) -> Iterator[_Parting]:
        lives: dict[Hashable, dict[int, list[Call]]] = defaultdict(lambda: defaultdict(list))
        for call in self._calls:
            if call.end > call.start or not call.has_returned:
                lives[nodes[call.device]][call.offset].append(call)
        # Most devices have the same history, and two of each kind are enough to compare.
        numbers: dict[Any, int] = {}
        kinds = {
            node: numbers.setdefault(_history(own), len(numbers)) for node, own in lives.items()
        }
        compared = {(kind, kind) for kind in numbers.values()}
        for node in self._adjacency if len(numbers) > 1 else ():
            for other in self._adjacency[node] if node in kinds else ():
                if other in kinds and (pair := (kinds[node], kinds[other])) not in compared:
                    compared |= {pair, pair[::-1]}
                    for mine in lives[node].values():
                        for theirs in lives[other].values():
                            yield from filter(None, [_first_parting(mine, theirs)])


def _history(lives: Mapping[int, list[Call]]) -> tuple[Any, ...]:
    calls = (call for life in lives.values() for call in life)
    return tuple((call[1:3], repr(call.values), call[4:8]) for call in calls)


def _first_parting(mine: list[Call], theirs: list[Call]) -> _Parting | None:
    """Side by side in the devices' own rounds, by which late starts shift nothing."""
    i = j = 0
    while i < len(mine) and j < len(theirs):
        a, b = mine[i], theirs[j]
        early = (i > 0 and mine[i - 1].may_leave_early) or (j > 0 and theirs[j - 1].may_leave_early)
        if (a.joint, a.start) == (b.joint, b.start) and not _differing(a, b):
            sooner = min(a, b, key=_end)
            if a.end != b.end and sooner.has_returned and not sooner.may_leave_early:
                return _Parting(sooner.offset + sooner.end, False, a, b, early)
        elif _clash(a, b, 0, 0) and _clash(a, b, a.offset, b.offset):
            return _Parting(max(a.offset + a.start, b.offset + b.start), True, a, b, early)
        i, j = i + (_end(a) <= _end(b)), j + (_end(b) <= _end(a))
    return None


def _end(call: Call) -> int:
    return max(call.end, call.start + 1)


def _clash(a: Call, b: Call, a_offset: int, b_offset: int) -> bool:
    """Devices that started apart may have agreed on a round, so both clocks must show a clash."""
    a_start, a_end = a.start + a_offset, _end(a) + a_offset
    b_start, b_end = b.start + b_offset, _end(b) + b_offset
    if a_end <= b_start or b_end <= a_start:
        return False
    if (a.joint, a_start) != (b.joint, b_start):
        return True
    # Other constants that come to the same rounds, as do max_key=200 and 255, do no harm.
    return bool(_differing(a, b)) and not (a_end == b_end and a.has_returned and b.has_returned)


def _differing(a: Call, b: Call) -> list[str]:
    if a.joint != b.joint:
        return []
    pairs = zip(a.joint.constants, a.values, b.values, strict=True)
    return [name for name, x, y in pairs if x is not y and repr(x) != repr(y)]


def _describe(node: Hashable, call: Call, differing: list[str]) -> str:
    values = dict(zip(call.joint.constants, call.values, strict=True))
    given = ", ".join(f"{name}={reprlib.repr(values[name])}" for name in differing)
    place = f" ({Place(call.file, call.line)})" if is_own(call.file) else ""
    what = f"{call.joint.name}({given})" if given else call.joint.name
    return f"device {node!r} called {what} in round {call.offset + call.start}{place}"


def _cure(parting: _Parting, differing: list[str]) -> str:
    if differing:
        return f"Give every device the same {' and '.join(differing)}"
    if parting.was_early:
        return "The call before let one of them leave early: leave out its wait=False"
    if parting.first.joint != parting.second.joint:
        return "Let every device make the same calls in the same rounds, also if it sends nothing"
    return "Let all enter it in one round, as with `await device.sleep_until(round)` before it"
