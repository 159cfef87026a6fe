import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.devices import COLLISION, SILENCE, Message
from radionet.protocols import all_sr
from radionet.scenarios.testing import assert_energy, assert_indistinguishable, drive, for_seeds


async def relay(device):
    with device.phase("wait"):
        heard = await device.window(10, transmit={1: "ping"}, listen=True, until_message=True)
    if heard:
        await device.transmit(heard.first.payload)
    return heard.collisions


@pytest.mark.parametrize(
    "script", [[COLLISION, SILENCE, Message(7)], {0: COLLISION, 3: Message(7)}]
)
async def test_a_script_drives_one_device(script):
    transcript = await drive(relay, script)
    assert transcript.sent == {1: "ping", 10: 7}
    assert transcript.heard == {0: COLLISION, 2: SILENCE, 3: Message(7)}
    assert (transcript.output, transcript.energy, transcript.rounds) == ((0,), 5, 11)


async def test_a_script_that_never_satisfies_the_device_ends():
    async def patient(device):
        while await device.listen() is SILENCE:
            pass

    with pytest.raises(AssertionError, match="still going"):
        await drive(patient, max_actions=100)
    with pytest.raises(TypeError, match="Message"):
        await drive(patient, ["bare payload"])


async def test_an_energy_bound_names_the_device_that_breaks_it():
    result = await simulate(nx.path_graph(["a", "b"]), relay)
    assert_energy(result, 10, phase="wait")
    with pytest.raises(AssertionError, match="'a' was awake for 10 rounds, more than 9"):
        assert_energy(result, 9)
    with pytest.raises(AssertionError, match="no phase 'wiat'"):
        assert_energy(result, 10, phase="wiat")


async def test_only_a_device_near_the_difference_tells_two_graphs_apart():
    def program(device):
        return all_sr(device, device.id)

    short, long = nx.path_graph(4), nx.path_graph(6)
    await assert_indistinguishable(short, long, program, 2)
    with pytest.raises(AssertionError, match=r"device 3 tells the graphs apart.*in round \d+"):
        await assert_indistinguishable(short, long, program, 3)


async def test_the_seed_that_fails_is_named():
    async def check(seed):
        assert seed != 13
        return seed

    assert await for_seeds(check, 3) == [1, 2, 3]
    with pytest.raises(AssertionError, match="seed 13 failed"):
        await for_seeds(check)
