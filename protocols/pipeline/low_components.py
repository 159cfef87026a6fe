"""The components of the low devices learn themselves, while the hubs sleep.

Clusters merge as in the labeling. To check, a root takes a tally of its cluster over the links: the
census has told each member its neighbours, so the root sees whether one is missing. A whole cluster
that does not fit one message then waits for a time in which it can stream.
"""

from typing import NamedTuple

from ...devices import Device
from ..errors import ProtocolError, expect
from ..local.decay import detects, rivals
from ..local.links import Links
from ..local.parts import Load, count_parts, join, pack, room, split, unpack
from ..maths.components import Component, Vertex, assemble
from ..tree.ascent import Ascent, Extent, balance_of
from ..tree.descent import stream_down
from ..tree.epochs import RANKS, Epoch, components_pace, plan_epochs
from ..tree.layers import Cast, Labeling
from ..tree.lean_labeling import Member
from ..tree.spanning_tree import SpanningTree

# These set only costs. The first streams have time for so many bytes for each layer of the cap.
_BYTES_A_LAYER = 32
# An unfinished device's grade says what it needs: 1 is another epoch, and each grade above it is
# twice the time to stream.
_TOP_GRADE = 8


class Whole(NamedTuple):
    """The news that a cluster is a component. Only its speakers need the vertices."""

    outline: Component  # with no contacts, and with no hubs if they do not fit
    hubs: int
    ways: tuple[tuple[int, int], ...]  # the children that have a speaker below them, and where
    load: Load | None  # for those, if it fits


class Components:
    """One device's part. `me` is None on a hub.

    `component` has its vertices and contacts only on a speaker: a contact that may have to give
    it to a hub. `hubs` is how many it has.
    """

    __slots__ = (
        "_device",
        "_links",
        "_schedule",
        "_waiting",
        "component",
        "degree",
        "hubs",
        "me",
        "member",
        "threshold",
    )

    def __init__(
        self, device: Device, me: Vertex | None, links: Links, threshold: int, failure: float
    ) -> None:
        n, pace = device.n, components_pace(device.n, device.max_degree)
        senders = rivals(device, threshold)
        self._device = device
        self.me = me
        self.threshold = threshold
        self._links = links
        self._schedule = plan_epochs(n, senders, failure, device.max_loss, pace, detects(device))
        self.degree = len(links.by_neighbour)  # within the component
        self.member = Member(device, self._schedule, self.degree)
        self._waiting: tuple[Ascent, Extent] | None = None
        self.component: Component | None = None
        self.hubs = 0
        if me is not None and not links.by_neighbour:
            self.component, self.hubs = assemble((me,), me.neighbours, n), len(me.neighbours)

    @property
    def depth(self) -> int:
        """Bounds the labels after `start`."""
        return self._schedule.epochs[len(self._schedule.pace.first) - 1].cap

    @property
    def is_finished(self) -> bool:
        return self.me is None or self.component is not None

    async def start(self, rank: int, least: int) -> None:
        """The first epochs, which are enough for all but very deep or very long components."""
        if self.is_finished:
            await self._device.sleep(RANKS * self._schedule.sprout.rounds)
        else:
            await self.member.sprout(rank, least)
        for epoch in self._schedule.epochs[: len(self._schedule.pace.first)]:
            await self._take_part(epoch)
        if self._device.max_bytes is not None:
            await self._stream(self._first_frames())

    async def finish(self, tree: SpanningTree) -> None:
        """Further epochs and longer streams, for as long as any component needs one."""
        later = iter(self._schedule.epochs[len(self._schedule.pace.first) :])
        frames, top = self._first_frames(), 1 if self._device.max_bytes is None else _TOP_GRADE
        while grade := await tree.highest(min(top, self._grade(frames)), top):
            if grade == _TOP_GRADE:
                frames <<= grade - 2
            elif grade > 1:
                await self._stream(frames << grade - 1)
            elif (epoch := next(later, None)) is None:
                raise ProtocolError("a component did not merge in time")
            else:
                await self._take_part(epoch)

    def _first_frames(self) -> int:
        return 2 * self.depth + 4 * count_parts(self.depth * _BYTES_A_LAYER, room(self._device))

    def _grade(self, frames: int) -> int:
        if self._waiting is None:
            return int(not self.is_finished)
        return 1 + max(1, ((_frames_to_stream(*self._waiting) - 1) // frames).bit_length())

    async def _take_part(self, epoch: Epoch) -> None:
        device, links, me = self._device, self._links, self.me
        if me is None or self.component is not None or self._waiting is not None:
            await device.sleep(epoch.merge_rounds + 2 * epoch.cap * links.rounds)
            return
        await self.member.merge(epoch)
        ascent = await tally_cluster(device, links, self.member.labeling, epoch.cap, me)
        news: Whole | Extent | bool = False
        if ascent.is_balanced:
            news = ascent.extent
            if ascent.load is not None and (whole := self._conclude(ascent)).load is not None:
                news = whole
        news, is_speaker = await self._tell(ascent, epoch.cap, news)
        if isinstance(news, Whole):
            self._learn(news, news.load if is_speaker else None)
        elif isinstance(news, Extent):
            self._waiting = ascent, news

    async def _stream(self, frames: int) -> None:
        """The vertices go up to the root, its news comes down, and they follow to the speakers."""
        device, links = self._device, self._links
        end = device.round + frames * links.rounds
        if self._waiting is not None and _frames_to_stream(*self._waiting) <= frames:
            (ascent, extent), self._waiting = self._waiting, None
            await ascent.stream(extent)
            news = ascent.load is not None and self._conclude(ascent)._replace(load=None)
            whole, is_speaker = await self._tell(ascent, extent.deepest, news)
            assert isinstance(whole, Whole)
            load = None
            if is_speaker or whole.ways:
                parts = split(ascent.load or bytes(extent.length), room(device))
                place, listeners = ascent.place, dict(whole.ways)
                load = join(
                    await stream_down(device, links, place, extent.deepest, listeners, parts)
                )
            self._learn(whole, load if is_speaker else None)
        await device.sleep_until(end)

    def _conclude(self, ascent: Ascent) -> Whole:
        """On the root. It names the speakers' places as its parent would."""
        device, load = self._device, ascent.load
        assert load is not None
        vertices = unpack(load)
        component = _assemble(vertices, device.n)
        hubs = component.hubs if len(component.hubs) <= 2 else (component.main_hub,)
        ids = [vertex.id for vertex in vertices]
        ways = tuple({(device.id, ids.index(component.contact(hub))): None for hub in hubs})
        count = len(component.hubs)
        left = room(device, ids=3 + count, numbers=5, other=12)
        outline = Component((), component.hubs if left > 1 else (), (), *component[3:])
        return Whole(outline, count, ways, load if len(load) <= left else None)

    async def _tell(
        self, ascent: Ascent, depth: int, news: Whole | Extent | bool
    ) -> tuple[Whole | Extent | bool, bool]:
        """All members get the root's news, and learn whether they are speakers."""
        device, links, (label, parent, _) = self._device, self._links, ascent.place
        cast = Cast(device, device.round, label, depth, links.rounds, down=True)
        if parent is not None:
            await cast.meet_parents()
            news = expect((await links.hear([parent])).get(parent), "its component's root")
        places: list[int] = []
        if isinstance(news, Whole):
            places = [place for child, place in news.ways if child == device.id]
            ways = ascent.towards(places) if places else ()
            load = news.load if places else None
            news = Whole(news.outline, news.hubs, ways, load)
        if ascent.branches:
            await cast.meet_children()
            if isinstance(news, Whole) and news.load and not news.ways:
                await links.send(ascent.branches, Whole(news.outline, news.hubs, (), None))
            else:
                await links.send(ascent.branches, news)
        await cast.finish()
        return news, 0 in places

    def _learn(self, whole: Whole, load: Load | None) -> None:
        self.hubs = whole.hubs
        self.component = whole.outline if load is None else _assemble(unpack(load), self._device.n)
        if whole.hubs:
            self._links.by_neighbour = {}  # of no more use, and 500 bytes a device


def _frames_to_stream(ascent: Ascent, extent: Extent) -> int:
    return 2 * ascent.frames(extent) + extent.deepest


def _assemble(vertices: tuple[Vertex, ...], n: int) -> Component:
    """Of a whole cluster, in which each neighbour that is no member is a hub."""
    around = {other for vertex in vertices for other in vertex.neighbours}
    return assemble(vertices, around.difference(vertex.id for vertex in vertices), n)


async def tally_cluster(
    device: Device, links: Links, place: Labeling, depth: int, me: Vertex
) -> Ascent:
    """The root's is balanced if no link leads out of the cluster."""
    if place.parent is not None and place.parent not in links.by_neighbour:
        raise ProtocolError("has no link with its parent")
    ascent = Ascent(device, links, place, pack(device, me))
    others = [other for other in links.by_neighbour if other != place.parent]
    await ascent.tally(depth, others, balance_of(device.id, links.by_neighbour))
    return ascent
