"""The classic protocols as problems: their parameters and inputs."""

from collections.abc import Awaitable, Mapping
from random import Random
from typing import Annotated, Any

from pydantic import Field

from ... import protocols
from ...devices import Device
from ...protocols.classics.approx_diameter import Method as _Estimate
from ...protocols.classics.bfs import Method as _Search
from ...protocols.classics.discovery import LEAST_CHANCE, chances, link_chance
from ...protocols.classics.flood import BITS
from ...protocols.classics.flood import Method as _FloodMethod
from ...protocols.classics.independent_set import NEEDS as SET_NEEDS
from ...protocols.classics.independent_set import Method as _SetMethod
from ...protocols.models import EXCHANGES, MESSAGES, SENSING, SIGNALS, Needs
from ..common.errors import InputError
from ..topologies.clique import is_complete
from . import classic_checks as judge
from .common import Failure, Graph, unanimous
from .roles import Sender, Senders, choose_senders
from .scenario import Scenario
from .tree_family import check_leader, leader_of

Search = Annotated[
    _Search, Field(description="decay, wave, gather or clusters; auto is wave where it can run.")
]
Estimate = Annotated[_Estimate, Field(description="leader for a half, or sampling for two thirds.")]
SetMethod = Annotated[
    _SetMethod, Field(description="ranks, feedback, luby or sleeping; auto suits the model.")
]
FloodMethod = Annotated[_FloodMethod, Field(description="decay or wave; auto is wave for beeps.")]
Bits = Annotated[int, Field(ge=0, le=10**4, description="Of the random number that a wave sends.")]
Steps = Annotated[int | None, Field(ge=0, le=10**8, description="By default a measured rule.")]
Slots = Annotated[int | None, Field(ge=0, le=10**8, description="By default enough to find all.")]
Sending = Annotated[float | None, Field(gt=0, lt=1, description="The chance to send in a slot.")]
Listening = Annotated[float | None, Field(gt=0, lt=1, description="The chance to listen.")]
_WAVES_AND_MESSAGES = Needs(
    tuple(name for name in SENSING.models if name in MESSAGES.models),
    lambda model: SENSING.can_run(model) and MESSAGES.can_run(model),
)


def flood(
    device: Device,
    method: FloodMethod = "auto",
    bits: Bits = BITS,
    failure_probability: Failure = None,
) -> Awaitable[Any]:
    """all get a sender's message, by Decay or beep waves"""
    return protocols.flood(
        device,
        device.input,
        method=method,
        bits=bits,
        wait=False,
        failure_probability=failure_probability,
    )


def bfs(
    device: Device, method: Search = "auto", failure_probability: Failure = None
) -> Awaitable[int | None]:
    """each learns its distance from the senders"""
    is_source = device.input is not None
    return protocols.bfs(
        device, is_source, method=method, wait=False, failure_probability=failure_probability
    )


def approx_diameter(
    device: Device,
    method: Estimate = "leader",
    search: Search = "auto",
    failure_probability: Failure = None,
) -> Awaitable[int]:
    """at least half of the diameter, or two thirds, and at most all of it"""
    return protocols.approx_diameter(
        device, method=method, search=search, failure_probability=failure_probability
    )


def matching(
    device: Device, steps: Steps = None, failure_probability: Failure = None
) -> Awaitable[int | None]:
    """a maximal matching"""
    return protocols.maximal_matching(device, steps=steps, failure_probability=failure_probability)


def independent_set(
    device: Device, method: SetMethod = "auto", failure_probability: Failure = None
) -> Awaitable[bool]:
    """a maximal independent set"""
    return protocols.independent_set(
        device, method=method, wait=False, failure_probability=failure_probability
    )


def tdma(device: Device, failure_probability: Failure = None) -> Awaitable[int]:
    """a schedule with no collisions"""
    return protocols.tdma_slot(device, failure_probability=failure_probability)


def discovery(
    device: Device,
    slots: Slots = None,
    p: Sending = None,
    listen: Listening = None,
    failure_probability: Failure = None,
) -> Awaitable[frozenset[int]]:
    """each hears its neighbours, by the birthday protocol"""
    return protocols.discover_neighbours(
        device, slots, p, listen, failure_probability=failure_probability
    )


def single_hop_election(device: Device, failure_probability: Failure = None) -> Awaitable[int]:
    """all of a clique agree on one device"""
    return protocols.single_hop_election(device, failure_probability=failure_probability)


def spanning_tree(device: Device, failure_probability: Failure = None) -> Awaitable[int | None]:
    """the minimum spanning tree, under random weights"""
    return protocols.minimum_spanning_tree(
        device, judge.link_weight, failure_probability=failure_probability
    )


def _sources(graph: Graph, rng: Random, sender: Sender = (), senders: Senders = None) -> Any:
    if senders == 0:
        raise InputError("--senders 0 leaves nothing to spread: give 1 or more")
    return choose_senders(graph, rng, sender, senders, 1)


def _messages(
    graph: Graph,
    rng: Random,
    model: str,
    method: str,
    bits: int,
    sender: Sender = (),
    senders: Senders = None,
) -> Any:
    sources = _sources(graph, rng, sender, senders)
    if method != "wave" and model not in ("beep", "beep-cd"):
        return sources
    if len(sources) > 1:
        raise InputError("the waves of several senders would mix: give one sender")
    return dict.fromkeys(sources, rng.getrandbits(bits))


def _flood_needs(params: Mapping[str, Any]) -> Needs:
    return {"wave": SENSING, "decay": MESSAGES}.get(params["method"], SIGNALS)


def _bfs_needs(params: Mapping[str, Any]) -> Needs:
    return {"wave": SENSING, "gather": MESSAGES, "clusters": MESSAGES}.get(
        params["method"], SIGNALS
    )


def _require_one_hop(graph: Graph, rng: Random) -> dict[str, None]:
    if not is_complete(graph):
        raise InputError(
            "this election needs all pairs linked: use clique:n=N, or the problem leader-election"
        )
    return {}


def _require_chances(
    graph: Graph, rng: Random, slots: int | None, p: float | None, listen: float | None
) -> dict[str, None]:
    degree = max(degree for _, degree in graph.degree)
    try:
        p, listen = chances(degree, p, listen)
    except ValueError as error:
        raise InputError(str(error)) from None
    if slots is None and link_chance(degree, p, listen) < LEAST_CHANCE:
        raise InputError(f"with p={p:g}, to hear all neighbours takes too long: give --slots")
    return {}


def _manner(params: Mapping[str, Any]) -> str:
    if params.get("search") == "wave":
        return "with the search wave"
    return "" if (method := params.get("method", "auto")) == "auto" else f"by the method {method}"


def _scenario(
    program: Any, answer: Any, check: Any, measure: Any, inputs: Any = None, needs: Any = MESSAGES
) -> Scenario:
    outside = {"answer": answer, "check": check, "measure": measure, "inputs": inputs}
    return Scenario(program, **outside, fixed_inputs=True, needs=needs, manner=_manner)


SCENARIOS = {
    "flood": _scenario(
        flood, judge.informed, judge.check_flood, judge.measure_flood, _messages, _flood_needs
    ),
    "bfs": _scenario(bfs, judge.deepest, judge.check_bfs, judge.measure_bfs, _sources, _bfs_needs),
    "approx-diameter": _scenario(
        approx_diameter,
        unanimous,
        judge.check_approximation,
        judge.measure_approximation,
        needs=lambda params: _WAVES_AND_MESSAGES if params["search"] == "wave" else MESSAGES,
    ),
    "matching": _scenario(matching, judge.pairs, judge.check_matching, judge.measure_matching),
    "independent-set": _scenario(
        independent_set,
        judge.members,
        judge.check_independent,
        judge.measure_independent,
        needs=lambda params: SET_NEEDS[params["method"]],
    ),
    "tdma": _scenario(tdma, judge.frame, judge.check_slots, judge.measure_slots),
    "discovery": _scenario(
        discovery,
        judge.links_heard,
        judge.check_discovery,
        judge.measure_discovery,
        _require_chances,
    ),
    "single-hop-election": _scenario(
        single_hop_election, leader_of, check_leader, judge.measure_election, _require_one_hop
    ),
    "spanning-tree": _scenario(
        spanning_tree, judge.tree_weight, judge.check_tree, judge.measure_tree, needs=EXCHANGES
    ),
}
