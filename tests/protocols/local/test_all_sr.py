import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.protocols import all_sr
from support.stars import edges, on_star


@edges
@pytest.mark.parametrize("centre_sends", [False, True])
async def test_all_sr_gives_a_receiver_all_its_senders(degree, senders, centre_sends):
    sent = {node: node for node in range(not centre_sends, senders + 1)}
    outputs = await on_star(degree, sent, all_sr)
    assert sorted(outputs.pop(0)) == sorted(sent)
    assert all(sorted(heard) == sorted(sent.keys() & {0, leaf}) for leaf, heard in outputs.items())


async def test_all_sr_costs_by_its_bound_on_senders_not_by_the_degree():
    def program(bound):
        return lambda device: all_sr(device, device.input, max_senders=bound)

    graph, inputs = nx.star_graph(200), {1: "a", 2: "b"}
    few, many = [await simulate(graph, program(bound), inputs=inputs) for bound in (2, 200)]
    assert sorted(few.outputs[0]) == ["a", "b"]
    assert 50 * few.max_energy < many.max_energy
