"""A labeling of the whole network whose depth all know, and the questions that its root settles."""

from typing import Any

from ...devices import Device
from ..local.decay import Decay, plan_decay, rivals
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

    async def announce(self, news: Any) -> Any:
        """All get the root's `news`."""
        decay = self._sure_of(self.device.n)
        return await pass_down(self.device, self.place.label, self.depth, decay, news, self.degree)

    async def anybody(self, says_so: bool) -> bool:
        """All learn whether any device says so."""
        label, decay = self.place.label, self._sure_of(max(1, self.depth))
        heard = await highest_grade(self.device, label, self.depth, decay, says_so, self.degree)
        return bool(await self.announce(heard))

    def _sure_of(self, listens: int) -> Decay:
        device = self.device
        return plan_decay(rivals(device), self.budget.take() / listens, device.max_loss)
