"""Good labelings, and whose turn it is in a cast along one."""

from collections.abc import Awaitable
from typing import Any, NamedTuple

from ...devices import Device
from ..errors import expect
from ..local.decay import Decay


class Labeling(NamedTuple):
    """A device's place in a good labeling: its parent is a neighbour one layer nearer the root."""

    label: int
    parent: int | None
    root: int


class Cast:
    """A slot for each pair of adjacent layers, from the root down or from the deepest up."""

    __slots__ = ("_device", "_first", "_stride", "end", "has_children", "has_parent")

    def __init__(
        self, device: Device, start: int, label: int, depth: int, slot: int, *, down: bool
    ) -> None:
        self._device = device
        self._stride = slot if down else -slot
        self._first = start + (label if down else depth - 1 - label) * slot
        self.has_parent = label > 0
        self.has_children = label < depth  # as far as the device can know
        self.end = start + depth * slot

    def meet_parents(self) -> Awaitable[None]:
        """Sleep until the slot shared with the layer above."""
        return self._device.sleep_until(self._first - self._stride)

    def meet_children(self) -> Awaitable[None]:
        """Sleep until the slot shared with the layer below."""
        return self._device.sleep_until(self._first)

    def finish(self) -> Awaitable[None]:
        return self._device.sleep_until(self.end)


def is_leaf(label: int, degree: int | None) -> bool:
    """Whether a device knows that its only neighbour is its parent."""
    return degree == 1 and label > 0


async def pass_down(
    device: Device, label: int, depth: int, decay: Decay, news: Any, degree: int | None = None
) -> Any:
    """All get the root's `news`, by an SR from each layer to the next."""
    cast = Cast(device, device.round, label, depth, decay.rounds, down=True)
    boxed = (news,)  # so that None can be sent too
    if cast.has_parent:
        await cast.meet_parents()
        boxed = expect(await decay.hear(device, degree), "the root's message")
    if cast.has_children and not is_leaf(label, degree):
        await decay.send(device, boxed)
    await cast.finish()
    return boxed[0]


async def highest_grade(
    device: Device,
    label: int,
    depth: int,
    decay: Decay,
    grade: int,
    degree: int | None,
    top: int = 1,
) -> int:
    """The root gets the highest of all devices' grades, which are 0 to `top`.

    A slot has an SR for each grade above 0, in which all that reach it send. So a device hears
    silence only once, and only the SRs on one way to the root have to succeed.
    """
    cast = Cast(device, device.round, label, depth, top * decay.rounds, down=False)
    if cast.has_children and grade < top and not is_leaf(label, degree):
        await cast.meet_children()
        start = device.round
        while grade < top:
            if grade:
                await device.sleep_until(start + grade * decay.rounds)
            if (higher := await decay.hear(device, degree)) is None:
                break
            grade = max(higher, grade + 1)
    if grade and cast.has_parent:
        await cast.meet_parents()
        for _ in range(grade):
            await decay.send(device, grade)
    await cast.finish()
    return grade
