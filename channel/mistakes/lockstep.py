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
    was_early: bool = False  # the call before let a device leave early


class Lockstep:
    """Keeps a run's calls, and looks at them only if asked."""

    def __init__(self, *, keeps_all: bool = False) -> None:
        self._keeps_all = keeps_all
        self._calls: deque[tuple[Any, ...]] = deque()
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
        return text, _place(first)

    def _partings(self, nodes: Mapping[int, Hashable]) -> Iterator[_Parting]:
        lives: dict[Hashable, dict[int, list[Call]]] = defaultdict(lambda: defaultdict(list))
        for call in map(Call._make, self._calls):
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
    return tuple(
        (call.joint.name, repr(_constants(call)), _may_leave_early(call), *call[3:7])
        for life in lives.values()
        for call in life
    )


def _first_parting(mine: list[Call], theirs: list[Call]) -> _Parting | None:
    """Side by side in the devices' own rounds, in which late starts shift nothing."""
    i = j = 0
    while i < len(mine) and j < len(theirs):
        a, b = mine[i], theirs[j]
        shift = a.offset - b.offset
        lead = _end(a) - _end(b) - shift
        if a.joint is b.joint and a.start == b.start + shift and not _differing(a, b):
            sooner = b if lead > 0 else a
            if lead and sooner.has_returned and not _may_leave_early(sooner):
                return _Parting(sooner.end, False, a, b)
        # Devices that started apart may have agreed on a round, so both clocks must show a clash.
        elif _clash(a, b, shift) and _clash(a, b, 0):
            before = [*mine[:i][-1:], *theirs[:j][-1:]]
            return _Parting(max(a.start, b.start), True, a, b, any(map(_may_leave_early, before)))
        i, j = i + (lead <= 0), j + (lead >= 0)
    return None


def _end(call: Call) -> int:
    return max(call.end, call.start + 1)


def _clash(a: Call, b: Call, shift: int) -> bool:
    start, end = b.start + shift, _end(b) + shift
    if _end(a) <= start or end <= a.start:
        return False
    if a.joint is not b.joint or a.start != start:
        return True
    # Other constants that come to the same rounds, as do max_key=200 and 255, do no harm.
    return bool(_differing(a, b)) and not (a.end == end and a.has_returned and b.has_returned)


def _may_leave_early(call: Call) -> bool:
    return not call.keywords.get("wait", True)


def _constants(call: Call) -> dict[str, Any]:
    return {name: call.keywords.get(name, usual) for name, usual in call.joint.constants.items()}


def _differing(a: Call, b: Call) -> list[str]:
    mine, theirs = _constants(a), _constants(b)
    return [name for name in mine if a.joint is b.joint and mine[name] != theirs[name]]


def _place(call: Call) -> Place:
    lines = (
        line for first, stop, line in call.caller.co_lines() if first <= call.instruction < stop
    )
    return Place(call.caller.co_filename, next(lines, None) or call.caller.co_firstlineno)


def _describe(node: Hashable, call: Call, differing: list[str]) -> str:
    given = ", ".join(f"{name}={reprlib.repr(_constants(call)[name])}" for name in differing)
    what = f"{call.joint.name}({given})" if given else call.joint.name
    place = f" ({_place(call)})" if is_own(call.caller.co_filename) else ""
    return f"device {node!r} called {what} in round {call.start}{place}"


def _cure(parting: _Parting, differing: list[str]) -> str:
    if differing:
        return f"Give every device the same {' and '.join(differing)}"
    if parting.was_early:
        return "The call before let one of them leave early: leave out its wait=False"
    if parting.first.joint is not parting.second.joint:
        return "Let every device make the same calls in the same rounds, also if it sends nothing"
    return "Let all enter it in one round, as with `await device.sleep_until(round)` before it"
