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
