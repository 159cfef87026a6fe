from radionet.scenarios import run
from radionet.scenarios.running import wording


async def stumble(device, others):
    await device.window(10 if device.input else others, listen=True)
    assert not device.input


def test_costs_that_reach_past_a_failure_say_so():
    result = run(stumble, "path:n=2", inputs={0: True}, others=5000)
    assert "failed in round 10. Its costs reach to round 5,000," in wording.costs(result)[0]
    result = run(stumble, "path:n=2", inputs={0: True}, others=10)
    assert "failed" not in " ".join(wording.costs(result))


def test_the_setting_names_the_faults_of_the_air():
    result = run("sr", "path:n=2", loss=0.07, wake_within=1, battery=9000)
    assert wording.setting(result).endswith(
        "no-cd, 7% loss, batteries of 9,000 rounds, starts in rounds 0 to 1"
    )
