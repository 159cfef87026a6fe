"""Which components the labeling can do without, until its roll call.

A component at one hub joins no two hubs, and of those between the same two, one is enough. So each
hub names a connector for the pairs that it hears of, and the other components there sit out. This
promises nothing: a wrong guess costs the labeling an epoch, or a component some energy.
"""

from itertools import chain
from zlib import crc32

from ...devices import Device
from ..local.decay import decay_for
from ..local.parts import room
from ..tree.layers import Cast, highest_grade, is_leaf
from .low_components import Components

_CALL_MISS = 0.01
# A pair that its hub does not hear of keeps all its components awake, so larger hubs listen longer.
_LARGE_HUB = 1000
_NAMING_MISS = 0.001
_NEWS_MISS = 0.0001
_NAMING_BYTES = 7  # of two nicknames


async def name_connectors(device: Device, components: Components) -> tuple[bool, tuple[int, ...]]:
    """Contacts call their first hub, and one is needed unless it hears that hub name another.

    Returns whether this device is such a contact, and on a hub the partners that it heard of.
    """
    me, component = components.me, components.component
    miss = _CALL_MISS * _LARGE_HUB / max(_LARGE_HUB, device.max_degree)
    call = decay_for(device, miss)
    naming = decay_for(device, _NAMING_MISS, components.threshold)
    if me is None:
        calls = (await call.listen(device, until_message=False)).messages.values()
        named = {pair: contact for ((pair, contact),) in calls if pair[0] == device.id}
        names = tuple((_nickname(*pair), _nickname(contact)) for pair, contact in named.items())
        names = names[: room(device) // _NAMING_BYTES]
        await (naming.send(device, names) if names else device.sleep(naming.rounds))
        return False, tuple(second for _, second in named)
    if component is None or components.hubs != 2 or component.contacts[:1] != (device.id,):
        await device.sleep(call.rounds + naming.rounds)
        return False, ()
    await call.send(device, (component.hubs, device.id))
    heard = await naming.listen(device, len(me.neighbours) - components.degree, until_message=False)
    connectors, mine = dict(chain(*heard.distinct(tuple))), _nickname(device.id)
    return connectors.get(_nickname(*component.hubs), mine) == mine, ()


def _nickname(*ids: int) -> int:
    """Two bytes, so that one message can name many pairs. A mix-up is only a wrong guess."""
    return crc32(b"%a" % (ids,)) & 0xFFFF


async def is_spare(device: Device, components: Components, is_needed: bool) -> bool:
    """Whether this device's component may sit out: it is finished, and no member `is_needed`."""
    hubs = components.hubs
    label, depth, degree = components.member.place.label, components.depth, components.degree
    news = decay_for(device, _NEWS_MISS, components.threshold)
    if hubs != 2 or not degree:
        await device.sleep(2 * depth * news.rounds)
        return hubs in (1, 2) and not is_needed
    # Only a component that is needed says so, up to its root and down to all.
    is_needed = bool(await highest_grade(device, label, depth, news, is_needed, degree))
    cast = Cast(device, device.round, label, depth, news.rounds, down=True)
    if cast.has_parent and not is_needed:
        await cast.meet_parents()
        is_needed = bool(await news.hear(device, degree))
    if cast.has_children and is_needed and not is_leaf(label, degree):
        await cast.meet_children()
        await news.send(device, True)
    await cast.finish()
    return not is_needed
