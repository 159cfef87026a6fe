"""multi-SR: all distinct messages, however many neighbours hold each."""

from collections.abc import Iterable
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

from ...devices import Device, Mask
from ..maths.coins import every, flip_sparse
from ..maths.constants import failure_or_default, multi_sr_sweeps
from ..models import MESSAGES
from .decay import Decay, rivals


class Tagged(NamedTuple):
    """A message with its shared randomness. Equal seeds mean the same message."""

    seed: int
    payload: Any


def tag(device: Device, payload: Any) -> Tagged:
    """A new message, with a random seed that no other device can draw."""
    return Tagged(device.id << 64 | device.rng.getrandbits(64), payload)


@lru_cache(maxsize=64)
def plan_multi(
    max_messages: int, max_degree: int, disjoint: bool, failure: float, loss: float
) -> Decay:
    return Decay(max_degree, multi_sr_sweeps(max_messages, max_degree, disjoint, failure, loss))


async def multi_sr(
    device: Device,
    send: Iterable[Tagged] = (),
    *,
    max_messages: int,
    receive: bool = True,
    disjoint: bool = False,
    failure_probability: float | None = None,
) -> tuple[Tagged, ...]:
    """multi-SR: a receiver gets every distinct message that it or a neighbour holds.

    `max_messages` (M) bounds how many those are. All holders of a message wake in the sweeps that
    its seed picks, and send all that they hold. If no device both sends and receives, `disjoint`
    saves a factor 4. Returns the messages in the order of their seeds.
    O(M log Δ log n) rounds and energy (Lemma A.3).
    """
    MESSAGES.require(device, "multi_sr")
    if max_messages < 1:
        raise ValueError(f"max_messages must be at least 1, not {max_messages}")
    failure = failure_or_default(failure_probability, device.n)
    decay = plan_multi(max_messages, rivals(device), disjoint, failure / device.n, device.max_loss)
    held = tuple(Tagged(*message) for message in send)
    if disjoint and held and receive:
        raise ValueError("with disjoint=True a sender must pass receive=False")
    listening = 0
    if receive and not disjoint:
        coins = device.rng.getrandbits(decay.rounds) & every(decay.levels, decay.sweeps)
        listening = decay.whole_sweeps(coins)
    awake = 0
    for message in held:
        for sweep in flip_sparse(Random(message.seed), decay.sweeps, 1 / max_messages):
            awake |= 1 << sweep * decay.levels
    sending = decay.whole_sweeps(awake) & ~listening & decay.draw(device.rng) if held else 0
    heard = await device.window(
        decay.rounds,
        transmit=[(Mask(sending), held)],
        listen=bool(receive) if disjoint else Mask(listening),
    )
    if not receive:
        return ()
    bundles = heard.distinct(lambda bundle: tuple(message.seed for message in bundle)).values()
    found = {message.seed: message for bundle in (*bundles, held) for message in bundle}
    return tuple(found[seed] for seed in sorted(found))
