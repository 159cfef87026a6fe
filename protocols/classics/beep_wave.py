"""Broadcast by beep waves: a wave that starts all clocks, and one more for each bit that is 1."""

from ...devices import Device
from ..local.beep import plan_beep

# Waves are so many slots apart. With fewer, a device would hear the next layer pass on the last.
_SPACING = 3


async def beep_wave(
    device: Device, send: int | None, bits: int, failure: float
) -> tuple[int | None, int]:
    """The one source's number, and the round by which all have it.

    At distance d ≥ 1 that takes d + bits + 1 awake rounds, and one for each bit that is 1.
    """
    if bits < 0:
        raise ValueError(f"bits must be 0 or more, not {bits}")
    if send is not None and not (isinstance(send, int) and 0 <= send < 1 << bits):
        raise ValueError(f"a wave of bits={bits} sends a whole number below 2^{bits}, not {send!r}")
    beep = plan_beep(device, True, failure / (device.n * (bits + 1)), "flood by a wave")
    deadline = device.round + (device.n - 1) * beep.rounds
    end = deadline + (_SPACING * bits + 1) * beep.rounds
    is_reached = send is not None
    while not is_reached:
        if device.round >= deadline:
            return None, end
        is_reached = await beep.hear(device)
    turn, number = device.round, 0
    await beep.send(device)
    for place in reversed(range(bits)):
        turn += _SPACING * beep.rounds
        await device.sleep_until(turn - beep.rounds * (send is None))
        if await beep.hear(device) if send is None else send >> place & 1:
            number |= 1 << place
            await beep.send(device)
    device.log.info("informed")
    return number, end
