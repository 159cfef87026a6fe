"""Which components the labeling can do without, until its roll call.

A component at one hub joins no two hubs, and of those between the same two, one is enough. So each
hub names a connector for the pairs that it hears of, and the other components there sit out. This
promises nothing: a wrong guess costs the labeling an epoch, or a component some energy.
"""

from ...devices import Device
from ..local.decay import plan_decay, rivals
from ..tree.layers import Cast, highest_grade, is_leaf
from .low_components import Components

_CALL_MISS = 0.01
# A pair that its hub does not hear of keeps all its components awake, so larger hubs listen longer.
_LARGE_HUB = 1000
_NAMING_MISS = 0.001
_NEWS_MISS = 0.0001


async def name_connectors(device: Device, components: Components) -> tuple[bool, tuple[int, ...]]:
    """Contacts call their first hub, and one is needed unless it hears that hub name another.

    Returns whether this device is such a contact, and on a hub the partners that it heard of.
    """
    me, component = components.me, components.component
    miss = _CALL_MISS * _LARGE_HUB / max(_LARGE_HUB, device.max_degree)
    call = plan_decay(rivals(device), miss, device.max_loss)
    naming = plan_decay(rivals(device, components.threshold), _NAMING_MISS, device.max_loss)
    if me is None:
        calls = (await device.window(call.rounds, listen=True)).messages.values()
        named = {pair: contact for ((pair, contact),) in calls if pair[0] == device.id}
        await (naming.send(device, tuple(named.items())) if named else device.sleep(naming.rounds))
        return False, tuple(second for _, second in named)
    if component is None or len(component.hubs) != 2 or component.contacts[0] != device.id:
        await device.sleep(call.rounds + naming.rounds)
        return False, ()
    await call.send(device, (component.hubs, device.id))
    listen = naming.listening(len(me.neighbours) - components.degree)
    heard = await device.window(naming.rounds, listen=listen)
    named = {pair: contact for each in heard.distinct(tuple) for pair, contact in each}
    return named.get(component.hubs, device.id) == device.id, ()


async def is_spare(device: Device, components: Components, is_needed: bool) -> bool:
    """Whether this device's component may sit out: it is finished, and no member `is_needed`."""
    hubs = len(components.component.hubs) if components.component else 0
    label, depth, degree = components.member.place.label, components.depth, components.degree
    news = plan_decay(rivals(device, components.threshold), _NEWS_MISS, device.max_loss)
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
