"""Runs of a set length, records, batteries and reboots."""

import asyncio
from contextvars import ContextVar

import networkx as nx
import pytest

from radionet.channel import Faults, MistakeWarning, Record, SimulationError, simulate
from radionet.channel.clock import stepping
from support.running import Events

PAIR = nx.path_graph("ab")
memory = ContextVar("memory", default="blank")


@pytest.fixture(params=["fast", "literal", "plain gates"])
def medium(request, monkeypatch):
    if request.param == "plain gates":
        monkeypatch.setattr("radionet.channel.clock.clock.kind_of_gate", lambda: stepping.Gate)
    return "literal" if request.param == "literal" else "fast"


async def test_a_duration_cuts_a_window_and_leaves_the_running_unfinished(medium):
    async def program(device):
        await device.window(device.input, transmit={2: "x", 9: "y"}, listen=True)
        return "done"

    result = await simulate(PAIR, program, inputs={"a": 10, "b": 11}, duration=10, medium=medium)
    assert (result.outputs, result.unfinished, result.deaths) == ({"a": "done"}, ["b"], {})
    assert (result.rounds, result.energy) == (10, {"a": 10, "b": 10})
    result = await simulate(PAIR, program, inputs={"a": 10, "b": 11}, duration=99, medium=medium)
    assert (result.rounds, result.unfinished) == (11, [])
    assert len(asyncio.all_tasks()) == 1


async def test_a_lower_limit_on_rounds_still_fails_the_run(medium):
    with pytest.raises(SimulationError, match="limit of 50"):
        await simulate(PAIR, lambda d: d.sleep(10**9), duration=99, max_rounds=50, medium=medium)


async def test_records_outlive_their_device_and_come_by_round_and_id(medium):
    async def program(device):
        try:
            while True:
                device.record("left", device.battery)
                device.record("tick")
                await device.transmit(None)
        finally:
            device.record("from the grave")

    faults = Faults(battery={"a": 1, "b": 2}, wakes={"b": 1})
    result = await simulate(PAIR, program, faults=faults, medium=medium)
    tied = sorted([("a", 1, 0), ("b", 1, 2)], key=lambda record: result.ids[record[0]])
    assert result.records["left"] == [Record("a", 0, 1), *tied, ("b", 2, 1), ("b", 3, 0)]
    assert list(result.records) == ["left", "tick"]
    assert {record.value for record in result.records["tick"]} == {1}


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "3", None, 1j, 10**400, (1,)])
async def test_a_record_must_be_a_finite_number(value):
    async def program(device):
        device.record("x", value)

    with pytest.raises(SimulationError, match=r"the record 'x' is .*give a finite number"):
        await simulate(PAIR, program)


async def test_too_many_records_end_the_run(monkeypatch):
    async def program(device):
        while True:
            device.record("x")
            await device.sleep(1)

    monkeypatch.setattr("radionet.channel.clock.accounts.MAX_RECORDS", 1000)
    with pytest.raises(SimulationError, match="over 1,000 records"):
        await simulate(PAIR, program)


async def test_a_loop_with_no_await_is_stopped_at_the_limit_of_records(monkeypatch):
    reached = []

    async def program(device):
        for number in range(5000):
            reached.append(number)
            device.record("x")

    monkeypatch.setattr("radionet.channel.clock.accounts.MAX_RECORDS", 1000)
    with pytest.raises(SimulationError, match="over 1,000 records"):
        await simulate(PAIR, program)
    assert max(reached) == 1000


async def test_a_run_that_passes_its_limit_is_told_of_durations():
    with pytest.raises(SimulationError, match=r"limit of 5 rounds: .*--duration"):
        await simulate(PAIR, lambda device: device.sleep(9), max_rounds=5)


async def test_a_reboot_keeps_id_input_energy_and_battery_and_nothing_else(medium):
    lives = []

    async def program(device):
        kept = device.id, device.input, device.energy, device.battery
        lives.append((kept, device.round, memory.get(), device.rng.random()))
        memory.set("written")
        with device.phase("work"):
            await device.window(20, listen=True)
        return device.round

    graph, log = nx.empty_graph("a"), Events()
    faults = Faults(outages={"a": [(12, 15), (5, 7), (6, 9), (90, 99)]}, battery=100)
    result = await simulate(graph, program, inputs={"a": 7}, faults=faults, medium=medium, log=log)
    first = result.ids["a"], 7
    assert [life[0] for life in lives] == [(*first, 0, 100), (*first, 5, 95), (*first, 8, 92)]
    assert {life[1:3] for life in lives} == {(0, "blank")}
    assert len({life[3] for life in lives}) == 3
    assert (result.outputs, result.rounds, result.deaths) == ({"a": 20}, 35, {})
    assert result.outages == {"a": [(5, 9), (12, 15)]}
    assert [(p.name, p.rounds) for p in result.phases.values()] == [("work", 28)]
    rounds = [[row["round"] for row in log.named(event)] for event in ("off", "rebooted")]
    assert rounds == [[5, 12], [9, 15]]
    await simulate(graph, program)
    assert lives[3][3] == lives[0][3]


@pytest.mark.parametrize("wrap", [lambda action: action, asyncio.ensure_future])
async def test_what_a_program_does_after_its_power_is_cut_reaches_nobody(medium, wrap):
    async def program(device):
        if not device.input:
            return (await device.window(40, listen=True)).count()
        try:
            await wrap(device.sleep(10))
        except asyncio.CancelledError:
            device.record("ghost")
            device.log.info("ghost")
            with device.phase("ghost"):
                await device.transmit("ghost")
        return "awake"

    log, faults = Events(), Faults(outages={"a": [(3, 4), (8, 8)]})
    result = await simulate(PAIR, program, inputs={"a": 1}, faults=faults, medium=medium, log=log)
    assert (result.outputs, result.records, log.named("ghost")) == ({"a": "awake", "b": 0}, {}, [])
    assert len(asyncio.all_tasks()) == 1


async def test_a_crash_before_the_start_gets_a_note_that_names_outages():
    with pytest.warns(MistakeWarning, match="'a' crashes in round 10 .* never runs.*outages"):
        await simulate(
            PAIR, lambda d: d.listen(), faults=Faults(crashes={"a": 10}, wakes={"a": 20})
        )


@pytest.mark.parametrize(
    ("faults", "options", "cause"),
    [
        ({"outages": {"a": [(9, 3)]}}, {}, "outage of 'a' ends in round 3, before it starts in 9"),
        ({"outages": {"a": (3, 9)}}, {}, "give a list of"),
        ({"outages": {"a": [(3, None)]}}, {}, "whole rounds"),
        ({"outages": {"z": [(3, 9)]}}, {}, "'z', which is not a node"),
        ({"outages": {"a": [(3, 9)]}, "jammers": ["a"]}, {}, "the jammer 'a' has an outage"),
        ({"battery": {"z": 3}}, {}, "'z', which is not a node"),
        ({"battery": {"a": -1}}, {}, "0 or more"),
        ({"contacts": {("a", "b"): [(9, 3)]}}, {}, "before it starts"),
        ({"contacts": {("a", "z"): [(3, 9)]}}, {}, "the graph does not have"),
        ({"contacts": {("a", "b"): [(3, 9)]}}, {"model": "sinr"}, "stand still"),
        ({}, {"duration": -1}, "0 or more"),
        ({}, {"duration": 2.5}, "whole number"),
    ],
)
async def test_bad_input_is_refused(faults, options, cause):
    with pytest.raises(ValueError, match=cause):
        await simulate(PAIR, lambda device: device.listen(), faults=Faults(**faults), **options)
