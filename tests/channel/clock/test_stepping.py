"""The clock steps each device's coroutine, and a program cannot tell."""

import asyncio
import bdb
import inspect
import sys
from contextvars import ContextVar

import networkx as nx
import pytest

from radionet.channel import SimulationError, simulate, simulate_blocking
from radionet.channel.clock import stepping
from support.graphs import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::radionet.channel.MistakeWarning")
GRAPH = nx.cycle_graph(5)
colour = ContextVar("colour", default="none")


@pytest.fixture(autouse=True, params=["stepped", "plain"])
def gates(request, monkeypatch):
    if request.param == "plain":
        monkeypatch.setattr("radionet.channel.clock.clock.kind_of_gate", lambda: stepping.Gate)


def chatter(wrap=lambda action: action):
    async def program(device):
        heard = []
        for _ in range(12):
            sends = device.rng.random() < 0.4
            heard.append(await wrap(device.transmit(device.id) if sends else device.listen()))
        return heard

    return program


async def test_the_quick_way_is_taken_only_where_asyncio_has_the_names(monkeypatch):
    own = asyncio.current_task()
    assert stepping.kind_of_gate() is stepping.SteppedGate
    monkeypatch.setattr(asyncio.tasks, "_current_tasks", {}, raising=False)
    monkeypatch.setattr(stepping._Swapping, "__setitem__", None)
    assert stepping.kind_of_gate() is stepping.Gate
    monkeypatch.undo()
    assert asyncio.current_task() is own


def test_no_other_file_uses_asyncios_private_names():
    files = (path for top in ("devices", "channel") for path in (ROOT / top).rglob("*.py"))
    private = ("asyncio.tasks", "_asyncio_", "_log_destroy")
    found = {path.name for path in files if any(p in path.read_text("utf-8") for p in private)}
    assert found == {"stepping.py"}


async def test_every_action_is_a_coroutine():
    async def program(device):
        actions = [device.listen(), device.transmit(), device.exchange(), device.window(1)]
        actions += [device.sleep(), device.sleep_until(9)]
        for action in actions:
            action.close()
        return all(map(inspect.iscoroutine, actions))

    assert all((await simulate(GRAPH, program, model="local")).outputs.values())


async def test_the_task_and_the_context_are_the_devices_own():
    async def program(device):
        inherited, task = colour.get(), asyncio.current_task()
        colour.set(device.id)
        for wait in (device.listen, lambda: asyncio.sleep(0), device.listen, device.listen):
            await wait()
            assert (asyncio.current_task(), colour.get()) == (task, device.id)
        return inherited, task

    colour.set("red")
    own, result = asyncio.current_task(), await simulate(GRAPH, program)
    assert {inherited for inherited, _ in result.outputs.values()} == {"red"}
    assert len({own, *(task for _, task in result.outputs.values())}) == 6
    assert (colour.get(), asyncio.current_task()) == ("red", own)


async def after_a_turn(action):
    await asyncio.sleep(0)
    return await action


async def after_a_thread(action):
    assert await asyncio.to_thread(abs, -1) == 1
    return await action


async def after_an_error(action):
    with pytest.raises(ZeroDivisionError):
        await asyncio.to_thread(divmod, 1, 0)
    return await action


async def after_a_timeout(action):
    with pytest.raises(TimeoutError):
        async with asyncio.timeout(0):
            await asyncio.Event().wait()
    return await action


async def in_a_group(action):
    async with asyncio.TaskGroup() as group:
        task = group.create_task(action)
    return task.result()


WRAPS = [after_a_turn, after_a_thread, after_an_error, after_a_timeout, in_a_group]
WRAPS += [asyncio.ensure_future, lambda action: asyncio.wait_for(action, 60)]


@pytest.mark.parametrize("wrap", WRAPS)
async def test_other_awaits_and_tasks_around_each_action_change_nothing(wrap):
    assert await simulate(GRAPH, chatter(wrap)) == await simulate(GRAPH, chatter())
    assert len(asyncio.all_tasks()) == 1


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs eager tasks")
async def test_eager_tasks_change_nothing():
    expected = await simulate(GRAPH, chatter())
    asyncio.get_running_loop().set_task_factory(asyncio.eager_task_factory)
    assert await simulate(GRAPH, chatter(in_a_group)) == expected


def test_uvloop_changes_nothing():
    uvloop = pytest.importorskip("uvloop")
    expected = simulate_blocking(GRAPH, chatter())
    for program in (chatter(), *map(chatter, WRAPS)):
        assert uvloop.run(simulate(GRAPH, program)) == expected


async def test_runs_that_share_a_loop_take_turns(monkeypatch):
    monkeypatch.setattr("radionet.channel.clock.clock._SLICE_SECONDS", 0.0002)
    programs = [chatter(), chatter(after_a_turn), chatter(in_a_group)]
    together = await asyncio.gather(*(simulate(GRAPH, program) for program in programs))
    assert together == [await simulate(GRAPH, chatter())] * 3


async def under_a_timeout(device):
    async with asyncio.timeout(0.01):
        while True:
            await device.listen()


class Alien:
    def __await__(self):
        yield "of another framework"


@pytest.mark.parametrize(
    ("misdeed", "reason"),
    [(under_a_timeout, "use no asyncio timeouts"), (lambda device: Alien(), "another")],
)
async def test_an_await_that_cannot_work_ends_the_run(misdeed, reason):
    async def program(device):
        await device.listen()
        await misdeed(device)

    with pytest.raises(SimulationError, match=reason):
        await simulate(GRAPH, program)
    assert len(asyncio.all_tasks()) == 1


async def test_an_action_in_a_task_beside_the_devices_own_ends_the_run():
    async def program(device):
        task = asyncio.create_task(device.window(9, listen=True))
        while not task.done():
            await device.listen()

    with pytest.raises(SimulationError, match="one thing at a time"):
        await simulate(GRAPH, program)


@pytest.mark.skipif(sys.gettrace() is not None, reason="a debugger or coverage is tracing")
def test_a_debugger_stops_in_the_devices_line_and_steps_over_an_action():
    stops = []

    class Debugger(bdb.Bdb):
        def user_line(self, frame):
            stops.append((frame.f_code.co_name, frame.f_locals["device"].round))
            self.set_next(frame) if frame.f_locals["device"].round == 1 else self.set_continue()

    async def program(device):
        await device.listen()
        if device.input:
            Debugger().set_trace()
            await device.listen()
            await device.listen()

    simulate_blocking(GRAPH, program, inputs={0: True})
    assert set(stops) == {("program", 1), ("program", 2)}
