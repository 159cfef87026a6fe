"""Labeling, and what runs along one, as problems with their specifications."""

from collections import Counter
from collections.abc import Awaitable, Callable
from functools import partial
from random import Random
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from ... import protocols
from ...channel import Result
from ...devices import Device
from ...protocols import Labeling
from ...protocols.maths.constants import failure_or_default
from ...protocols.models import MESSAGES
from ..common.text import brief
from .common import Failure, Graph, shortened, unanimous, verdict
from .roles import Sender, Senders, choose_senders
from .scenario import Scenario

Variant = Annotated[
    Literal["lean", "paper", "gather"],
    Field(description="Whose labeling: lean's, which gather shares, or the paper's."),
]


class Part(NamedTuple):
    """A device's input: what it sends, if anything, and the number of senders."""

    payload: str | None
    sources: int


class Gathered(NamedTuple):
    tree: Labeling
    payloads: tuple[str, ...]


async def labeling(
    device: Device, variant: Variant = "lean", failure_probability: Failure = None
) -> Labeling:
    """a good labeling with one root"""
    build = protocols.good_labeling if variant == "paper" else protocols.lean_labeling
    with device.phase("labeling"):
        tree = await build(device, failure_probability=failure_probability)
        device.log.info("label", label=tree.label, parent=tree.parent, root=tree.root)
    return tree


async def leader_election(
    device: Device, variant: Variant = "lean", failure_probability: Failure = None
) -> int:
    """all agree on one device"""
    return (await labeling(device, variant, failure_probability)).root


def convergecast(
    device: Device, variant: Variant = "lean", failure_probability: Failure = None
) -> Awaitable[Gathered]:
    """the root hears every sender"""
    return _cast(device, protocols.convergecast, "convergecast", variant, failure_probability)


def broadcast(
    device: Device, variant: Variant = "lean", failure_probability: Failure = None
) -> Awaitable[Gathered]:
    """all hear a few senders"""
    cast = partial(protocols.broadcast_few, max_sources=max(1, device.input.sources))
    return _cast(device, cast, "broadcast", variant, failure_probability)


def broadcast_all(
    device: Device, variant: Variant = "lean", failure_probability: Failure = None
) -> Awaitable[Gathered]:
    """all hear everybody"""
    return _cast(device, protocols.broadcast_all, "broadcast", variant, failure_probability)


def topology(device: Device, failure_probability: Failure = None) -> Awaitable[Any]:
    """all learn the whole graph"""
    return protocols.learn_topology(device, failure_probability=failure_probability)


async def _cast(
    device: Device, cast: Callable[..., Any], phase: str, variant: Variant, failure: float | None
) -> Gathered:
    half = failure_or_default(failure, device.n) / 2
    tree = await labeling(device, variant, half)
    with device.phase(phase):
        payloads = await cast(device, tree, device.input.payload, failure_probability=half)
        device.log.info("received", output=brief(payloads))
    return Gathered(tree, payloads)


def _parts(
    default: int | None, graph: Graph, rng: Random, sender: Sender = (), senders: Senders = None
) -> dict[str, Part]:
    values = choose_senders(graph, rng, sender, senders, default or len(graph))
    return {node: Part(values.get(node), len(values)) for node in graph}


def _roots(graph: Graph, result: Result[Labeling]) -> int:
    return sum(tree.label == 0 for tree in result.outputs.values())


def _check_labeling(graph: Graph, result: Result[Labeling]) -> Any:
    return verdict(1, _faults_in_labeling(graph, result.outputs, result.ids))


def leader_of(graph: Graph, result: Result[int]) -> str | None:
    chosen = unanimous(graph, result)
    return next((node for node in result.outputs if result.ids[node] == chosen), None)


def check_leader(graph: Graph, result: Result[int]) -> None:
    """Any one device is right."""
    favourite = Counter(result.outputs.values()).most_common(1)[0][0]
    alive = any(result.ids[node] == favourite for node in result.outputs)
    wrong = {
        node: f"chose the ID {chosen}, " + (f"not {favourite}" if alive else "of no live device")
        for node, chosen in result.outputs.items()
        if chosen != favourite or not alive
    }
    verdict(None, wrong)


def _messages_at_root(graph: Graph, result: Result[Gathered]) -> int | None:
    roots = (output for output in result.outputs.values() if output.tree.label == 0)
    return next((len(root.payloads) for root in roots), None)


def _check_cast(to_all: bool, graph: Graph, result: Result[Gathered]) -> Any:
    sent = Counter(part.payload for part in result.inputs.values() if part.payload is not None)
    trees = {node: output.tree for node, output in result.outputs.items()}
    wrong = _faults_in_labeling(graph, trees, result.ids)
    complete = set()  # most devices hold the very same tuple
    for node, (tree, payloads) in result.outputs.items():
        if (to_all or tree.label == 0) and id(payloads) not in complete:
            if Counter(payloads) == sent:
                complete.add(id(payloads))
            else:
                wrong[node] = f"has {len(payloads)} messages, not the {len(sent)} that were sent"
    return verdict(len(sent), wrong)


def _edges_learned(graph: Graph, result: Result[Any]) -> int:
    return sum(len(vertex.neighbours) for vertex in next(iter(result.outputs.values()))) // 2


def _check_topology(graph: Graph, result: Result[Any]) -> Any:
    ids = result.ids
    truth = {ids[node]: {ids[other] for other in graph[node]} for node in graph}
    distinct = {id(output): output for output in result.outputs.values()}
    right = {
        key: {vertex.id: set(vertex.neighbours) for vertex in vertices} == truth
        for key, vertices in distinct.items()
    }
    wrong = [node for node, output in result.outputs.items() if not right[id(output)]]
    return verdict(graph.number_of_edges(), dict.fromkeys(wrong, "learned another graph"))


def _faults_in_labeling(
    graph: Graph, trees: dict[str, Labeling], ids: dict[str, int]
) -> dict[str, str]:
    by_id = {ids[node]: node for node in trees}
    roots = [node for node, tree in trees.items() if tree.label == 0]
    wrong = dict.fromkeys(roots[1:], "is a second root")
    for node, tree in trees.items():
        parent = by_id.get(-1 if tree.parent is None else tree.parent)
        if tree.label and (
            parent not in graph[node] or trees[parent or ""].label != tree.label - 1
        ):
            wrong[node] = f"has label {tree.label}, but no parent next to it with one less"
        elif len(roots) == 1 and tree.root != ids[roots[0]]:
            wrong[node] = "names another root"
    return wrong


_scenario = partial(Scenario, needs=MESSAGES, show=shortened, fixed_inputs=True)
_casting = partial(_scenario, answer=_messages_at_root, inputs=partial(_parts, None))
SCENARIOS = {
    "labeling": _scenario(labeling, answer=_roots, check=_check_labeling),
    "leader-election": _scenario(leader_election, answer=leader_of, check=check_leader),
    "convergecast": _casting(convergecast, check=partial(_check_cast, False)),
    "broadcast": _casting(broadcast, check=partial(_check_cast, True), inputs=partial(_parts, 3)),
    "broadcast-all": _casting(broadcast_all, check=partial(_check_cast, True)),
    "topology": _scenario(topology, answer=_edges_learned, check=_check_topology),
}
