"""The variant `tree`: in `local` the root gathers the graph along a minimum spanning tree."""

from collections.abc import Collection, Hashable
from typing import Any, NamedTuple

from ...devices import Device
from ..errors import expect
from ..local.all_sr import AllSR, plan_all_sr
from ..local.parts import join, pack, room, split, unpack
from ..maths.components import Vertex
from ..models import EXCHANGES
from ..tree.ascent import Ascent, balance_of
from ..tree.descent import stream_down
from ..tree.layers import Labeling
from ..tree.minimum_spanning_tree import grow_tree
from .gather import gather_whole
from .method import Publication
from .problem import Problem


class _Exchanges(NamedTuple):
    """The wire of the model `local`."""

    device: Device
    talk: AllSR

    @property
    def rounds(self) -> int:
        return self.talk.rounds

    async def send(self, listeners: Collection[int], payload: Any) -> None:
        await self.talk.run(self.device, payload, False)

    async def hear(self, neighbours: Collection[int]) -> dict[int, Any]:
        heard = await self.talk.run(self.device, None, True)
        return {other: heard[other] for other in neighbours if other in heard}


async def gather_along_tree(
    device: Device, problem: Problem, mark: Hashable, failure: float
) -> Publication:
    """Nothing collides, so a hub hears all its children at once: O(log n) energy on any graph.

    Under a limit, add the parts of the graph.
    """
    EXCHANGES.require(device, "the variant tree")
    with device.phase("labeling"):
        tree = await grow_tree(device, None, failure / 2)
    place, children = Labeling(tree.depth, tree.parent, tree.root), sorted(tree.children)
    depth = device.n - 1

    def wire_for(steps: int, share: float) -> _Exchanges:
        return _Exchanges(device, plan_all_sr(device, None, share / (device.n * steps)))

    async def publish(news: Any) -> Any:
        parts = split(pack(device, news), room(device, numbers=1))
        wire, first = wire_for(1, failure / 8), [(len(parts), parts[0])]
        ((count, load),) = await stream_down(device, wire, place, depth, children, first)
        if count > 1:
            wire = wire_for(count, failure / 8)
            rest = parts[1:] if tree.parent is None else [None] * (count - 1)
            load = join([load, *await stream_down(device, wire, place, depth, children, rest)])
        return unpack(load)[0]

    # At worst there is one ID to a part.
    steps = 1 if device.max_bytes is None else 1 + device.n * (device.max_degree + 2)
    me = pack(device, Vertex(device.id, tree.neighbours, mark))
    ascent = Ascent(device, wire_for(steps, failure / 8), place, me)
    with device.phase("convergecast"):
        await ascent.tally(depth, children, balance_of(device.id, tree.neighbours))
    return expect(await gather_whole(device, problem, ascent, publish), "all of the network")
