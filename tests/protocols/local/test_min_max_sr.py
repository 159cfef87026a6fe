import networkx as nx
import pytest

from radionet.channel import simulate
from radionet.protocols import max_sr, min_sr
from support.stars import edges, on_star


@edges
@pytest.mark.parametrize("exclusive", [False, True])
@pytest.mark.parametrize(("search", "best"), [(min_sr, min), (max_sr, max)])
async def test_min_and_max_sr_find_the_best_key(degree, senders, exclusive, search, best):
    keys = {leaf: leaf * 5 % 9 for leaf in range(1, senders + 1)}

    def primitive(device, key):
        return search(device, key, ("of", key), max_key=8, receive=key is None, exclusive=exclusive)

    winner = best(keys.values(), default=None)
    assert (await on_star(degree, keys, primitive))[0] == (
        (keys and (winner, ("of", winner))) or None
    )


@pytest.mark.parametrize("max_key", [0, 1, 4, 7])
@pytest.mark.parametrize("exclusive", [False, True])
@pytest.mark.parametrize(("search", "best"), [(min_sr, min), (max_sr, max)])
async def test_every_pair_of_keys_is_told_apart(max_key, exclusive, search, best):
    def primitive(device, key):
        return search(device, key, max_key=max_key, receive=key is None, exclusive=exclusive)

    for a in range(max_key + 1):
        for b in range(a, max_key + 1):
            assert (await on_star(2, {1: a, 2: b}, primitive))[0].key == best(a, b)


@pytest.mark.parametrize(("search", "best"), [(min_sr, min), (max_sr, max)])
async def test_the_general_search_lets_all_send_and_receive(search, best):
    graph = nx.petersen_graph()
    keys = {node: node * 7 % 10 for node in graph}
    result = await simulate(graph, lambda d: search(d, d.input, max_key=9), inputs=keys)
    for node, found in result.outputs.items():
        assert found.key == best(keys[other] for other in (node, *graph[node]))
