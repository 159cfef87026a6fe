import asyncio
import gc
import os
import signal
import subprocess
import sys
import tracemalloc
import weakref

import networkx as nx
import pytest
import structlog

from radionet.channel import Faults, SimulationError, simulate, simulate_blocking
from radionet.devices import SILENCE, Mask, Message

PAIR = nx.Graph([("a", "b")])


async def speak_or_listen(device):
    if device.input == "speaker":
        await device.transmit(device.id)
        return None
    feedback = await device.listen()
    await device.sleep(1000)
    return feedback.payload if isinstance(feedback, Message) else None


async def chatter(device):
    heard = []
    for _ in range(30):
        if device.rng.random() < 0.3:
            await device.transmit(device.id)
        else:
            heard.append(await device.listen())
    return heard


async def test_a_listener_hears_its_only_transmitting_neighbour():
    result = await simulate(PAIR, speak_or_listen, inputs={"a": "speaker"})
    assert result.outputs == {"a": None, "b": result.ids["a"]}
    assert (result.energy, result.rounds) == ({"a": 1, "b": 1}, 1001)


async def test_each_device_is_a_task_of_its_own_beside_the_clock():
    async def program(device):
        await device.listen()
        return asyncio.current_task(), len(asyncio.all_tasks())

    result = await simulate(nx.path_graph(5), program)
    assert len({task for task, _ in result.outputs.values()}) == 5
    assert max(count for _, count in result.outputs.values()) == 5 + 2  # the clock, and this test


async def test_the_clock_jumps_over_sleep_and_long_windows():
    async def program(device):
        await device.sleep(10**15)
        if device.input:
            return await device.window(10**12, transmit={10**11: "far"})
        return await device.window(10**12, listen=True, until_message=True)

    result = await simulate(PAIR, program, inputs={"a": True})
    assert result.outputs["b"].messages == {10**11: Message("far")}
    assert result.energy == {"a": 1, "b": 10**11 + 1}
    assert result.rounds == 10**15 + 10**12


async def test_energy_and_rounds_are_booked_by_phase():
    async def program(device):
        await device.listen()
        for _ in range(2):
            with device.phase("outer"):
                await device.window(10, listen=[1, 2, 3])
                with device.phase("inner"):
                    await device.window(5, transmit={0: "x"} if device.input else {})

    result = await simulate(PAIR, program, inputs={"a": True})
    assert [(p.name, p.rounds, p.energy) for p in result.phases.values()] == [
        ("main", 1, {"a": 1, "b": 1}),
        ("outer", 20, {"a": 6, "b": 6}),
        ("outer/inner", 10, {"a": 2, "b": 0}),
    ]


async def test_a_run_depends_on_the_seed_and_not_on_how_the_graph_was_built():
    graph = nx.petersen_graph()
    backwards = nx.Graph(list(graph.edges)[::-1])
    first = await simulate(graph, chatter, seed=5)
    assert first == await simulate(backwards, chatter, seed=5)
    assert first.outputs != (await simulate(graph, chatter, seed=6)).outputs


@pytest.mark.slow
def test_a_run_does_not_depend_on_the_hash_seed():
    script = """
import networkx as nx
from radionet.channel import simulate_blocking
async def program(device): return device.id, device.rng.random()
nodes = {frozenset("abc"), "d", ("e", frozenset("fg"))}
print(sorted(simulate_blocking(nx.complete_graph(nodes), program).outputs.values()))
"""
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": hash_seed}
        )
        for hash_seed in "123"
    }
    assert len(printed) == 1


async def test_ids_are_distinct_short_and_unordered():
    ids = list((await simulate(nx.path_graph(2000), speak_or_listen)).ids.values())
    assert len(set(ids)) == 2000
    assert max(ids).bit_length() <= 33
    assert 900 < sum(map(int.__lt__, ids, ids[1:])) < 1100


async def test_devices_can_be_told_upper_bounds():
    async def program(device):
        return device.n, device.max_degree

    assert (await simulate(PAIR, program, n=9, max_degree=4)).outputs["a"] == (9, 4)
    with pytest.raises(ValueError, match="no upper bound"):
        await simulate(PAIR, program, n=1)


async def test_simulations_can_share_a_loop():
    graph = nx.cycle_graph(6)
    alone = [await simulate(graph, chatter, seed=seed) for seed in range(3)]
    assert await asyncio.gather(*(simulate(graph, chatter, seed=s) for s in range(3))) == alone


@pytest.mark.filterwarnings("ignore::radionet.channel.MistakeWarning")
async def test_a_foreign_await_that_ends_changes_nothing():
    async def program(device):
        await asyncio.sleep(0.01 if device.input else 0)
        return await asyncio.wait_for(speak_or_listen(device), 60)

    result = await simulate(PAIR, program, inputs={"a": "speaker"})
    assert result.outputs["b"] == result.ids["a"]


async def raises(device):
    raise KeyError("oops")


async def exits(device):
    sys.exit(3)


async def waits_for_ever(device):
    await asyncio.Event().wait()


async def spins_for_ever(device):
    while True:
        await asyncio.sleep(0)


async def acts_twice_at_once(device):
    await asyncio.gather(device.listen(), device.listen())


@pytest.mark.parametrize(
    ("misdeed", "reason"),
    [
        (raises, "KeyError: 'oops'"),
        (exits, "SystemExit"),
        (waits_for_ever, "not the radio"),
        (spins_for_ever, "not the radio"),
        (acts_twice_at_once, "one thing at a time"),
        (lambda device: device.transmit([1]), "immutable"),
        (lambda device: device.window(3, transmit={0: (1, {2})}), "immutable"),
        (lambda device: device.window(3, transmit={3: 1}), "outside the window"),
        (lambda device: device.window(3, listen=Mask(8)), "outside the window"),
        (lambda device: device.window(3, transmit={1: 1}, listen=[1]), "transmits and listens"),
        (lambda device: device.window(3, transmit=[(1, 1), ([1], 2)]), "transmits twice"),
        (lambda device: device.sleep(-1), "0 or more"),
        (lambda device: device.sleep(0.5), "integer"),
        (lambda device: device.sleep_until(2), "round 7 already"),
    ],
)
@pytest.mark.filterwarnings("ignore::radionet.channel.MistakeWarning")
async def test_a_misdeed_ends_the_run_with_device_and_round_and_leaves_no_task(misdeed, reason):
    async def program(device):
        await device.window(7, listen=True)
        with device.phase("trouble"):
            if device.input:
                await misdeed(device)
            while True:
                await device.listen()

    before = asyncio.all_tasks()
    with pytest.raises(SimulationError, match=reason) as caught:
        await simulate(PAIR, program, inputs={"b": True}, seed=4, patience=0.05)
    error = caught.value
    assert (error.node, error.phase, error.seed) == ("b", "trouble", 4)
    assert error.round == (9 if misdeed is acts_twice_at_once else 7)
    assert f"device 'b' (ID {error.device}), round {error.round}" in str(error)
    assert asyncio.all_tasks() == before


async def test_the_earliest_failure_is_reported_although_devices_run_ahead():
    async def program(device):
        await device.sleep(device.input)
        raise ValueError

    with pytest.raises(SimulationError) as caught:
        await simulate(PAIR, program, inputs={"a": 500, "b": 20})
    assert (caught.value.node, caught.value.round) == ("b", 20)


@pytest.mark.parametrize("action", ["listen", "sleep", "transmit"])
async def test_the_round_limit_stops_every_kind_of_action(action):
    async def program(device):
        for _ in range(device.input):
            await (device.transmit(0) if action == "transmit" else getattr(device, action)())

    assert (await simulate(PAIR, program, inputs={"a": 50, "b": 0}, max_rounds=50)).rounds == 50
    for rounds in (51, 10**12):
        with pytest.raises(SimulationError, match=r"device 'a'.*round 50.*limit of 50"):
            await simulate(PAIR, program, inputs={"a": rounds, "b": 0}, max_rounds=50)
    assert len(asyncio.all_tasks()) == 1


async def test_cancelling_a_run_leaves_no_task_even_if_programs_clean_up():
    async def program(device):
        try:
            while True:
                await device.transmit(1)
        finally:
            await device.listen()

    with pytest.raises(TimeoutError):
        await asyncio.wait_for(simulate(PAIR, program), 0.1)
    assert len(asyncio.all_tasks()) == 1


def test_ctrl_c_ends_the_run_and_says_where():
    ended = []

    async def program(device):
        try:
            await device.window(5, listen=True)
            if device.input:
                signal.raise_signal(signal.SIGINT)
            while True:
                await device.sleep(1)
        finally:
            ended.append(device.id)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            simulate_blocking(PAIR, program, inputs={"a": True})
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(ended) == 2
    assert "round" in caught.value.__notes__[0]


async def test_the_blocking_form_inside_a_loop_names_the_cure():
    with pytest.raises(RuntimeError, match="await simulate"):
        simulate_blocking(PAIR, chatter)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (nx.Graph(), {}, "no nodes"),
        (nx.DiGraph([(0, 1)]), {}, "to_undirected"),
        (PAIR, {"model": "radio"}, "use no-cd, cd, "),
        (PAIR, {"inputs": {"c": 1}}, "'c', which is not a node"),
        (PAIR, {"faults": Faults(crashes={"c": 1})}, "'c', which is not a node"),
    ],
)
async def test_bad_arguments_name_the_cure(graph, options, message):
    with pytest.raises(ValueError, match=message):
        await simulate(graph, chatter, **options)


async def test_loops_and_repeated_edges_change_nothing():
    graph = nx.MultiGraph([("a", "b"), ("a", "b"), ("b", "b")])
    assert await simulate(graph, chatter) == await simulate(PAIR, chatter)


async def test_log_events_say_where_and_when_and_a_device_cannot_forge_that():
    async def program(device):
        with device.phase("wait"):
            await device.sleep(3)
            device.log.bind(colour="red").info("woke", round=99)

    with structlog.testing.capture_logs() as events:
        result = await simulate(PAIR, program, log=structlog.get_logger())
    where = {"node": "a", "device": result.ids["a"], "round": 3, "phase": "wait"}
    assert where | {"event": "woke", "colour": "red", "round_": 99, "log_level": "info"} in events


@pytest.mark.slow
async def test_unheard_transmissions_do_not_pile_up():
    async def program(device):
        for _ in range(15_000):
            await device.transmit(1)
            await device.window(2, transmit={1: 1})
            if device.input:
                assert await device.listen() in (SILENCE, Message(1))

    tracemalloc.start()
    await simulate(nx.path_graph(3), program, inputs={0: True})
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 500_000


async def test_loss_drops_its_share_of_receptions():
    async def program(device):
        if device.input:
            return await device.window(10_000, transmit=[(range(10_000), "x")])
        return await device.window(10_000, listen=True)

    result = await simulate(PAIR, program, inputs={"a": True}, faults=Faults(loss=0.25))
    assert abs(result.outputs["b"].count() - 7500) < 4 * (10_000 * 0.25 * 0.75) ** 0.5


async def test_cyclic_garbage_is_collected_while_the_run_goes_on():
    class Knot:
        def __init__(self):
            self.itself = self

    async def program(device):
        knot = weakref.ref(Knot())
        while knot() is not None:
            await device.listen()
        return gc.isenabled()

    result = await simulate(nx.path_graph(1), program, max_rounds=10**8)
    assert (result.outputs[0], gc.isenabled()) == (False, True)
