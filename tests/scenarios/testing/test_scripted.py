import pytest

from radionet.devices import COLLISION, SILENCE, Message
from radionet.scenarios.testing import drive
from support.programs import relay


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


async def test_a_scripted_device_has_a_duration_a_battery_and_outages():
    async def program(device):
        while True:
            device.record("left", device.battery)
            await device.window(4, transmit={0: device.round}, listen=[1])

    cut = await drive(program, duration=10, battery=50, outages=[(5, 7)])
    assert (cut.sent, list(cut.heard), cut.rounds) == ({0: 0, 4: 4, 7: 0}, [1, 8], 10)
    assert (cut.records, cut.stopped) == ({"left": [(0, 50), (4, 48), (7, 47)]}, "end")
    empty = await drive(program, battery=3)
    assert (empty.energy, empty.rounds, empty.stopped) == (3, 5, "battery")
