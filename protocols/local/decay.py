"""SR by decay."""

from collections.abc import Awaitable
from functools import lru_cache
from random import Random
from typing import Any

from ...devices import Device, Heard, Mask
from ..maths.coins import every
from ..maths.constants import delivery, failure_or_default, sweep_levels, sweep_success, tries
from ..models import MESSAGES


def rivals(device: Device, max_senders: int | None = None) -> int:
    """How many senders may collide at a listener: by default Δ, and 0 where nothing collides."""
    return 0 if device.model.exchanges else max(1, max_senders or device.max_degree)


def detects(device: Device) -> bool:
    """Whether a listener can tell silence from a collision, and can rely on that."""
    model = device.model
    return model.detects_collisions and model.senses_senders


class Decay:
    """Sweeps in whose i-th round each sender transmits with probability 2^-i.

    `max_senders` comes from `rivals`. With 0, a sweep is one round, in which all senders transmit.
    `success` is the chance of a message in a sweep that the plan counts on, under this `loss`.

    With collision detection, all senders first transmit in the rounds of an `opening`. Only a
    listener that hears them collide needs the sweeps, so silence is cheap.
    """

    __slots__ = (
        "_deeper",
        "_listening",
        "_loss",
        "_success",
        "_sweep_rounds",
        "levels",
        "opening",
        "rounds",
        "sweeps",
    )

    def __init__(
        self,
        max_senders: int,
        sweeps: int,
        success: float = 1.0,
        loss: float = 0.0,
        opening: int = 0,
    ) -> None:
        self.levels = levels = sweep_levels(max_senders)
        self.sweeps = sweeps
        self.opening = opening
        self._sweep_rounds = levels * sweeps
        self.rounds = opening + self._sweep_rounds
        self._success = success
        self._loss = loss
        self._listening: dict[int | None, Mask | bool] = {None: True}
        self._deeper = tuple(
            every(levels, sweeps) * ((1 << levels) - (1 << level)) for level in range(1, levels)
        )

    def draw(self, rng: Random) -> int:
        """One sender's rounds in the sweeps: round i of a sweep survives i fair coins."""
        bits, rounds = rng.getrandbits, self._sweep_rounds
        if self.levels == 1:
            return (1 << rounds) - 1
        mask = bits(rounds)
        for deeper in self._deeper:
            at_risk = mask & deeper
            if not at_risk:
                break
            mask ^= at_risk & bits(rounds)
        return mask

    def whole_sweeps(self, firsts: int) -> int:
        """Widen a mask of sweeps' first rounds to all their rounds."""
        return (firsts << self.levels) - firsts

    def send(self, device: Device, payload: Any) -> Awaitable[Heard]:
        mine = self.draw(device.rng)
        if self.opening:
            mine = (mine + 1 << self.opening) - 1
        return device.window(self.rounds, transmit=[(Mask(mine), payload)])

    def listening(self, degree: int | None) -> Mask | bool:
        """The rounds of as few levels as keep the chance of a miss, for so many neighbours."""
        found = self._listening.get(degree)
        if found is None:
            assert degree is not None
            found = True
            for levels in range(sweep_levels(max(1, degree)), self.levels):
                if sweep_success(max(1, degree), self._loss, levels) >= self._success:
                    found = Mask(every(self.levels, self.sweeps) * ((1 << levels) - 1))
                    break
            self._listening[degree] = found
        return found

    def listen(
        self, device: Device, degree: int | None = None, until_message: bool = True
    ) -> Awaitable[Heard]:
        """What gets through. `degree` is the device's own, if known."""
        listen = self._listening.get(degree) or self.listening(degree)
        if self.opening:
            return self._listen_after_opening(device, listen, until_message)
        return device.window(self.rounds, listen=listen, until_message=until_message)

    async def hear(self, device: Device, degree: int | None = None) -> Any:
        """The first payload to get through, or None."""
        if self.opening:
            first = (await self.listen(device, degree)).first
        else:  # as `listen` does; the call was half a percent of a run
            listen = self._listening.get(degree) or self.listening(degree)
            first = (await device.window(self.rounds, listen=listen, until_message=True)).first
        return None if first is None else first.payload

    async def _listen_after_opening(
        self, device: Device, listen: Mask | bool, until_message: bool
    ) -> Heard:
        """Loss never hides a collision. It can hide a lone sender, for whom the opening goes on."""
        heard, more = await device.window(1, listen=True), self.opening - 1
        if heard.collisions:
            if more:
                await device.sleep(more)
            return await device.window(
                self._sweep_rounds, listen=listen, until_message=until_message
            )
        if more and not heard:
            rest = Mask((1 << more) - 1)
            return await device.window(self.rounds - 1, listen=rest, until_message=True)
        await device.sleep(self.rounds - 1)
        return heard


@lru_cache(maxsize=1024)
def plan_decay(max_senders: int, failure: float, loss: float, detects: bool = False) -> Decay:
    """Enough sweeps that one listener with senders hears none with at most this chance."""
    sweeps = tries(sweep_success(max_senders, loss), failure)
    opening = tries(delivery(loss), failure) if detects else 0
    return Decay(max_senders, sweeps, 1 - failure ** (1 / sweeps), loss, opening)


def decay_for(device: Device, failure: float, max_senders: int | None = None) -> Decay:
    """The cheapest SR that the device's model allows."""
    return plan_decay(rivals(device, max_senders), failure, device.max_loss, detects(device))


async def sr(
    device: Device,
    send: Any = None,
    *,
    receive: bool = True,
    max_senders: int | None = None,
    failure_probability: float | None = None,
) -> Any:
    """SR: a receiver with a sender among itself and its neighbours gets one sender's payload.

    A device is a sender unless `send` is None. Returns the payload, or None. `max_senders`
    (default Δ) bounds the senders around one receiver.
    O(log Δ log n) rounds and energy (Lemma A.1). In `local`, one round on a perfect channel.
    """
    MESSAGES.require(device, "sr")
    failure = failure_or_default(failure_probability, device.n)
    decay = plan_decay(rivals(device, max_senders), failure / device.n, device.max_loss)
    if send is not None:
        await decay.send(device, send)
        return send if receive else None
    if receive:
        return await decay.hear(device)
    await device.sleep(decay.rounds)
    return None
