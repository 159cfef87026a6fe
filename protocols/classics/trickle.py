"""Trickle, after RFC 6206: a new version spreads fast, and a quiet network grows quieter."""

from typing import NoReturn

from ...devices import Device, Message
from ..models import ANY_MESSAGES

SHORTEST, DOUBLINGS, K = 16, 6, 2


async def trickle(
    device: Device,
    update_at: int | None = None,
    *,
    shortest: int = SHORTEST,
    doublings: int = DOUBLINGS,
    k: int = K,
) -> NoReturn:
    """Keep the newest version, for ever. This device makes one in its round `update_at`, if given.

    In a random round of each interval's second half, a device sends its version, unless it has
    heard the same one `k` times in that interval. It listens in all other rounds. An interval is
    twice as long as the last, up to `doublings` times. Another version makes it `shortest` again.

    Devices share no round number, and a reboot forgets any counter. So a version goes by its age.
    Records "update", "sent", and as "latency" the age of each version that the device learns.
    """
    ANY_MESSAGES.require(device, "trickle")
    if shortest < 2 or doublings < 0 or k < 1:
        raise ValueError("shortest must be 2 or more, doublings 0 or more, and k 1 or more")
    made: int | None = None  # its version's first round, by this device's own count
    interval = agreeing = turn = end = 0
    differs = True
    while True:
        now = device.round
        if now == update_at:
            made, differs = now, True
            device.record("update")
        restarts = differs and interval != shortest
        if restarts or now == end:
            interval = shortest if restarts else min(2 * interval, shortest << doublings)
            turn, end = now + device.rng.randrange(interval // 2, interval), now + interval
            agreeing = 0
        age, differs = None if made is None else now - made, False
        if now == turn and agreeing < k:
            await device.transmit(age)
            device.record("sent")
        elif isinstance(heard := await device.listen(), Message):
            differs = heard.payload != age
            agreeing += not differs
            if heard.payload is not None and (age is None or heard.payload < age):
                made = now - heard.payload
                device.record("latency", heard.payload + 1)
