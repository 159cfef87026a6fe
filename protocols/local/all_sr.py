"""all-SR: hear every sender."""

from operator import attrgetter
from typing import Any, NamedTuple

from ...devices import Device, Heard
from ..maths.coins import flip
from ..maths.constants import all_sr_rounds, delivery, failure_or_default, tries
from ..models import MESSAGES


class Signed(NamedTuple):
    sender: int
    payload: Any


_SENDER = attrgetter("sender")


def by_sender(heard: Heard) -> dict[int, Any]:
    """The payloads of `Signed` messages."""
    return dict(heard.distinct(_SENDER).values())


class AllSR(NamedTuple):
    """The schedule of one all-SR, the same on all devices."""

    rounds: int
    max_senders: int

    async def run(self, device: Device, send: Any, receive: bool) -> dict[int, Any]:
        """The neighbours' payloads by ID. In each round a sender sends with chance 1/(Δ′+1)."""
        if device.model.exchanges and (receive or send is not None):
            found: dict[int, Any] = {}
            for _ in range(self.rounds):
                found |= await device.exchange(send, to={} if send is None else None)
            return found if receive else {}
        transmit = []
        if send is not None:
            mine = flip(device.rng, self.rounds, 1 / (self.max_senders + 1))
            transmit = [(mine, Signed(device.id, send))]
        return by_sender(await device.window(self.rounds, transmit=transmit, listen=receive))


def plan_all_sr(device: Device, max_senders: int | None, failure: float) -> AllSR:
    """One listener misses one of its senders with at most this chance."""
    bound, loss = max(1, max_senders or device.max_degree), device.max_loss
    if device.model.exchanges:
        return AllSR(tries(delivery(loss), failure / bound), bound)
    return AllSR(all_sr_rounds(bound, failure, loss), bound)


async def all_sr(
    device: Device,
    send: Any = None,
    *,
    receive: bool = True,
    max_senders: int | None = None,
    failure_probability: float | None = None,
) -> tuple[Any, ...]:
    """all-SR: a receiver gets the payload of every sender among itself and its neighbours.

    Returns one payload a sender, in the order of the senders' IDs. `max_senders` (Δ′, default Δ)
    bounds the sending neighbours of a receiver.
    O(Δ′ log n) rounds and energy (Lemma A.2). In `local`, one exchange on a perfect channel.
    """
    MESSAGES.require(device, "all_sr")
    failure = failure_or_default(failure_probability, device.n)
    plan = plan_all_sr(device, max_senders, failure / device.n)
    payloads = await plan.run(device, send, bool(receive))
    if receive and send is not None:
        payloads[device.id] = send
    return tuple(payloads[sender] for sender in sorted(payloads))
