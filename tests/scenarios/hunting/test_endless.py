import pytest

from radionet.protocols import sr
from radionet.scenarios import Scenario
from radionet.scenarios.hunting import trials
from radionet.scenarios.testing import hunt

ACTIONS = {
    "listen": lambda device: device.listen(),
    "transmit": lambda device: device.transmit(),
    "sleep": lambda device: device.sleep(),
    "sleep_until": lambda device: device.sleep_until(device.round + 10**6),
    "window": lambda device: device.window(10**6, listen=True),
    "exchange": lambda device: device.exchange(1),
    "sr": sr,
}


async def repeating(device, action: str, times: int):
    for _ in range(times):
        await ACTIONS[action](device)


@pytest.mark.parametrize("action", ACTIONS)
async def test_each_action_counts_once_however_long_it_is(find, monkeypatch, action):
    monkeypatch.setattr(trials, "MOST_ACTIONS", 70)
    scenario = Scenario(repeating, check=lambda graph, result: None)
    options = {"action": action, "model": "local", "runs": 1}
    assert not (await hunt(scenario, "edges:0", times=70, **options)).found
    found = await find(scenario, "edges:0", times=71, **options)
    assert f"has taken 70 actions, and is in {__file__}" in found.message
