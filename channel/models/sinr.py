"""The physical model: a message gets through if it is loud enough against all else."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass, fields
from math import expm1, inf
from numbers import Real
from typing import TYPE_CHECKING, Any

from ...devices.feedback import SILENCE, Feedback, Message
from .model import Model, Round, Sent

if TYPE_CHECKING:
    import networkx as nx

    from .powers import Field


@dataclass(repr=False)
class Sinr(Model):
    """A listener gets the neighbour whose power is at least `beta` times the `noise` plus the
    power of all other transmitters in the network.

    Power is distance^-`alpha` between the nodes' ``pos``. The default noise leaves the longest link
    a ratio of 2 `beta`. `fading` multiplies each power by an exponential draw with mean 1.
    """

    alpha: float = 3
    beta: float = 2
    noise: float | None = None
    fading: bool = False

    name = "sinr"
    reaches_all = True

    def __post_init__(self) -> None:
        self._field: Field
        _require("alpha", self.alpha, "above 0 and at most 10", lambda alpha: 0 < alpha <= 10)
        _require("beta", self.beta, "of 1 or more", lambda beta: 1 <= beta < inf)
        if self.noise is not None:
            _require("noise", self.noise, "of 0 or more", lambda noise: 0 <= noise < inf)
        if self.fading not in (True, False):
            raise ValueError(
                f"the model sinr cannot have fading={self.fading!r}: use true or false"
            )

    def on(self, graph: "nx.Graph[Any]") -> "Sinr":
        from .powers import Field  # only this model needs NumPy

        placed = copy(self)
        placed._field = field = Field(graph, self.alpha)
        weakest = field.weakest_link
        placed.noise = weakest / (2 * self.beta) if self.noise is None else self.noise
        need = self.beta * placed.noise / weakest if weakest else 0
        placed.max_loss = -expm1(-need) if self.fading else float(need > 1)
        return placed

    def receive(self, node: Any, sent: Sent, round: Round) -> tuple[Feedback, Collection[Any]]:
        if round.memo is None:
            round.memo = self._field.decode(round, self.beta, self.noise or 0, self.fading)
        sender = round.memo.get(node)
        return (Message(sent[sender]), (sender,)) if sender in sent else (SILENCE, ())

    def __str__(self) -> str:
        """As ``--model`` takes it."""
        given = (field.name for field in fields(Sinr) if getattr(self, field.name) != field.default)
        listed = ",".join(f"{name}={_shown(name, getattr(self, name))}" for name in given)
        return f"{self.name}:{listed}" if listed else self.name

    __repr__ = __str__


def _shown(name: str, value: float) -> str:
    return "true" if name == "fading" else repr(float(value)).removesuffix(".0")


def _require(name: str, value: Any, cure: str, is_right: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not is_right(value):
        raise ValueError(f"the model sinr cannot have {name}={value!r}: use a number {cure}")
