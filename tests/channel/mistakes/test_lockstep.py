import inspect
import pickle
import re

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Faults, MistakeWarning, SimulationError, simulate
from radionet.channel.mistakes import lockstep
from radionet.protocols import divergecast, flood, lean_labeling, max_sr, sr
from radionet.scenarios import Scenario, run
from radionet.scenarios.testing import audit, hunt

PAIR, FIRST = nx.path_graph(2), {0: True}


def line_of(function, text):
    lines, start = inspect.getsourcelines(function)
    return start + next(place for place, line in enumerate(lines) if text in line)


async def only_senders_call(device):
    if device.input:
        await sr(device, "hello")
    tree = await lean_labeling(device)
    return await divergecast(device, tree, "news")


async def keys_differ(device):
    return await max_sr(device, 1, max_key=7 if device.input else 255)


async def one_round_late(device):
    if device.input:
        await device.transmit()
    return await sr(device, device.input)


async def leaving_early(device):
    await flood(device, device.input, wait=False)
    return await sr(device, device.input)


async def sleeping_through(device):
    """Each takes a turn of its own, from another line."""
    if device.input:
        return await sr(device, "first")
    await device.sleep(1000)
    return await max_sr(device, 1, max_key=3)


async def from_two_lines(device):
    if device.input:
        return await sr(device, "hello", receive=False)
    return await sr(device)


async def keys_of_one_length(device):
    return await max_sr(device, 1, max_key=200 if device.input else 255)


async def agreeing_on_a_round(device):
    """The other device starts 5 rounds later."""
    await device.sleep(5 if device.input else 0)
    return await sr(device, device.input)


async def two_steps(device):
    await lean_labeling(device)
    await sr(device, device.input)
    await max_sr(device, 1, max_key=3)


async def told(program, graph=PAIR, **options):
    """What is added to the message of a failure at the program's end."""

    async def failing(device):
        await program(device)
        await device.sleep(10**9)
        raise ValueError("the end")

    with pytest.raises(SimulationError) as caught:
        await simulate(graph, failing, inputs=FIRST, **options)
    return caught.value.reason.partition("Two neighbours are out of step: ")[2]


@pytest.mark.parametrize("medium", ["fast", "literal"])
async def test_a_failure_names_both_devices_lines_and_rounds_and_the_cure(medium):
    first, second = (line_of(only_senders_call, text) for text in ("sr(", "lean_labeling("))
    with pytest.raises(SimulationError) as caught:
        await simulate(PAIR, only_senders_call, inputs=FIRST, medium=medium, max_rounds=20)
    assert str(caught.value).endswith(
        f"device 0 called sr in round 0 ({__file__}, line {first}), "
        f"but device 1 called lean_labeling in round 0 ({__file__}, line {second}). "
        "Let every device make the same calls in the same rounds, also if it sends nothing"
    )


@pytest.mark.parametrize(
    ("program", "pattern"),
    [
        (keys_differ, r"max_sr\(max_key=7\) .* max_sr\(max_key=255\) .* the same max_key$"),
        (one_round_late, r"0 called sr in round 1 .* 1 called sr in round 0 .*sleep_until"),
        (leaving_early, "leave out its wait=False$"),
    ],
)
async def test_each_kind_gets_its_cure(program, pattern):
    assert re.search(pattern, await told(program, nx.path_graph(4)))


@pytest.mark.parametrize("program", [sleeping_through, from_two_lines, keys_of_one_length])
async def test_a_right_program_is_not_blamed(program):
    assert not await told(program)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "faults",
    [
        Faults(wakes={1: 5, 2: 900, 3: 5}),
        Faults(crashes={2: 300}),
        Faults(jammers=[1]),
        Faults(outages={1: [(10, 10**6)]}),
        Faults(outages={1: [(10, 20)], 3: [(500, 700)]}),
    ],
    ids=["late", "crash", "jam", "long outage", "reboots"],
)
async def test_a_right_program_is_not_blamed_for_a_fault(faults, seed):
    assert not await told(two_steps, nx.cycle_graph(5), faults=faults, seed=seed)


async def test_a_call_that_an_outage_cuts_short_ends_there():
    async def program(device):
        await sr(device)
        await max_sr(device, 1, max_key=3)

    assert not await told(program, faults=Faults(outages={1: [(3, 100)]}))


@pytest.mark.filterwarnings("error")
async def test_late_devices_may_count_from_their_starts_or_agree_on_a_round():
    late = Faults(wakes={1: 5})
    assert not await told(from_two_lines, faults=late)
    assert not await told(agreeing_on_a_round, faults=late)
    assert "max_key" in await told(keys_differ, faults=late)


async def test_only_neighbours_must_be_in_step():
    async def program(device):
        await (device.sleep(10**6) if device.id == middle else keys_differ(device))

    middle = (await simulate(nx.path_graph(3), from_two_lines)).ids[1]
    assert not await told(program, nx.path_graph(3))


async def test_a_long_run_keeps_only_its_last_calls(monkeypatch):
    async def program(device):
        await one_round_late(device)
        await device.sleep_until(1000)
        for _ in range(5):
            await sr(device)

    assert await told(program)
    monkeypatch.setattr(lockstep, "_CALLS_KEPT", 8)
    assert not await told(program)


@pytest.mark.filterwarnings("error")
def test_a_wrong_answer_gets_it_too_and_a_plain_run_that_passes_does_not():
    def check(graph, result, fails=True):
        assert not fails

    wrong = run(Scenario(keys_differ, check=check), PAIR, inputs=FIRST)
    assert wrong.failure.message.count("out of step") == 1
    assert not run(Scenario(keys_differ, check=check), PAIR, inputs=FIRST, fails=False).notes
    failed = run(only_senders_call, PAIR, inputs=FIRST, max_rounds=20)
    assert failed.failure.message.count("out of step") == 1


async def test_a_hunt_warns_once_and_says_on_which_graph():
    scenario = Scenario(keys_differ, inputs=lambda graph, rng: FIRST, check=lambda *_: None)
    with pytest.warns(MistakeWarning, match="out of step") as warned:
        tried = await hunt(scenario, up_to=3, runs=10)
    assert len(warned) == 1 and "'edges:0-1'" in tried.notes[1]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
async def test_an_audit_warns_but_not_of_devices_that_agreed_on_a_round():
    await audit(PAIR, agreeing_on_a_round, inputs=FIRST, faults=Faults(wakes={1: 5}))
    with pytest.warns(MistakeWarning, match="out of step"):
        await audit(PAIR, keys_differ, inputs=FIRST)
    with pytest.warns(MistakeWarning, match="out of step"):
        result = run(keys_differ, PAIR, inputs=FIRST, audit=True)
    assert result.audit.passed and "same max_key" in result.notes[0]


def test_a_public_program_is_still_an_async_function_that_pickles():
    assert inspect.iscoroutinefunction(sr) and "max_senders" in inspect.signature(sr).parameters
    assert pickle.loads(pickle.dumps(protocols.sr)) is sr
