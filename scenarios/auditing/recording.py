"""Write down all that passes between a device and the medium."""

import inspect
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from ...devices import Device, Heard, Program
from ...devices.action import Action
from ...devices.radio import Radio
from ...devices.terms import Terms
from ..common.text import plain


@dataclass
class Record:
    """One life. If it was cut short, `end` is None, and the last action may have no feedback."""

    n: int
    max_degree: int
    max_loss: float
    terms: Terms
    energy: list[int]  # at the start, and after each feedback
    battery: list[float | None] = field(default_factory=list)  # each time that it looked
    numbers: list[tuple[int, str, float]] = field(default_factory=list)  # what it recorded
    actions: list[Action] = field(default_factory=list)
    feedback: list[Heard] = field(default_factory=list)
    clock: int = 0  # as far as the device is known to have got
    end: int | None = None
    output: Any = None


class _Recorder(Radio):
    """Passes each window on to the medium. The record's rounds are the device's own."""

    __slots__ = ("_inner", "_record")

    def __init__(self, inner: Radio, record: Record) -> None:
        super().__init__()
        self.round, self.start, self.energy = inner.round, inner.start, inner.energy
        self._inner = inner
        self._record = record

    async def window(self, action: Action) -> Heard:
        record, inner = self._record, self._inner
        if action.is_awake:
            record.actions.append(replace(action, start=self.round - self.start))
        heard = await inner.window(action)
        if action.is_awake:
            record.feedback.append(heard)
            record.energy.append(inner.energy)
            self.energy = inner.energy
        self.round, record.clock = inner.round, inner.round - inner.start
        return heard

    @property
    def battery(self) -> float | None:
        self._record.battery.append(self._inner.battery)
        return self._record.battery[-1]

    def record(self, name: str, value: float) -> None:
        self._record.numbers.append((self.round - self.start, name, value))
        self._inner.record(name, value)

    def switch_phase(self, name: str) -> None:
        self.phase = name
        self._inner.switch_phase(name)


def recorded(
    program: Program[Any], ids: Collection[int], records: dict[int, list[Record]]
) -> Program[Any]:
    """The same program, leaving a record of each life of the devices with these IDs."""

    async def recording(device: Device) -> Any:
        record = Record(
            device.n, device.max_degree, device.max_loss, device._terms, [device.energy]
        )
        if device.id in ids:
            records.setdefault(device.id, []).append(record)
            device._radio = _Recorder(device._radio, record)
        running = program(device)
        if not inspect.isawaitable(running):
            raise TypeError("the program is not async: write `async def program(device)`")
        output = await running
        if device.id in ids:
            record.end, record.output = device.round, comparable(output)
        return output

    return recording


def comparable(output: Any) -> Any:
    """An output as plain values. An object with no repr of its own counts by its attributes."""
    has_repr: bool = type(output).__dict__.get("__repr__") is not None
    return plain(vars(output) if hasattr(output, "__dict__") and not has_repr else output)
