"""Components of the low-degree vertices, and their three types (Section 3)."""

from collections.abc import Collection, Hashable, Iterable
from typing import NamedTuple

from ..errors import ProtocolError
from .codec import record


@record
class Vertex(NamedTuple):
    id: int
    neighbours: tuple[int, ...]
    mark: Hashable = None  # such as "source"; a marked vertex always reaches the skeleton


class Shape(NamedTuple):
    """G⁺[S] without IDs: neighbour lists, with the 1 or 2 `hubs` first. Hubs are not linked."""

    hubs: int
    neighbours: tuple[tuple[int, ...], ...]


@record
class Component(NamedTuple):
    """G⁺[S]: the vertices of S in order of ID, with their edges to each other and to hubs.

    A member that does not speak for the component may have an outline, which has no `vertices`.
    """

    vertices: tuple[Vertex, ...]
    hubs: tuple[int, ...]
    contacts: tuple[int, ...]  # for each hub, its neighbour in S with the smallest ID
    type: int
    marked: bool
    name: int  # the smallest ID
    size: int

    @property
    def is_kept(self) -> bool:
        """Whether it goes into the skeleton whole, with no contest."""
        return self.type == 3 or self.marked

    def contact(self, hub: int) -> int:
        return self.contacts[self.hubs.index(hub)]

    @property
    def main_hub(self) -> int:
        """The hub that takes it if it is taken whole, picked evenly."""
        return self.hubs[self.name % len(self.hubs)]

    def outline(self) -> "Component":
        return Component((), *self[1:])

    def shape(self) -> Shape:
        order = [*self.hubs, *(vertex.id for vertex in self.vertices)]
        number = {id: place for place, id in enumerate(order)}
        rows = [sorted(number[other] for other in vertex.neighbours) for vertex in self.vertices]
        hubs = len(self.hubs)
        hub_rows = [[i for i, row in enumerate(rows, hubs) if hub in row] for hub in range(hubs)]
        return Shape(hubs, tuple(map(tuple, hub_rows + rows)))


def component_type(size: int, hubs: int, n: int) -> int:
    return hubs if hubs in (1, 2) and size * size < n else 3


def assemble(vertices: Iterable[Vertex], all_hubs: Collection[int], n: int) -> Component:
    ordered = tuple(sorted(vertices))
    contacts: dict[int, int] = {}
    members = {vertex.id for vertex in ordered}
    for vertex in ordered:
        for other in vertex.neighbours:
            if other in all_hubs:
                contacts.setdefault(other, vertex.id)
            elif other not in members:
                raise ProtocolError("did not hear a member of its component")
    hubs = tuple(sorted(contacts))
    return Component(
        ordered,
        hubs,
        tuple(contacts[hub] for hub in hubs),
        component_type(len(ordered), len(hubs), n),
        any(vertex.mark is not None for vertex in ordered),
        ordered[0].id,
        len(ordered),
    )
