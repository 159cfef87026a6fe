"""The hubs' turns and the root's questions are long enough for all their listeners together."""

from types import SimpleNamespace

import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.protocols import Labeling
from radionet.protocols.local.decay import Decay
from radionet.protocols.maths.constants import Budget, tries
from radionet.protocols.tree.backbone import Backbone, Hubs, most_hubs
from radionet.protocols.tree.spanning_tree import SpanningTree
from support.chances import decay_miss

N, DEPTH, HUBS, LOSS, SHARE = 10**4, 100, 50, 0.3, 1e-4


async def rounds_of(step):
    """On a lone root that is told of a large, lossy network."""

    def program(device):
        tree = SpanningTree(device, Budget(2 * SHARE, 1), Labeling(0, None, device.id), DEPTH, None)
        return step(Backbone(tree, Hubs.of(range(-HUBS, 0)), None, {}))

    return (await simulate(nx.empty_graph(1), program, n=N, max_degree=7, max_loss=LOSS)).rounds


async def only_down(backbone):
    backbone.tree.budget.take()
    await backbone.tree.announce(False)


def miss_in(rounds):
    return decay_miss(Decay(7, rounds // DEPTH // Decay(7, 1).rounds), 7, LOSS)


async def test_no_device_loses_what_the_hubs_below_it_send():
    both = await rounds_of(lambda backbone: backbone.ask_root(None, len))
    rounds = both - await rounds_of(only_down)
    assert N * LOSS ** (rounds // (DEPTH * HUBS * 2)) <= SHARE


async def test_no_hub_misses_a_hub_next_to_it():
    assert HUBS**2 * LOSS ** (await rounds_of(Backbone.link_hubs) // HUBS) <= SHARE


async def test_no_device_misses_the_roots_news():
    assert N * miss_in(await rounds_of(lambda backbone: backbone.tree.announce(1))) <= SHARE


async def test_an_objection_passes_every_layer_on_its_way_to_the_root():
    both = await rounds_of(lambda backbone: backbone.tree.anybody(False))
    assert DEPTH * miss_in(both - await rounds_of(only_down)) <= SHARE


@pytest.mark.parametrize("n", [4096, 10**6, 10**9])
@pytest.mark.parametrize("loss", [0, 0.2])
def test_all_turns_of_the_hubs_cost_no_more_than_delta_log_n(n, loss):
    hubs = most_hubs(SimpleNamespace(n=n, max_degree=32, max_loss=loss))
    assert hubs >= 32
    assert hubs * tries(1 - loss, n**-2) <= 4 * 32 * n.bit_length()
