import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.scenarios import Scenario
from radionet.scenarios.testing import assert_energy, audit, for_seeds
from support.programs import relay


async def test_an_energy_bound_names_the_device_that_breaks_it():
    result = await simulate(nx.path_graph(["a", "b"]), relay)
    assert_energy(result, 10, phase="wait")
    with pytest.raises(AssertionError, match="'a' was awake for 10 rounds, more than 9"):
        assert_energy(result, 9)
    with pytest.raises(AssertionError, match="no phase 'wiat'"):
        assert_energy(result, 10, phase="wiat")


async def test_the_seed_that_fails_is_named():
    async def check(seed):
        assert seed != 13
        return seed

    assert await for_seeds(check, 3) == [1, 2, 3]
    with pytest.raises(AssertionError, match="seed 13 failed"):
        await for_seeds(check)


async def test_the_audit_takes_a_scenario_with_its_inputs_and_parameters():
    async def program(device, factor=1):
        return device.input * factor

    scenario = Scenario(program, inputs=lambda graph, rng: {v: int(v) + 1 for v in graph})
    passed = await audit(nx.Graph([(2, 0), (0, 1)]), scenario, params={"factor": 2})
    assert passed.result.outputs == {0: 2, 1: 4, 2: 6}
