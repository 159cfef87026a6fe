"""What runs in the clean process: one device, against its record."""

import asyncio
import gc
import pickle
import sys
from collections import deque
from dataclasses import fields
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_loader
from typing import Any, NamedTuple

from ...devices import Device, Heard
from ...devices.action import Action
from ...devices.device import Given
from ...devices.feedback import NOTHING_HEARD, by_offset
from ...devices.patterns import to_offsets
from ...devices.payloads import guard_for
from ...devices.radio import Radio
from ..common.text import brief, plain
from .recording import Record, comparable

_loaded: dict[str, Any] = {}


class Divergence(NamedTuple):
    round: int
    what: str


class _Stop(BaseException):
    """Not an Exception, so that the program does not catch it."""


class _Finder:
    """Finds the modules that the caller loaded by path, such as test files and protocols."""

    def __init__(self, files: dict[str, str]) -> None:
        self._files = files

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in self._files:
            return spec_from_loader(name, SourceFileLoader(name, self._files[name]))
        if any(known.startswith(f"{name}.") for known in self._files):
            return ModuleSpec(name, None, is_package=True)
        return None


def graph_outline(graph: Any) -> tuple[int, int]:
    return len(graph), graph.to_undirected(as_view=True).number_of_edges()


def load_program(files: dict[str, str], program: bytes, outline: tuple[int, int]) -> None:
    import networkx as nx

    from ... import protocols

    sys.meta_path.append(_Finder(files))
    _loaded.update(program=pickle.loads(program), toolbox=protocols, outline=outline)
    # A copy of the simulated graph would answer as the original did, so it loses its edges.
    for found in gc.get_objects():
        if issubclass(type(found), nx.Graph) and graph_outline(found) == outline:
            for neighbours in found._adj.values():
                if isinstance(neighbours, dict):
                    neighbours.clear()


def replay(device: int, seed: int, own_input: bytes, packed: bytes) -> Divergence | None:
    """Each of its lives in turn."""
    own = pickle.loads(own_input)
    for reboots, record in enumerate(pickle.loads(packed)):
        facts = (record.n, record.max_degree, own, seed, record.max_loss)
        if found := _replay_life(Given(device, *facts, record.terms, reboots), record):
            return (
                found._replace(what=f"after reboot {reboots}, {found.what}") if reboots else found
            )
    return None


def _replay_life(given: Given, record: Record) -> Divergence | None:
    radio = _Replayer(record)

    async def live() -> None:
        try:
            radio.finish(await _loaded["program"](Device(given, radio, guard_for(record.terms))))
        except _Stop:
            pass
        except Exception as error:
            if not radio.is_past_record():
                radio.diverge(radio.round, f"alone it raised {type(error).__name__}: {error}")

    asyncio.run(live())
    return radio.divergence


class _Replayer(Radio):
    def __init__(self, record: Record) -> None:
        super().__init__()
        self._record = record
        self._done = 0
        self._battery, self._numbers = iter(record.battery), deque(record.numbers)
        self.energy = record.energy[0]
        self.divergence: Divergence | None = None

    def diverge(self, round: int, what: str) -> None:
        self.divergence = self.divergence or Divergence(round, what)

    def is_past_record(self) -> bool:
        """Whether a device that never returned has been followed as far as it went."""
        record = self._record
        caught_up = self._done == len(record.actions) and self.round >= record.clock
        return record.end is None and caught_up

    @property
    def battery(self) -> float | None:
        return next(self._battery, None)

    def record(self, name: str, value: float) -> None:
        if self._numbers and self._numbers[0] == (self.round, name, value):
            self._numbers.popleft()
        elif self._numbers or not self.is_past_record():
            self.diverge(
                self.round, f"alone it recorded {name!r} as {value}, and not so in the run"
            )

    def _require_records(self) -> None:
        if self._numbers and self._numbers[0][0] <= self.round:
            round, name, value = self._numbers[0]
            self.diverge(round, f"in the run it recorded {name!r} as {value}, and not so alone")

    async def window(self, action: Action) -> Heard:
        if action.length:
            self._require_records()
        if self.is_past_record():
            raise _Stop
        record = self._record
        action.start, expected = self.round, self._next()
        self.round += action.length
        if action.is_awake:
            if expected is None or not _same(_fields(action), _fields(expected)):
                self.diverge(*_first_difference(expected, action))
                raise _Stop
            self._done += 1
            if self._done > len(record.feedback):
                raise _Stop
            self.energy = record.energy[self._done]
            return record.feedback[self._done - 1]
        if expected is not None and self.round > expected.start:
            self.diverge(*_first_difference(expected, None))
            raise _Stop
        if record.end is not None and self.round > record.end:
            self.diverge(record.end, "in the run it returned here, and alone it went on")
            raise _Stop
        return NOTHING_HEARD

    def finish(self, output: Any) -> None:
        record = self._record
        self._require_records()
        if self.is_past_record():
            return
        if self._next() is not None or self.round != record.end:
            self.diverge(self.round, "in the run it went on, and alone it returned here")
        elif comparable(output) != record.output:
            alone = brief(comparable(output))
            self.diverge(
                self.round, f"in the run it returned {brief(record.output)}, and alone {alone}"
            )

    def _next(self) -> Action | None:
        actions = self._record.actions
        return actions[self._done] if self._done < len(actions) else None


def _fields(action: Action) -> list[Any]:
    return [getattr(action, field.name) for field in fields(action)]


def _same(first: Any, second: Any) -> bool:
    """NaN, and classes with no equality of their own, do not equal their copies."""
    return bool(first == second) or plain(first) == plain(second)


def _first_difference(ran: Action | None, alone: Action | None) -> Divergence:
    actions = [action for action in (ran, alone) if action is not None]
    sent = [by_offset(action.sends, action.start) if action else {} for action in (ran, alone)]
    listed = [set(to_offsets(action.listen or 0)) if action else set() for action in (ran, alone)]
    turning = {round + step for rounds in sent for round in rounds for step in (0, 1)}
    for action, offsets in zip((ran, alone), listed, strict=True):
        if action is not None:
            turning |= {action.start, action.start + action.length}
            turning |= {action.start + offset + step for offset in offsets for step in (0, 1)}

    def doing(side: int, round: int) -> tuple[str, Any]:
        action = (ran, alone)[side]
        if round in sent[side]:
            return "transmitted", sent[side][round]
        if action is None or not 0 <= round - action.start < action.length:
            return "slept", None
        listens = action.listen is None or round - action.start in listed[side]
        return "listened" if listens else "slept", None

    for round in sorted(turning):
        both = [doing(0, round), doing(1, round)]
        if not _same(*both):
            told = [
                f"{verb} {brief(sent)}" if verb == "transmitted" else verb for verb, sent in both
            ]
            return Divergence(round, f"in the run it {told[0]}, and alone it {told[1]}")
    is_retuned = len({action.channel for action in actions}) > 1
    what = "alone it chose another channel" if is_retuned else "alone it planned another window"
    return Divergence(min(action.start for action in actions), what)
