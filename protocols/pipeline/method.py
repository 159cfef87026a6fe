"""The steps that `paper` and `lean` each take in their own way, and what they hand on."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, TypeAlias

from ...devices import Device
from ..errors import ProtocolError
from ..maths.codec import record
from ..maths.components import Component, Vertex
from ..maths.constants import ceil_sqrt
from ..maths.orientation import orient
from ..maths.skeleton import Finding, Skeleton, Winner, join
from ..tree.backbone import Hubs
from ..tree.layers import Labeling
from .problem import Problem

# The edges of G_H, as (owner, other).
Pairs: TypeAlias = tuple[tuple[int, int], ...]


class Partition(NamedTuple):
    hubs: Hubs
    is_hub: bool
    neighbours: tuple[int, ...]  # of a hub: only those that are hubs too


@record
class Publication(NamedTuple):
    """All that the root sends down. The skeleton is far longer, and nobody else needs it."""

    answer: Any


class Method(ABC):
    """One device's way through the stages. A hub's `component` is None."""

    __slots__ = ("device", "problem", "q")

    def __init__(self, device: Device, problem: Problem) -> None:
        self.device = device
        self.problem = problem
        self.q = ceil_sqrt(device.n)

    @abstractmethod
    async def partition(self) -> Partition | None:
        """Label the network, and list its hubs. None, on all devices, if it is better to gather."""

    @abstractmethod
    async def gather(self, mark: Hashable) -> Publication:
        """Without a partition, the skeleton is the whole graph."""

    @abstractmethod
    async def learn_component(self, me: Vertex) -> Component | None:
        """Each low device learns G⁺[S] for its component S, while the hubs sleep (Lemma 4.7)."""

    @abstractmethod
    async def learn_pairs(self, component: Component | None) -> tuple[tuple[int, ...], Pairs]:
        """A hub learns its partners in G_H, and all learn who owns each pair (Lemma 4.8).

        Only members of contested components of type 2 pass theirs. Of a pair of partners, it is
        enough that the first learns of the second.
        """

    @abstractmethod
    async def select(self, pairs: Pairs, component: Component | None) -> tuple[Finding, ...]:
        """Hubs learn what the problem needs from type-1 and type-2 components (Lemma 4.10)."""

    @abstractmethod
    async def publish(
        self, me: Vertex, findings: tuple[Finding, ...], component: Component | None
    ) -> Publication:
        """The root gets the skeleton, and all get its answer."""


def conclude(device: Device, problem: Problem, pieces: Iterable[Skeleton]) -> Publication:
    """The root's answer."""
    skeleton = join(pieces)
    log_skeleton(device, skeleton)
    return Publication(problem.answer(skeleton))


def conclude_from_graph(problem: Problem, vertices: tuple[Vertex, ...]) -> Publication:
    return Publication(problem.answer(Skeleton(vertices)))


def own_pairs(device: Device, partners: Iterable[int]) -> Pairs:
    return tuple((device.id, other) for other in partners if device.id < other)


def orient_all(lists: Iterable[Pairs]) -> Pairs:
    return orient(pair for each in lists for pair in each)


def groups_of_hub(device: Device, pairs: Pairs) -> list[tuple[int, ...]]:
    """The hubs of each C(u) and C(u, v) that this hub looks after."""
    return [(device.id,), *(pair for pair in pairs if pair[0] == device.id)]


def group_to_answer(device: Device, pairs: Pairs, component: Component) -> tuple[int, ...] | None:
    """The component's hubs, owner first, if this device represents it in their contests."""
    if component.is_kept or device.id not in component.contacts:
        return None
    group = component.hubs
    if len(group) == 2 and group not in pairs and (group := group[::-1]) not in pairs:
        raise ProtocolError("its two hubs did not learn of each other")
    return group if component.contact(group[0]) == device.id else None


def name_winners(wins: Iterable[tuple[Component, str]]) -> tuple[Winner, ...]:
    """Each winning component once, with all that it won."""
    won: dict[int, tuple[Component, dict[str, None]]] = {}
    for component, contest in wins:
        won.setdefault(component.name, (component, {}))[1][contest] = None
    return tuple(Winner(component, tuple(names)) for component, names in won.values())


def log_label(device: Device, tree: Labeling) -> None:
    device.log.info("label", label=tree.label, parent=tree.parent, root=tree.root)


def log_finding(device: Device, finding: Finding) -> None:
    winners = len(finding.winners)
    device.log.info("selected", hubs=finding.hubs, winners=winners, total=finding.total)


def log_skeleton(device: Device, skeleton: Skeleton) -> None:
    for component, contests in skeleton.winners():
        members = tuple(vertex.id for vertex in component.vertices)
        device.log.info("winner", members=members, contests=contests)
    members = tuple(vertex.id for vertex in skeleton.vertices())
    device.log.info("skeleton", size=len(members), members=members)


def log_role(device: Device, partition: Partition) -> Partition:
    role = "hub" if partition.is_hub else "low"
    device.log.info("role", role=role, hubs=len(partition.hubs.order))
    return partition
