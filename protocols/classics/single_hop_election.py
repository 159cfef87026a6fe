"""Leader election on one shared channel, among an unknown number of devices.

In a probe at level j, each device sends its ID with chance 2^-j. A lone sender wins, once it has
learned that it was alone.
"""

from ...devices import Device
from ..local.all_sr import plan_all_sr
from ..local.beep import Beep
from ..local.solo import Solo, plan_solo
from ..maths.constants import delivery, failure_or_default, tries
from ..models import DETECTION, MESSAGES

# At the level where 1/2 to 1 devices send on average, one is alone with at least this chance.
_ALONE = 0.3


async def single_hop_election(
    device: Device, *, cd: bool | None = None, failure_probability: float | None = None
) -> int:
    """All devices of a clique get the same device's ID. Their n may be a loose bound N.

    Expected rounds and energy are O(log N), and with collision detection O(log log N). `cd` demands
    or forgoes that. In `local` all exchange their IDs.
    """
    what = "single_hop_election" + "(cd=True)" * bool(cd)
    (DETECTION if cd else MESSAGES).require(device, what)
    third = failure_or_default(failure_probability, device.n) / 3
    if device.model.exchanges:  # a message does not show that its sender was alone
        others = await plan_all_sr(device, None, third / device.n).run(device, True, True)
        return min([device.id, *others])
    cd = device.model.detects_collisions if cd is None else cd
    levels = max(1, (device.n - 1).bit_length())
    leader = await _search_levels(device, levels, third) if cd else None
    if leader is None:
        leader = await _sweep_levels(device, levels, third)
    return device.id if leader is None else leader  # who hears nobody in all that time is alone


async def _sweep_levels(device: Device, levels: int, failure: float) -> int | None:
    """Those who heard a sender answer as rarely as it sent. If it hears one, it tells all.

    A sender that the model informs needs no answer.
    """
    result = plan_solo(failure / device.n, device.max_loss)
    for probe in range(levels * tries((_ALONE * delivery(device.max_loss)) ** 2, failure)):
        chance = 0.5 ** (1 + probe % levels)
        if device.model.informs_senders:
            if (winner := (await _probe(device, result, chance))[0]) is not None:
                return winner
            continue
        if device.rng.random() < chance:
            await device.transmit(device.id)
            if await device.listen():
                await result.send(device, device.id)
                return device.id
        elif await device.listen() and device.rng.random() < chance:
            await device.transmit(True)
        else:
            await device.sleep()
        leader: int | None = await result.hear(device)
        if leader is not None:
            return leader
    return None


async def _search_levels(device: Device, levels: int, failure: float) -> int | None:
    """Bisect: a collision means a higher level, and silence a lower. Then step by ones."""
    probes = 4 * levels.bit_length() + 16  # this sets only how rarely the sweep is needed
    call = plan_solo(failure / (2 * probes * device.n), device.max_loss)
    low, high = 1, levels
    for _ in range(probes):
        level = (low + high) // 2
        leader, collided = await _probe(device, call, 0.5**level)
        if leader is not None:
            return leader
        if collided:
            low = min(levels, level + 1)
            high = max(low, high)
        else:
            high = max(1, level - 1)
            low = min(low, high)
    return None


async def _probe(device: Device, call: Solo, chance: float) -> tuple[int | None, bool]:
    """The lone sender's ID, and whether several sent. An uninformed sender gets an echo."""
    needs_echo = not device.model.informs_senders
    if device.rng.random() < chance:
        sent = await call.send(device, device.id)
        is_alone = await Beep(call).hear(device) if needs_echo else sent.at(0)
        return (device.id, False) if is_alone else (None, True)
    heard = await device.window(call.rounds, listen=True, until_message=True)
    if needs_echo:
        await (call.send(device, True) if heard else device.sleep(call.rounds))
    return (int(heard.first.payload), False) if heard.first else (None, bool(heard.collisions))
