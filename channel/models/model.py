"""A model is one round's rule: what an awake device gets, given who transmits."""

import inspect
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from ...devices.feedback import COLLISION, SILENCE, Feedback, Message
from ...devices.terms import Traits
from .faults import draw
from .identity import text_of

if TYPE_CHECKING:
    import networkx as nx

Sent: TypeAlias = Mapping[Any, Any]  # one round's payloads, by the transmitter's node


@dataclass(slots=True, eq=False)
class Round:
    """One round on one channel. `sent` is sure to be whole only for a model that `reaches_all`."""

    number: int
    sent: dict[Hashable, Any]
    seed: int
    ids: Mapping[Hashable, int]
    jammers: Collection[Hashable]
    listener: Hashable = None  # if `sent` holds just what reaches this node
    memo: Any = None  # for what a rule works out once for all listeners

    def random(self, *keys: Hashable) -> float:
        """A draw from 0 to 1, which the seed, the round and the keys fix."""
        purpose = f"model {[*map(text_of, keys)]}".encode(errors="backslashreplace")
        return (draw(purpose, self.seed, self.number) >> 11) / 2**53


class Model:
    """Subclass this and write `hear`. With no transmitter, a listener gets SILENCE unasked.

    The rule must be pure: the medium may ask out of order, twice, or not at all. To give senders
    feedback, write `answer` too. Set `detects_collisions` if a listener can get COLLISION.
    Either method gets the `Round` too, if it has one more argument.
    """

    name: str
    detects_collisions = False
    informs_senders = False
    senses_senders = False
    carries_payloads = True
    exchanges = False
    reaches_all = False  # transmitters and jammers count beyond their neighbours
    max_loss = 0.0  # the largest chance, on any link, that the rule itself loses a lone message
    _hears_round = _answers_round = False

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__
        if "answer" in vars(cls) and "informs_senders" not in vars(cls):
            cls.informs_senders = True
        cls._hears_round, cls._answers_round = _needs(cls.hear, 4), _needs(cls.answer, 5)

    def hear(self, node: Any, sent: Sent) -> Feedback:
        """What a listener gets, from ``{neighbour: payload}`` of those that transmit."""
        raise NotImplementedError("write the method hear(self, node, sent)")

    def answer(self, node: Any, payload: Any, sent: Sent) -> Feedback:
        """What `transmit` returns, if the model `informs_senders`. Here `sent` may be empty."""
        return self.crowded if sent else Message(payload)

    def receive(self, node: Any, sent: Sent, round: Round) -> tuple[Feedback, Collection[Any]]:
        """A fuller `hear`, which sees the round, and says which neighbours a message came from."""
        more = (round,) if self._hears_round else ()
        return self.hear(node, in_order(sent, round), *more), sent

    def on(self, graph: "nx.Graph[Any]") -> "Model":
        """The rule for this graph. Raises ValueError if the graph does not serve."""
        return self

    @property
    def blocked(self) -> Feedback:
        """What a listener gets next to a jammer."""
        return COLLISION if self.detects_collisions else SILENCE

    @property
    def crowded(self) -> Feedback:
        """What an informed sender gets next to a jammer, and by default next to any sender."""
        return self.blocked

    @property
    def traits(self) -> Traits:
        name, *flags = (getattr(self, field) for field in Traits._fields)
        return Traits._make((str(name), *map(bool, flags)))

    def __str__(self) -> str:
        return self.name


def _needs(method: Any, count: int) -> bool:
    """Whether it must be given so many arguments."""
    if not inspect.isfunction(method):
        return False
    return method.__code__.co_argcount - len(method.__defaults__ or ()) == count


def in_order(sent: Sent, round: Round) -> dict[Any, Any]:
    """By ID, so that no rule depends on the order in which the graph was built, or devices ran."""
    return {node: sent[node] for node in sorted(sent, key=round.ids.__getitem__)}
