"""The components of the low devices learn themselves, while the hubs sleep.

Clusters merge as in the labeling. To check, a root gathers its cluster over the links: the census
has told each member its neighbours, so the root sees whether one is missing.
"""

from typing import NamedTuple

from ...devices import Device
from ..errors import ProtocolError, expect
from ..local.decay import rivals
from ..local.links import Links
from ..maths.components import Component, Vertex, assemble
from ..tree.epochs import RANKS, Epoch, components_pace, plan_epochs
from ..tree.layers import Cast, Labeling
from ..tree.lean_labeling import Member
from ..tree.spanning_tree import SpanningTree

# For each hub next to some devices, the one of them with the smallest ID: (hub, contact).
Contacts = tuple[tuple[int, int], ...]


class Subtree(NamedTuple):
    vertices: tuple[Vertex, ...]
    contacts: Contacts


class Components:
    """One device's part. `me` is None on a hub."""

    __slots__ = ("_device", "_links", "_plan", "component", "degree", "me", "member", "threshold")

    def __init__(
        self, device: Device, me: Vertex | None, links: Links, threshold: int, failure: float
    ) -> None:
        n, pace = device.n, components_pace(device.n, device.max_degree)
        self._device = device
        self.me = me
        self.threshold = threshold
        self._links = links
        self._plan = plan_epochs(n, rivals(device, threshold), failure, device.max_loss, pace)
        self.degree = len(links.by_neighbour)  # within the component
        self.member = Member(device, self._plan, self.degree)
        self.component: Component | None = None
        if me is not None and not links.by_neighbour:
            self.component = assemble((me,), me.neighbours, n)

    @property
    def depth(self) -> int:
        """Bounds the labels after `start`."""
        return self._plan.epochs[len(self._plan.pace.first) - 1].cap

    @property
    def is_finished(self) -> bool:
        return self.me is None or self.component is not None

    async def start(self, rank: int, least: int) -> None:
        """The first epochs, which are enough for all but very deep components."""
        if self.is_finished:
            await self._device.sleep(RANKS * self._plan.sprout.rounds)
        else:
            await self.member.sprout(rank, least)
        for epoch in self._plan.epochs[: len(self._plan.pace.first)]:
            await self._take_part(epoch)

    async def finish(self, tree: SpanningTree) -> None:
        """Further epochs, for as long as any component needs one."""
        later = iter(self._plan.epochs[len(self._plan.pace.first) :])
        while await tree.anybody(not self.is_finished):
            if (epoch := next(later, None)) is None:
                raise ProtocolError("a component did not merge in time")
            await self._take_part(epoch)

    async def _take_part(self, epoch: Epoch) -> None:
        device, links = self._device, self._links
        if self.me is None or self.component is not None:
            await device.sleep(epoch.merge_rounds + 2 * epoch.cap * links.rounds)
            return
        await self.member.merge(epoch)
        place = self.member.labeling
        whole, children = await collect_cluster(device, links, place, epoch.cap, self.me)
        component = whole and assemble(whole.vertices, dict(whole.contacts), device.n)
        cast = Cast(device, device.round, place.label, epoch.cap, links.rounds, down=True)
        if place.parent is not None:
            await cast.meet_parents()
            heard = (await links.hear([place.parent])).get(place.parent)
            component = expect(heard, "its component's root") or None
        if children:
            await cast.meet_children()
            await links.send(_shares(component, children))
        await cast.finish()
        self.component = component
        if component and component.hubs:
            links.by_neighbour = {}  # of no more use, and 500 bytes a device


def _shares(component: Component | None, children: dict[int, Contacts]) -> dict[int, object]:
    """The vertices go only towards those that may have to give them to a hub."""
    if component is None:
        return dict.fromkeys(children, False)
    hubs = component.hubs if len(component.hubs) <= 2 else (component.main_hub,)
    speakers = {(hub, component.contact(hub)) for hub in hubs}
    outline = component.outline()
    return {
        child: outline if speakers.isdisjoint(contacts) else component
        for child, contacts in children.items()
    }


async def collect_cluster(
    device: Device, links: Links, place: Labeling, depth: int, me: Vertex
) -> tuple[Subtree | None, dict[int, Contacts]]:
    """A convergecast over the links. Each device gets its children, with the contacts below each.

    The root also gets the cluster, if all its members' neighbours are members or hubs.
    """
    cast = Cast(device, device.round, place.label, depth, links.rounds, down=False)
    vertices: tuple[Vertex, ...] = (me,)
    contacts = {hub: me.id for hub in me.neighbours if hub not in links.by_neighbour}
    children: dict[int, Contacts] = {}
    others = [other for other in links.by_neighbour if other != place.parent]
    if others and cast.has_children:
        await cast.meet_children()
        for child, (below, children[child]) in (await links.hear(others)).items():
            vertices += below
            for hub, contact in children[child]:
                contacts[hub] = min(contact, contacts.get(hub, contact))
        below = ()
    whole: Subtree | None = Subtree(vertices, tuple(contacts.items()))
    if place.parent is not None:
        if place.parent not in links.by_neighbour:
            raise ProtocolError("has no link with its parent")
        await cast.meet_parents()
        await links.send({place.parent: whole})
        whole = None
    else:
        known = {*contacts, *(vertex.id for vertex in vertices)}
        if not all(known.issuperset(vertex.neighbours) for vertex in vertices):
            whole = None
    del vertices  # on a deep tree, all the subtrees together are quadratic in size
    await cast.finish()
    return whole, children
