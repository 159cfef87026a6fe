"""What the root gathers and publishes: the makings of G*, G◇ or G•."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .codec import record
from .components import Component, Vertex


@record
class Winner(NamedTuple):
    component: Component
    contests: tuple[str, ...]


@record
class Finding(NamedTuple):
    """What one hub learned about C(u) or C(u, v)."""

    hubs: tuple[int, ...]
    winners: tuple[Winner, ...]
    total: int | None


@record
class Skeleton(NamedTuple):
    """`core` is the hubs and the components kept whole; `findings` stand for all the others."""

    core: tuple[Vertex, ...]
    findings: tuple[Finding, ...] = ()

    def winners(self) -> Iterator[Winner]:
        for finding in self.findings:
            yield from finding.winners

    def vertices(self) -> list[Vertex]:
        """The core and the winning components."""
        return [*self.core, *(v for winner in self.winners() for v in winner.component.vertices)]


def join(pieces: Iterable[Skeleton]) -> Skeleton:
    pieces = tuple(pieces)
    return Skeleton(
        tuple(vertex for piece in pieces for vertex in piece.core),
        tuple(finding for piece in pieces for finding in piece.findings),
    )


def edges(vertices: Iterable[Vertex]) -> list[tuple[int, int]]:
    """Each edge once. A hub does not know its low neighbours, so one end may be all there is."""
    found = {(min(v.id, other), max(v.id, other)) for v in vertices for other in v.neighbours}
    return sorted(found)
