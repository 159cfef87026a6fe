"""Each device's task: one run of the program, from a start or a reboot to its end."""

import asyncio
import inspect
from bdb import BdbQuit
from collections.abc import Callable, Hashable, Iterable
from contextvars import copy_context
from typing import Any

from ...devices.device import Device, Program
from ..mistakes.finding import clarify
from .interrupts import note_place
from .station import Station
from .stepping import Gate, abandon


class Lives:
    """Starts the program on stations. `make` gives a station's device for its n-th reboot."""

    def __init__(self, program: Program[Any], make: Callable[[Station, int], Device]) -> None:
        self.outputs: dict[Hashable, Any] = {}
        self._program, self._make = program, make
        self._tasks: dict[Station, asyncio.Task[None]] = {}
        self._ending: list[asyncio.Task[None]] = []  # of the lives that an outage cut short
        self._reboots: dict[Station, int] = {}
        self._begin = self.begin  # bound once for all

    def begin_all(self, stations: Iterable[Station]) -> None:
        self._context = copy_context()  # each life starts from a copy of this
        for station in stations:
            self.begin(station)

    def begin(self, station: Station) -> None:
        if (last := self._tasks.get(station)) is not None:
            self._reboots[station] = self._reboots.get(station, 0) + 1
            last.cancel()
            last.add_done_callback(self._ending.remove)
            self._ending.append(last)
        station.gate, station.reboot = station.clock.kind_of_gate(station), self._begin
        station.clock.away.append(station.gate)
        life, station.gate.context = self.live(station, station.gate), self._context.copy()
        self._tasks[station] = asyncio.create_task(life, context=station.gate.context)

    async def live(self, station: Station, gate: Gate) -> None:
        clock, reboots = station.clock, self._reboots.get(station, 0)
        try:
            station.pause = gate.pause()
            station.device = device = self._make(station, reboots)
            if clock.is_interrupted:
                return
            if cause := station.power_on():
                await station.stop(cause)
            if reboots:
                await station.wait_for_clock()
                station.log.info("rebooted")
            running = self._program(device)
            if not inspect.isawaitable(running):
                raise TypeError("the program is not async: write `async def program(device)`")
            output = await running
            if inspect.iscoroutine(output):
                output.close()
                raise TypeError("the program returned a coroutine: write `return await ...`")
            if not gate.done and station.round > clock.limit:
                await station.wait_for_clock()
            if not gate.done and clock.halt is None:
                self.outputs[station.node] = output
                station.close()
        except (KeyboardInterrupt, MemoryError) as error:  # neither is the program's fault
            note_place(error, station.node, station.round)
            clock.halt = error
        except asyncio.CancelledError:
            gate.fail("its task was cancelled")
        except BdbQuit:  # or the debugger would stop again in every other device
            clock.halt = KeyboardInterrupt()
        except BaseException as error:
            clarify(error)
            if clock.halt is None and gate.waiter is None and not gate.done:
                # This device may be ahead of the clock, and the earliest failure is to be reported.
                await station.wait_for_clock()
            gate.fail(_describe(error), error)
        await asyncio.sleep(0)  # the clock may be stepping this, and only its task can end it

    async def end(self, *others: "asyncio.Task[None]") -> None:
        """Cancel until all are gone: a program's `finally` may await again."""
        tasks = [*self._tasks.values(), *self._ending, *others]
        for _ in range(1000):
            tasks = [task for task in tasks if not task.done()]
            for task in tasks:
                task.cancel()
            if tasks:
                await asyncio.sleep(0)
            else:
                break
        for task in tasks:  # A bare `except:` in a loop survives every cancellation.
            abandon(task)
        self._tasks.clear()


def _describe(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}"
    except Exception:
        return f"{type(error).__name__}, whose text cannot be shown"
