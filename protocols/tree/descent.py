"""A load of the root's streams down a tree in which nothing collides."""

from collections.abc import Collection, Sequence
from typing import Any

from ...devices import Device
from ..errors import expect
from .ascent import Wire
from .layers import Labeling


async def stream_down(
    device: Device,
    wire: Wire,
    place: Labeling,
    depth: int,
    listeners: Collection[int],
    parts: Sequence[Any],
) -> list[Any]:
    """A device gets the root's `parts`, and passes each on to these children as it comes.

    Of the others' `parts`, only the number counts. It takes depth + 2(parts - 1) steps.
    """
    start, step, got = device.round, wire.rounds, []
    for turn, part in enumerate(parts):
        if place.parent is not None:
            await device.sleep_until(start + (place.label - 1 + 2 * turn) * step)
            heard = await wire.hear([place.parent])
            part = expect(heard.get(place.parent), "its parent")
        if listeners:
            await device.sleep_until(start + (place.label + 2 * turn) * step)
            await wire.send(listeners, part)
        got.append(part)
    await device.sleep_until(start + (depth + 2 * (len(parts) - 1)) * step)
    return got
