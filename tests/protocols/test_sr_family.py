"""Each primitive at the edges of its specification. Node 0 is the centre of a star."""

from functools import partial

import networkx as nx
import pytest

from radionet.channel import SimulationError, simulate
from radionet.protocols import Tagged, all_sr, apx_sr, max_sr, min_sr, multi_sr, sr, tag

# (Δ, how many of the leaves send)
EDGES = [(1, 0), (1, 1), (2, 2), (7, 0), (7, 1), (7, 7), (8, 8), (64, 1), (64, 64)]
edges = pytest.mark.parametrize(("degree", "senders"), EDGES)
models = pytest.mark.parametrize("model", ["no-cd", "cd"])


async def on_star(degree, values, primitive, **options):
    """Returns the outputs, once it is sure that all devices left in the same round."""

    async def program(device):
        return await primitive(device, device.input), device.round

    result = await simulate(nx.star_graph(degree), program, inputs=values, **options)
    assert {left for _, left in result.outputs.values()} == {result.rounds}
    return {node: output for node, (output, _) in result.outputs.items()}


@edges
@models
async def test_sr_gives_a_receiver_one_of_its_senders(degree, senders, model):
    sent = {leaf: f"m{leaf}" for leaf in range(1, senders + 1)}
    outputs = await on_star(degree, sent, sr, model=model)
    assert outputs.pop(0) in (list(sent.values()) or [None])
    assert outputs == {leaf: sent.get(leaf) for leaf in outputs}


@pytest.mark.parametrize("payload", [0, False, "", ()])
async def test_a_payload_that_is_false_still_counts_as_sent(payload):
    assert (await on_star(2, {1: payload}, sr))[0] == payload
    assert (await on_star(2, {1: payload}, all_sr))[0] == (payload,)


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


@edges
@pytest.mark.parametrize("kinds", [1, 3])
@pytest.mark.parametrize("disjoint", [False, True])
async def test_multi_sr_gives_a_receiver_each_distinct_message(degree, senders, kinds, disjoint):
    held = {leaf: (Tagged(leaf % kinds, leaf % kinds),) for leaf in range(1, senders + 1)}

    def primitive(device, mine):
        receive = not (disjoint and mine)
        return multi_sr(device, mine or (), max_messages=kinds, receive=receive, disjoint=disjoint)

    outputs = await on_star(degree, held, primitive)
    assert outputs[0] == tuple(sorted({message for (message,) in held.values()}))


async def test_multi_sr_lets_holders_of_several_messages_receive_too():
    def primitive(device, name):
        return multi_sr(device, [tag(device, name), tag(device, name.upper())], max_messages=6)

    outputs = await on_star(2, {0: "c", 1: "a", 2: "b"}, primitive)
    heard = {node: "".join(sorted(m.payload for m in got)) for node, got in outputs.items()}
    assert heard == {0: "ABCabc", 1: "ACac", 2: "BCbc"}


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


@edges
@pytest.mark.parametrize("weight", [1, 40])
@pytest.mark.parametrize("centre_sends", [False, True])
async def test_apx_sr_sums_within_epsilon(degree, senders, weight, centre_sends):
    weights = {node: weight - node % weight for node in range(not centre_sends, senders + 1)}
    outputs = await on_star(degree, weights, partial(apx_sr, epsilon=0.2, max_weight=weight))
    for node, estimate in outputs.items():
        total = sum(weights.values()) if node == 0 else weights.get(0, 0) + weights.get(node, 0)
        assert abs(estimate - total) <= 0.2 * total


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: min_sr(d, 9, max_key=8), "outside 0 to max_key"),
        (lambda d: apx_sr(d, 2, epsilon=0.2), "outside 0 to max_weight"),
        (lambda d: apx_sr(d, 1, epsilon=1e-6), "too small"),
        (lambda d: multi_sr(d, max_messages=0), "at least 1"),
        (lambda d: sr(d, failure_probability=1e-305), "too small"),
        (lambda d: sr(d, failure_probability=1.0), "between 0 and 1"),
    ],
)
async def test_an_impossible_argument_is_named(call, cause):
    with pytest.raises(SimulationError, match=cause):
        await simulate(nx.path_graph(2), call)
