from unittest.mock import patch

import networkx as nx

from radionet.protocols import diameter
from radionet.protocols.tree import epochs, hub_list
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
