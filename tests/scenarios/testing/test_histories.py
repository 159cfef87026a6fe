import networkx as nx
import pytest

from radionet.protocols import all_sr
from radionet.scenarios.testing import assert_indistinguishable


async def test_only_a_device_near_the_difference_tells_two_graphs_apart():
    def program(device):
        return all_sr(device, device.id)

    short, long = nx.path_graph(4), nx.path_graph(6)
    await assert_indistinguishable(short, long, program, 2)
    with pytest.raises(AssertionError, match=r"device 3 tells the graphs apart.*in round \d+"):
        await assert_indistinguishable(short, long, program, 3)
