import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.scenarios.testing import assert_energy, for_seeds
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
