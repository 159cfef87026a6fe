from unittest.mock import patch

import networkx as nx
import pytest

from radionet.channel import simulate_blocking
from radionet.protocols import diameter
from radionet.protocols.maths.constants import Budget
from radionet.protocols.tree import epochs, hub_list
from radionet.protocols.tree.layers import Labeling
from radionet.protocols.tree.spanning_tree import SpanningTree
from radionet.scenarios import load_graph
from support.retries import both, changed, retries
from support.running import Events, answers


@both
def test_hubs_that_miss_the_list_object_and_travel_again(variant):
    graph, log = load_graph("hard:n=200"), Events()
    with changed(hub_list, FIRST_HANDSHAKES=0):
        assert answers(diameter, graph, variant, log=log) == {nx.diameter(graph)}
    assert retries(log, "capacity")[0] == 0


def test_the_last_pass_lists_the_hubs_even_if_no_thanks_arrive():
    graph, planned = load_graph("hard:n=200"), hub_list.plan_passes

    def only_the_last(*arguments):
        return (planned(*arguments)[-1]._replace(thanks=epochs.Decay(1, 0)),)

    with patch.object(hub_list, "plan_passes", only_the_last):
        assert answers(diameter, graph, "lean") == {nx.diameter(graph)}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_one_pass_suffices_for_a_large_hub_with_sixty_hubs_below_it(seed):
    async def program(device):
        label = int(device.input is None)
        place = Labeling(label, root if label else None, root)
        tree = SpanningTree(device, Budget(1e-5, 40), place, 600, 1 if label else None)
        hubs = hub_list.HubList(tree, True, 1000)
        await hubs.draw_up()
        return len(hubs.hubs.order)

    graph = nx.star_graph(60)
    root = simulate_blocking(graph, lambda device: device.sleep(), seed=seed).ids[0]
    result = simulate_blocking(graph, program, seed=seed, inputs={0: "root"}, max_degree=22_000)
    assert set(result.outputs.values()) == {61}
