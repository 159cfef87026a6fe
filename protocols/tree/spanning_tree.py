"""A labeling of the whole network whose depth all know, and the questions that its root settles."""

from collections.abc import Awaitable, Sequence
from typing import Any

from ...devices import Device
from ..local.decay import Decay, decay_for
from ..local.parts import join, pack, room, split, unpack
from ..maths.constants import Budget
from .layers import Cast, Labeling, highest_grade, pass_down


class SpanningTree:
    """One device's view. `depth` bounds all labels, and `degree` is its own, if it knows that."""

    __slots__ = ("budget", "degree", "depth", "device", "is_root", "place")

    def __init__(
        self, device: Device, budget: Budget, place: Labeling, depth: int, degree: int | None
    ) -> None:
        self.device = device
        self.budget = budget
        self.place = place
        self.is_root = place.label == 0
        self.depth = depth
        self.degree = degree

    def cast_up(self, slot: int) -> Cast:
        return Cast(self.device, self.device.round, self.place.label, self.depth, slot, down=False)

    def announce(self, news: Any) -> Awaitable[Any]:
        """All get the root's `news`, which must fit one message."""
        return self._pass_down(self._sure_of(self.device.n), news)

    def publish(self, news: Any) -> Awaitable[Any]:
        """All get the root's `news`, of any length."""
        # With no limit there is one part, and to wait for more would take 500 bytes a device.
        return self.announce(news) if self.device.max_bytes is None else self._in_parts(news)

    async def anybody(self, says_so: bool) -> bool:
        """All learn whether any device says so."""
        return bool(await self.highest(says_so, 1))

    async def highest(self, grade: int, top: int) -> int:
        """All learn the highest of all devices' grades, which are 0 to `top`."""
        label, decay = self.place.label, self._sure_of(max(1, self.depth) * top)
        heard = await highest_grade(self.device, label, self.depth, decay, grade, self.degree, top)
        highest: int = await self.announce(heard)
        return highest

    async def _in_parts(self, news: Any) -> Any:
        """Each has a cast of its own, and the first says how many follow."""
        device = self.device
        parts = split(pack(device, news), room(device, numbers=1, other=2)) if self.is_root else []
        count, load = await self.announce(parts and (len(parts), parts[0]))
        if count > 1:
            decay = self._sure_of(device.n * count)
            rest: Sequence[Any] = parts[1:] or [None] * (count - 1)
            load = join([load, *[await self._pass_down(decay, part) for part in rest]])
        return unpack(load)[0]

    def _pass_down(self, decay: Decay, news: Any) -> Awaitable[Any]:
        return pass_down(self.device, self.place.label, self.depth, decay, news, self.degree)

    def _sure_of(self, listens: int) -> Decay:
        return decay_for(self.device, self.budget.take() / listens)
