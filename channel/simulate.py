"""Run one program on every vertex of a graph."""

import asyncio
import inspect
from bdb import BdbQuit
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from operator import index
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from ..devices.device import Device, Given, Program
from ..devices.payloads import guard_for
from .checks import loss_of, read_adjacency, require_links, require_nodes, terms_of
from .clock.accounts import device_log, read_accounts
from .clock.clock import Clock, Halt, collector_paused
from .clock.interrupts import interruptible, note_place
from .clock.station import Station
from .clock.stepping import abandon
from .fast.port import Port
from .fast.wiring import wire
from .literal import LiteralMedium, LiteralStation
from .mistakes.finding import clarify, watching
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
    n: int | None = None,
    max_degree: int | None = None,
    max_loss: float | None = None,
    max_rounds: int | None = None,
    faults: Faults | None = None,
    log: Any = None,
    observers: Mapping[Any, Callable[[Step], None]] | None = None,
    progress: Callable[[int, str], None] | None = None,
    patience: float = 2.0,
    medium: Literal["fast", "literal"] = "fast",
    _meter: Meter | None = None,
    _lockstep: Lockstep | None = None,
) -> Result[Output]:
    """Run ``program(device)`` as one task per vertex, until all have returned.

    `model` is a name, as in docs/model.md, or a `Model`. `max_bytes` limits a message's size.
    `inputs` gives some nodes a ``device.input``. `n`, `max_degree` and `max_loss` are upper bounds
    to tell the devices in place of the true values. The literal `medium` is slow, and defines what
    the fast one does. `log` is a structlog logger for the devices' events.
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
    n = _bound("n", n, len(adjacency))
    max_degree = _bound("max_degree", max_degree, max(map(len, adjacency.values())))
    inputs, observers, faults = inputs or {}, observers or {}, faults or Faults()
    require_nodes("inputs", inputs, adjacency)
    require_nodes("observers", observers, adjacency)
    require_nodes("faults", [*faults.crashes, *faults.jammers, *faults.wakes], adjacency)
    require_links(faults.delivery, graph)
    rule = rule.on(graph)
    terms = terms_of(rule, channels, max_bytes)
    max_loss = _loss_bound(max_loss, loss_of(rule, faults))

    faults = replace(faults, jammers=frozenset(faults.jammers))
    ids = draw_ids(adjacency, n, seed)
    rules = Rules(rule, adjacency, ids, seed, faults)
    with collector_paused():
        clock, ports = _build(medium, rules, observers, _meter, max_rounds, patience)
    guard = guard_for(terms, _meter.scales if _meter else None)
    outputs: dict[Hashable, Output] = {}

    def tick() -> None:
        check()
        if progress is not None and clock.latest is not None:
            progress(clock.now, clock.latest.owner.phase)

    tasks, lockstep = [], _lockstep or Lockstep()
    try:
        with watching(program) as check, interruptible(clock, _live.__code__):
            with collector_paused(), lockstep.noting(adjacency, ids):
                for node, port in ports.items():
                    if log is not None:
                        port.log = device_log(log, port, ids[node])
                    given = Given(ids[node], n, max_degree, inputs.get(node), seed, max_loss, terms)
                    device = Device(given, port, guard, port.log)
                    tasks.append(asyncio.create_task(_live(program, device, port, faults, outputs)))
            gates = [port.gate for port in ports.values()]
            tasks.append(asyncio.create_task(clock.run(gates, tick), name="radionet-clock"))
            await tasks[-1]
    except asyncio.CancelledError:
        if not isinstance(clock.halt, KeyboardInterrupt):  # which says more
            raise
    finally:
        halt, clock.halt = clock.halt, asyncio.CancelledError()
        await _cancel(tasks)

    if halt is not None and not isinstance(halt, Halt):
        raise halt
    for port in ports.values():
        port.switch_phase(port.phase)
        port.unplug()
    result = replace(
        read_accounts([ports[node] for node in adjacency], ids, outputs), inputs=inputs
    )
    if halt is None:
        return result
    node = halt.node
    reason = lockstep.explained(halt.reason)
    error = SimulationError(reason, node, ids[node], halt.round, halt.phase, seed)
    error.partial = result
    raise error from halt.cause


def simulate_blocking(
    graph: "nx.Graph[Any]", program: Program[Output], **options: Any
) -> Result[Output]:
    """`simulate` for plain scripts, with the same options."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        raise RuntimeError(
            "an event loop is running here, as in Jupyter: write `await simulate(...)` instead"
        )
    results = []
    report = options.pop("progress", None)
    reached = [0, "main"]

    def progress(round: int, phase: str) -> None:
        reached[:] = round, phase
        if report is not None:
            report(round, phase)

    async def run() -> None:
        # Not returned: on its way out, asyncio.run may take the repr of the task's result.
        results.append(await simulate(graph, program, progress=progress, **options))

    try:
        asyncio.run(run())
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"interrupted in round {reached[0]}, phase {reached[1]!r}")
        raise
    return results[0]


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
    stations = {node: kind(node, clock, rules, observers.get(node), meter) for node in rules.ids}
    if medium == "fast":
        wire(stations, rules, clock)
    else:
        LiteralMedium(rules, stations.values(), clock)
    return clock, stations


def _loss_bound(told: float | None, true: float) -> float:
    if told is not None and not true <= told <= 1:
        raise ValueError(f"max_loss={told} is no bound on these links' loss: give {true:g} to 1")
    return true if told is None else told


def _bound(name: str, told: int | None, true: int) -> int:
    if told is not None and told < true:
        raise ValueError(f"{name}={told} is no upper bound: this graph needs at least {true}")
    return true if told is None else index(told)


async def _live(
    program: Program[Output],
    device: Device,
    port: Station,
    faults: Faults,
    outputs: dict[Hashable, Output],
) -> None:
    """One device's task."""
    clock = port.clock
    try:
        port.pause = port.gate.pause()
        clock.book(port.gate, clock.now)
        await port.pause
        if port.node in faults.jammers:
            await port.die("jam")
        if port.round < faults.wakes.get(port.node, 0):
            await port.die("crash")
        running = program(device)
        if not inspect.isawaitable(running):
            raise TypeError("the program is not async: write `async def program(device)`")
        output = await running
        if inspect.iscoroutine(output):
            output.close()
            raise TypeError("the program returned a coroutine: write `return await ...`")
        if port.round > clock.limit:
            await port.wait_for_clock()
        if clock.halt is None:
            outputs[port.node] = output
            port.close()
    except (KeyboardInterrupt, MemoryError) as error:  # neither is the program's fault
        note_place(error, port.node, port.round)
        clock.halt = error
    except asyncio.CancelledError:
        clock.fail(port, "its task was cancelled")
    except BdbQuit:  # or the debugger would stop again in every other device
        clock.halt = KeyboardInterrupt()
    except BaseException as error:
        clarify(error)
        if clock.halt is None and port.gate.waiter is None:
            # This device may be ahead of the clock, and the earliest failure is the one to report.
            await port.wait_for_clock()
        clock.fail(port, _describe(error), error)
    await asyncio.sleep(0)  # the clock may be stepping this coroutine, but only its task can end it


def _describe(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception:
        return f"{type(error).__name__}, whose text cannot be shown"


async def _cancel(tasks: list["asyncio.Task[None]"]) -> None:
    """Cancel until all are gone: a program's `finally` may await again."""
    for _ in range(1000):
        tasks = [task for task in tasks if not task.done()]
        if not tasks:
            return
        for task in tasks:
            task.cancel()
        await asyncio.sleep(0)
    # A bare `except:` in a loop survives every cancellation.
    for task in tasks:
        abandon(task)
