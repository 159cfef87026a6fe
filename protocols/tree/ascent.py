"""How the loads of a tree's members reach its root.

First a tally goes up. It holds the loads too, if they fit one message, as they always do with no
limit. Otherwise the root learns how long they are, and calls for them only if it wants them. They
then stream up: each device passes on parts while it is still hearing others.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable
from hashlib import blake2b
from typing import Any, NamedTuple, Protocol

from ...devices import Device
from ..errors import expect
from ..local.parts import Load, count_parts, join, room, unpack
from ..maths.codec import record
from .layers import Cast, Labeling

# So long that a false balance is rarer than any failure probability that a run may ask for.
_BALANCE_BYTES = 16
_MODULUS = 1 << 8 * _BALANCE_BYTES


class Wire(Protocol):
    """A way to reach neighbours in which nothing collides. Each step takes `rounds`."""

    @property
    def rounds(self) -> int: ...

    async def send(self, listeners: Collection[int], payload: Any) -> None: ...

    async def hear(self, neighbours: Collection[int]) -> dict[int, Any]: ...


@record
class Extent(NamedTuple):
    """Of a subtree."""

    members: int
    deepest: int  # the largest label
    length: int  # of all their loads


class Tally(NamedTuple):
    parent: int
    extent: Extent
    balance: int
    load: Load | None


@record
class Verdict(NamedTuple):
    """The root's word after a tally."""

    call: Extent | None = None  # the loads must stream
    found: tuple[Any, ...] = ()  # what it made of them, if it has them


_NOTHING = Verdict()


def balance_of(id: int, neighbours: Iterable[int]) -> int:
    """Each edge adds a hash at one end, and takes it off at the other.

    So the balances of some devices sum to 0 just when no edge leads out of them.
    """
    balance = 0
    for other in neighbours:
        edge = b"%d %d" % ((id, other) if id < other else (other, id))
        hashed = int.from_bytes(blake2b(edge, digest_size=_BALANCE_BYTES).digest())
        balance += hashed if id < other else -hashed
    return balance


class Ascent:
    """One member's part. Loads line up as its own, and then those of its `branches` in order.

    After `tally`, the root has the `extent`, whether the balances sum to 0 (`is_balanced`), and
    the whole `load` if it has come.
    """

    __slots__ = ("_device", "_wire", "branches", "extent", "is_balanced", "load", "own", "place")

    def __init__(self, device: Device, wire: Wire, place: Labeling, own: Load) -> None:
        self._device = device
        self._wire = wire
        self.place = place
        self.own = own
        self.branches: dict[int, Extent] = {}  # by child
        self.extent = Extent(1, place.label, len(own))
        self.is_balanced = False
        self.load: Load | None = None

    async def tally(self, depth: int, candidates: Collection[int], balance: int = 0) -> None:
        """Its children are among the `candidates`, and `depth` bounds all labels."""
        device, wire, parent = self._device, self._wire, self.place.parent
        cast = Cast(device, device.round, self.place.label, depth, wire.rounds, down=False)
        load: Load | None = self.own
        if candidates and cast.has_children:
            await cast.meet_children()
            load, below = self._add(await wire.hear(candidates))
            balance += below
        if parent is None:
            self.load, self.is_balanced = load, balance % _MODULUS == 0
        else:
            if self.extent.length > room(device, ids=1, numbers=3, other=5 + _BALANCE_BYTES):
                load = None
            await cast.meet_parents()
            await wire.send([parent], Tally(parent, self.extent, balance % _MODULUS, load))
        del load  # on a deep tree, all the subtrees together are quadratic in size
        await cast.finish()

    def _add(self, heard: dict[int, Tally]) -> tuple[Load | None, int]:
        members, deepest, length = self.extent
        loads: list[Load | None] = [self.own]
        balance = 0
        for child, (parent, extent, below, load) in heard.items():
            if parent == self._device.id:
                self.branches[child] = extent
                members, length = members + extent.members, length + extent.length
                deepest = max(deepest, extent.deepest)
                balance += below
                loads.append(load)
        self.extent = Extent(members, deepest, length)
        return None if None in loads else join(loads), balance

    def verdict(self, digest: Callable[[tuple[Any, ...]], Any]) -> Verdict:
        """An empty one, except on a root whose tally is balanced."""
        if not self.is_balanced:
            return _NOTHING
        if self.load is None:
            return Verdict(call=self.extent)
        return Verdict(found=(digest(unpack(self.load)),))

    def frames(self, whole: Extent) -> int:
        """The steps of the wire that a stream of the whole tree's loads takes, up or down."""
        return whole.deepest + 2 * (count_parts(whole.length, room(self._device)) - 1)

    async def stream(self, whole: Extent) -> None:
        """The root gets the `load`. A device hears and sends in turns, a step behind its children.

        Each child brings a full part in each turn, so the next part to send is always at hand.
        """
        device, wire, parent, size = self._device, self._wire, self.place.parent, room(self._device)
        start, step = device.round, wire.rounds
        first = start + (whole.deepest - self.place.label) * step  # its first step to send in
        due = {child: count_parts(extent.length, size) for child, extent in self.branches.items()}
        heard = {child: bytearray() for child in due}
        line = deque([bytearray(self.own), *heard.values()])
        for turn in range(count_parts(self.extent.length, size)):
            if speakers := [child for child, count in due.items() if turn < count]:
                await device.sleep_until(first + (2 * turn - 1) * step)
                parts = await wire.hear(speakers)
                for child in speakers:
                    heard[child] += expect(parts.get(child), "a part of its subtree")
            if parent is not None:
                await device.sleep_until(first + 2 * turn * step)
                await wire.send([parent], _next_part(line, size))
        if parent is None:
            self.load = b"".join(line)
        await device.sleep_until(start + self.frames(whole) * step)

    def towards(self, positions: Iterable[int]) -> tuple[tuple[int, int], ...]:
        """For these places in the line of loads: the child that is on the way, and the place there.

        Place 0 is the device's own, and is left out.
        """
        ways = []
        for position in positions:
            first = 1
            for child, extent in self.branches.items():
                if first <= position < first + extent.members:
                    ways.append((child, position - first))
                first += extent.members
        return tuple(ways)


def _next_part(line: deque[bytearray], size: int) -> bytes:
    part = bytearray()
    while line and len(part) + len(line[0]) < size:
        part += line.popleft()
    if line:
        missing = size - len(part)
        part += line[0][:missing]
        del line[0][:missing]
    return bytes(part)
