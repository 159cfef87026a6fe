"""Who sends what, and who receives, when a primitive is run as a problem."""

from collections.abc import Callable, Mapping
from random import Random
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from ..common.errors import InputError, OptionError
from ..common.validation import Names
from ..topologies.loading import find_node
from .common import Graph

Sender = Annotated[Names, Field(description="A node that sends. Repeatable.")]
Senders = Annotated[int | None, Field(ge=0, description="Or this many random senders.")]
Receiver = Annotated[Names, Field(description="A node that receives; by default all. Repeatable.")]


class Role(NamedTuple):
    """A device's input. It is a sender unless `value` is None."""

    name: str
    value: Any
    receives: bool


def choose_senders(
    graph: Graph,
    rng: Random,
    sender: tuple[str, ...],
    senders: int | None,
    default: int,
    draw: Callable[[], Any] | None = None,
    given: Mapping[str, Any] | None = None,
) -> Mapping[str, Any]:
    """Each sender's value: the given one, or else a drawn one, or else its name."""
    if sum([bool(sender), senders is not None, given is not None]) > 1:
        raise InputError("--sender, --senders and --inputs each choose the senders: give one")
    count = min(len(graph), default) if senders is None else senders
    if count > len(graph):
        raise OptionError(
            "senders", f"{count} is more than the graph has: give {len(graph)} or less"
        )
    if given is not None:
        return given
    named = sorted({find_node(graph, name, "--sender") for name in sender})
    chosen = named or rng.sample(sorted(graph), count)
    return {node: node if draw is None else draw() for node in chosen}


def cast_roles(
    graph: Graph, values: Mapping[str, Any], receiver: tuple[str, ...]
) -> dict[str, Role]:
    receivers = {find_node(graph, name, "--receiver") for name in receiver}
    return {
        node: Role(node, values.get(node), node in receivers or not receivers) for node in graph
    }


def whole_values(values: Mapping[str, Any], largest: int, option: str) -> dict[str, int]:
    """A spreadsheet writes 12 as 12.0 once its column has an empty cell."""
    for name, value in values.items():
        is_whole = type(value) is int or (type(value) is float and value.is_integer())
        if value is not None and not (is_whole and 0 <= value <= largest):
            raise InputError(
                f"--inputs gives {name!r} the value {value!r}: "
                f"use whole numbers from 0 to {largest}, or raise {option}"
            )
    return {name: int(value) for name, value in values.items() if value is not None}
