"""A beep: a listener learns whether any neighbour sends one, and nothing more."""

from collections.abc import Awaitable
from typing import NamedTuple

from ...devices import Device, Heard
from ..models import SENSING, SIGNALS
from .decay import Decay, plan_decay, rivals
from .solo import Solo, plan_solo


class Beep(NamedTuple):
    """One round on a perfect channel if the model senses any number of senders, and else an SR."""

    way: Solo | Decay

    @property
    def rounds(self) -> int:
        return self.way.rounds

    def send(self, device: Device) -> Awaitable[Heard]:
        return self.way.send(device, None)

    async def hear(self, device: Device) -> bool:
        heard = await device.window(self.way.rounds, listen=True, until_message=True)
        return bool(heard or heard.collisions)


def plan_beep(device: Device, cd: bool | None, failure: float, what: str) -> Beep:
    """One listener misses a beep with at most this chance.

    `cd` demands or forgoes the one round, and None leaves it to the model. `what` is for errors.
    """
    (SENSING if cd else SIGNALS).require(device, what)
    cd, loss = SENSING.can_run(device.model) if cd is None else cd, device.max_loss
    return Beep(plan_solo(failure, loss) if cd else plan_decay(rivals(device), failure, loss))
