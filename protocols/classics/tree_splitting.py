"""Binary tree splitting, after Capetanakis, and Tsybakov and Mikhailov."""

from ...devices import Device
from ..errors import ProtocolError
from ..local.solo import Solo, plan_solo
from ..maths.constants import failure_or_default, halvings
from ..models import TERNARY


async def tree_splitting(
    device: Device, *, modified: bool = False, failure_probability: float | None = None
) -> int:
    """Each device of a clique gets a slot to itself for its packet, and returns its first round.

    The devices wait in a stack of groups. The top group sends, and if it collides, coins split it
    in two. That takes 2.885 slots a device, and all stay awake to the end. n may be a loose bound.
    `modified` is Massey's form, with 2.664: it skips a slot that is sure to collide.
    """
    TERNARY.require(device, "tree_splitting")
    half = failure_or_default(failure_probability, device.n) / 2
    # So many coins tell all devices apart, and no level of the tree has more than n slots.
    most_slots = 1 + device.n * halvings(device.n**2, half)
    slot = plan_solo(half / device.n**2, device.max_loss)
    place, groups = 0, 1  # a place below 0 is out of the stack
    through, has_just_split = 0, False
    for _ in range(most_slots):
        start = device.round
        senders = await _count_senders(device, slot, place == 0)
        if senders == 2:
            if place >= 0:
                place += device.rng.getrandbits(1) if place == 0 else 1
            groups, has_just_split = groups + 1, True
        elif senders == 0 and modified and has_just_split:  # so the other half holds them all
            if place == 1:
                place = device.rng.getrandbits(1)
        else:
            if place == 0:
                through = start
                device.log.info("through")
            place, groups, has_just_split = place - 1, groups - 1, False
        if not groups:
            return through
    raise ProtocolError("the collisions did not end in time")


async def _count_senders(device: Device, slot: Solo, sends: bool) -> int:
    """0, 1, or 2 for more."""
    if sends:
        return 1 if (await slot.send(device, device.id)).at(0) else 2
    heard = await device.window(slot.rounds, listen=True, until_message=True)
    return 1 if heard else 2 * bool(heard.collisions)
