import networkx as nx

from radionet import protocols
from radionet.channel import simulate_blocking
from radionet.scenarios import run


def test_with_no_source_in_reach_a_search_ends_with_none():
    async def program(device):
        return await protocols.flood(device, device.input), await protocols.bfs(
            device, device.input
        )

    outputs = simulate_blocking(nx.Graph([(0, 1), (2, 3)]), program, inputs={0: "x"}).outputs
    assert list(outputs.values()) == [("x", 0), ("x", 1), (None, None), (None, None)]


def test_the_wave_costs_a_round_for_each_layer():
    result = run("bfs", "path:n=9", sender="0", model="cd")
    assert [result.devices[str(d)].energy for d in range(8)] == [d + 1 for d in range(8)]
