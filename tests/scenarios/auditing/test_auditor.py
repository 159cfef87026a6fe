"""Cheats of different kinds are caught, and their honest twins pass."""

import random
import time
from functools import partial

import networkx as nx
import pytest

from radionet.channel import Faults
from radionet.protocols import all_sr
from radionet.scenarios.auditing import auditor
from radionet.scenarios.testing import AuditError, audit

GRAPH = nx.star_graph(3)
NAMES = {node: node for node in GRAPH}
BOARD = set()


async def ids_by_a_global(device):
    BOARD.add(device.id)
    await device.listen()
    return len(BOARD)


async def ids_by_radio(device):
    return len(await all_sr(device, device.id))


class SharedTurns:
    taken = 0

    async def __call__(self, device):
        SharedTurns.taken += 1
        await device.sleep(3 + SharedTurns.taken)
        await device.transmit("mine")


class OwnTurns:
    async def __call__(self, device):
        await device.sleep(3 + device.id % 4)
        await device.transmit("mine")


async def degree_from_the_graph(device, graph):
    return graph.degree[device.input]


async def degree_from_the_module(device):
    return GRAPH.degree[device.input]


async def degree_by_radio(device):
    return len(await all_sr(device, True)) - 1


async def global_coins(device):
    await device.window(200, transmit=[(random.sample(range(200), 20), "x")], listen=True)


async def own_coins(device):
    await device.window(200, transmit=[(device.rng.sample(range(200), 20), "x")], listen=True)


async def wall_clock(device):
    await device.transmit(time.time_ns())


async def own_clock(device):
    await device.transmit((device.round, float("nan")))


def closure(shared):
    common = []

    async def program(device):
        mine = common if shared else []
        mine.append(device.id)
        await device.listen()
        await device.transmit(len(mine))

    return program


TWINS = {
    "a shared global": (ids_by_a_global, ids_by_radio),
    "class state": (SharedTurns(), OwnTurns()),
    "a captured graph": (partial(degree_from_the_graph, graph=GRAPH), degree_by_radio),
    "a graph in the module": (degree_from_the_module, degree_by_radio),
    "the global random": (global_coins, own_coins),
    "the clock": (wall_clock, own_clock),
    "a closure": (closure(shared=True), closure(shared=False)),
}


@pytest.mark.parametrize(
    "kind", [pytest.param(k, marks=[pytest.mark.slow] * (k != "a closure")) for k in TWINS]
)
@pytest.mark.filterwarnings("ignore::radionet.channel.MistakeWarning")
async def test_a_cheat_is_caught_and_its_twin_passes(kind):
    cheat, honest = TWINS[kind]
    with pytest.raises(AuditError, match="in the run it"):
        await audit(GRAPH, cheat, inputs=NAMES)
    passed = await audit(GRAPH, honest, inputs=NAMES)
    assert (passed.devices, passed.sampled) == (list(GRAPH), False)


@pytest.mark.filterwarnings("ignore::radionet.channel.MistakeWarning")
async def test_the_earliest_divergence_is_reported_to_the_round():
    async def program(device):
        await device.window(50, transmit={device.input: random.random()}, listen=True)

    with pytest.raises(AuditError) as caught:
        await audit(GRAPH, program, inputs={0: 40, 1: 30, 2: 17, 3: 20}, seed=6)
    assert (caught.value.node, caught.value.round, caught.value.seed) == (2, 17, 6)


async def test_an_input_that_devices_share_is_caught():
    async def program(device):
        device.input.append(device.id)
        return len(device.input)

    shared = []
    with pytest.raises(AuditError):
        await audit(GRAPH, program, inputs=dict.fromkeys(GRAPH, shared))


async def test_a_device_that_waits_for_another_is_stopped(monkeypatch):
    arrived = []

    async def program(device):
        arrived.append(device.id)
        await device.listen()
        while len(arrived) < device.n:
            pass

    monkeypatch.setattr(auditor, "_SPARE_SECONDS", 0.2)
    with pytest.raises(AuditError, match="never ended"):
        await audit(GRAPH, program)


@pytest.mark.parametrize(
    "faults", [Faults(loss=0.3), Faults(battery=20), Faults(crashes={0: 9}, jammers=[1])]
)
@pytest.mark.slow
async def test_faults_are_no_divergence(faults):
    assert len((await audit(GRAPH, ids_by_radio, faults=faults, model="cd")).devices) == 4


@pytest.mark.slow
async def test_a_sample_is_seeded_and_holds_the_busiest_device():
    graph = nx.star_graph(50)
    first, again, other = [await audit(graph, own_clock, sample=4, seed=s) for s in (1, 1, 2)]
    assert first.sampled
    assert first.devices == again.devices != other.devices
    assert 0 in first.devices


booted = []


async def living(device, peeks=False):
    booted.append(device.id)
    while True:
        device.record("seen", len(booted) if peeks else device.battery + device.rng.random())
        await (device.transmit(device.energy) if device.rng.random() < 0.3 else device.listen())
        await device.sleep(device.energy % 3)


async def test_the_audit_follows_reboots_batteries_and_records():
    faults = Faults(battery=30, outages={0: [(5, 9), (20, 20)]}, contacts={(0, 1): [(3, 30)]})
    options = {"faults": faults, "duration": 50}
    assert (await audit(nx.path_graph(2), living, **options)).result.unfinished
    with pytest.raises(AuditError, match="recorded 'seen'"):
        await audit(nx.path_graph(2), partial(living, peeks=True), **options)
