"""The census parts low devices from hubs, and gives low neighbours their links."""

from math import log2

import networkx as nx
import pytest

from radionet.channel import Faults, simulate
from radionet.protocols.local.census import agree_on_links, plan_census, take_census
from radionet.protocols.maths.constants import messages_to_be_sure


async def census_on(graph, failure=1e-4, seed=1):
    plan = plan_census(len(graph), max(dict(graph.degree).values()), 15, failure, 0)
    return plan, await simulate(graph, lambda device: take_census(device, plan), seed=seed)


@pytest.mark.parametrize("degree", [1, 2, 14, 15, 16, 17, 60, 110, 400])
async def test_the_census_parts_low_devices_from_hubs_and_both_stop_early(degree):
    graph = nx.disjoint_union(nx.star_graph(degree), nx.star_graph(40))
    plan, result = await census_on(graph)
    for node, census in result.outputs.items():
        around = tuple(sorted(result.ids[other] for other in graph[node]))
        assert (census and census.neighbours) == (around if len(around) <= 15 else None)
    assert result.energy[1] < 0.6 * plan.stops[-1]
    assert degree <= 15 or result.energy[0] < 0.6 * plan.stops[-1]


async def test_a_hub_that_hears_few_of_its_neighbours_does_not_take_them_for_all():
    """Its 80 neighbours mostly collide, so that by the rounds alone it would be sure of a few."""
    for seed in range(10):
        _, result = await census_on(nx.star_graph(80), 0.5, seed)
        assert result.outputs[0] is None


@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("senders", [1, 4, 14])
def test_no_device_is_sure_while_one_more_neighbour_could_have_gone_unheard(senders, loss):
    plan = plan_census(1000, 200, 15, 1e-4, loss)
    rounds = next(t for t in range(10**5) if plan.is_sure(senders, 10**6, t, loss))
    alone = (1 - loss) / 16 * (15 / 16) ** (senders + 1)
    assert 1000 * (senders + 1) * (1 - alone) ** rounds <= 0.3 * 1e-4


@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize(("known", "more"), [(1, 2), (4, 2), (4, 3), (14, 2), (14, 50), (60, 3)])
def test_no_device_is_sure_while_two_or_more_could_have_gone_unheard(known, more, loss):
    """At worst, the links of those not yet heard are always the lossy ones."""
    chances = [1.0] + [0.0] * known  # of having heard just so many
    for _ in range(messages_to_be_sure(known, 1e-6, loss)):
        for heard in reversed(range(known + 1)):
            unheard = (known + more - heard) * (1 - loss)
            moved = chances[heard] * unheard / (heard + unheard)
            chances[heard] -= moved
            if heard < known:
                chances[heard + 1] += moved
    assert sum(chances) <= 1e-6 / (known * (known + 1))


@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("in_parts", [False, True])
def test_links_have_the_rounds_and_the_tries_to_hold_in_every_frame_of_a_run(loss, in_parts):
    n, failure = 1000, 1e-4
    plan = plan_census(n, 200, 15, failure, loss, in_parts)
    alone = (1 - loss) / 16 * (15 / 16) ** 15
    uses = n * 15 * (32 + 2 * log2(n / failure) + in_parts * 3 * n * 17 if loss else 1)
    assert uses * ((1 - alone) ** plan.frame + loss**plan.link_tries) <= 0.1 * failure


async def talk_over_links(graph, threshold, loss, seed, max_bytes):
    """Devices with odd IDs send to all their linked neighbours."""
    plan = plan_census(len(graph), max(dict(graph.degree).values()), threshold, 1e-4, loss)

    async def program(device):
        links = await agree_on_links(device, plan, await take_census(device, plan))
        with device.phase("links"):
            if device.id % 2:
                return await links.send(links.by_neighbour, -device.id)
            return await links.hear(list(links.by_neighbour))

    result = await simulate(
        graph, program, faults=Faults(loss=loss), seed=seed, max_bytes=max_bytes
    )
    assert max_bytes or result.rounds == plan.stops[-1] + 2 * plan.frame
    return result


@pytest.mark.parametrize("loss", [0, 0.4])
@pytest.mark.parametrize(("seed", "max_bytes"), [(1, None), (2, 64), (3, 20)])
async def test_low_neighbours_reach_each_other_over_links_and_hubs_sleep(loss, seed, max_bytes):
    graph = nx.gnm_random_graph(30, 90, seed=seed)
    result = await talk_over_links(graph, 7, loss, seed, max_bytes)
    ids, energy = result.ids, result.phases["links"].energy
    low = graph.subgraph(node for node in graph if graph.degree[node] <= 7)
    assert 0 < len(low) < len(graph)
    assert not any(energy.get(hub) for hub in graph.nodes - low.nodes)
    for node in low:
        if not ids[node] % 2:
            senders = [ids[other] for other in low[node] if ids[other] % 2]
            assert result.outputs[node] == {other: -other for other in senders}
        assert loss or energy.get(node, 0) <= low.degree[node]
