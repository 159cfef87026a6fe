"""Run one program on every vertex of a graph."""

import asyncio
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from operator import index
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from ..devices.device import Device, Given, Program
from ..devices.payloads import guard_for
from .checks import (
    bound,
    loss_of,
    read_adjacency,
    require_faults,
    require_nodes,
    terms_of,
    warn_of_unborn,
    whole,
)
from .clock.accounts import Records, device_log, read_accounts
from .clock.clock import Clock, Halt
from .clock.collector import collector_paused
from .clock.interrupts import interruptible
from .clock.life import Lives
from .clock.station import Station
from .fast.port import Port
from .fast.wiring import wire
from .literal import LiteralMedium, LiteralStation
from .mistakes.finding import watching
from .mistakes.lockstep import Lockstep
from .models import find_model
from .models.faults import Faults
from .models.identity import draw_ids
from .models.model import Model
from .models.rules import Rules
from .result import Result, SimulationError
from .step import Meter, Observer, Step

if TYPE_CHECKING:
    import networkx as nx

Output = TypeVar("Output")


async def simulate(
    graph: "nx.Graph[Any]",
    program: Program[Output],
    *,
    seed: int = 1,
    model: str | Model = "no-cd",
    channels: int = 1,
    max_bytes: int | None = None,
    inputs: Mapping[Any, Any] | None = None,
    n_bound: int | None = None,
    degree_bound: int | None = None,
    loss_bound: float | None = None,
    max_rounds: int | None = None,
    duration: int | None = None,
    faults: Faults | None = None,
    log: Any = None,
    observers: Mapping[Any, Callable[[Step], None]] | None = None,
    progress: Callable[[int, str], None] | None = None,
    patience: float = 2.0,
    medium: Literal["fast", "literal"] = "fast",
    n: int | None = None,
    max_degree: int | None = None,
    max_loss: float | None = None,
    _meter: Meter | None = None,
    _lockstep: Lockstep | None = None,
) -> Result[Output]:
    """Run ``program(device)`` on each vertex, until all have returned or `duration` rounds pass.

    `model` is a name, as in docs/model.md, or a `Model`. `max_bytes` limits a message's size.
    `inputs` gives some nodes a ``device.input``. The three bounds are told to the devices in place
    of the true values; `n`, `max_degree` and `max_loss` are other names for them. The literal
    `medium` is slow, and defines what the fast one does. `log` is a structlog logger.
    `observers` are called with each awake `Step` of their node, and `progress` now and then with
    the round and phase. A device may wait `patience` seconds on something other than its radio.

    Raises `SimulationError` if a device fails. No task is left behind, however the run ends.
    """
    rule = find_model(model)
    if medium not in ("fast", "literal"):
        raise ValueError(f"medium must be 'fast' or 'literal', not {medium!r}")
    if not callable(program):
        raise TypeError("program must be an async function: pass it without calling it")
    seed = index(seed)
    adjacency = read_adjacency(graph)
    n = index(bound(len(adjacency), n_bound=n_bound, n=n))
    degree = max(map(len, adjacency.values()))
    max_degree = index(bound(degree, degree_bound=degree_bound, max_degree=max_degree))
    inputs, observers, faults = inputs or {}, observers or {}, faults or Faults()
    require_nodes("inputs", inputs, adjacency)
    require_nodes("observers", observers, adjacency)
    require_faults(faults, graph, rule)
    duration = None if duration is None else whole("duration", duration, 0)
    rule = rule.on(graph)
    terms = terms_of(rule, channels, max_bytes)
    max_loss = bound(loss_of(rule, faults), 1, loss_bound=loss_bound, max_loss=max_loss)

    if faults.jammers:
        faults = replace(faults, jammers=frozenset(faults.jammers))
    ids = draw_ids(adjacency, n, seed)
    rules = Rules(rule, adjacency, ids, seed, faults, duration)
    with collector_paused():
        clock, ports = _build(medium, rules, observers, _meter, max_rounds, patience)
    guard = guard_for(terms, _meter.scales if _meter else None)

    def device_at(station: Station, reboots: int) -> Device:
        node = station.node
        if log is not None:
            station.log = device_log(log, station, ids[node])
        given = Given(ids[node], n, max_degree, inputs.get(node), seed, max_loss, terms, reboots)
        return Device(given, station, guard, station.log)

    def tick() -> None:
        check()
        if progress is not None and clock.latest is not None:
            progress(clock.now, clock.latest.owner.phase)

    lives, ticking, lockstep = Lives(program, device_at), [], _lockstep or Lockstep()
    try:
        with watching(program) as check, interruptible(clock, Lives.live.__code__):
            warn_of_unborn(faults)
            with collector_paused(), lockstep.noting(adjacency, ids):
                lives.begin_all(ports.values())
            ticking.append(asyncio.create_task(clock.run(tick), name="radionet-clock"))
            await ticking[0]
    except asyncio.CancelledError:
        if not isinstance(clock.halt, KeyboardInterrupt):  # which says more
            raise
    finally:
        halt, clock.halt = clock.halt, asyncio.CancelledError()
        await lives.end(*ticking)

    if halt is not None and not isinstance(halt, Halt):
        raise halt
    for port in ports.values():
        port.switch_phase(port.phase)
        port.unplug()
    result = replace(
        read_accounts([ports[node] for node in adjacency], ids, lives.outputs), inputs=inputs
    )
    if halt is None:
        return result
    node = halt.node
    reason = lockstep.explained(halt.reason)
    error = SimulationError(reason, node, ids[node], halt.round, halt.phase, seed)
    error.partial = result
    raise error from halt.cause


def _build(
    medium: str,
    rules: Rules,
    observers: Mapping[Hashable, Observer],
    meter: Meter | None,
    max_rounds: int | None,
    patience: float,
) -> tuple[Clock, Mapping[Hashable, Station]]:
    clock = Clock(max_rounds, patience)
    kind: Any = Port if medium == "fast" else LiteralStation
    records = Records()
    stations = {
        node: kind(node, clock, rules, records, observers.get(node), meter) for node in rules.ids
    }
    if medium == "fast":
        wire(stations, rules, clock)
    else:
        LiteralMedium(rules, stations.values(), clock)
    return clock, stations
