"""A poll hears all that it wants, and the long part of a reply only once."""

from types import SimpleNamespace
from unittest.mock import patch

import networkx as nx
import pytest

from radionet.channel import Faults, simulate
from radionet.devices.terms import Traits
from radionet.protocols.local.poll import Outcome, plan_poll
from radionet.protocols.maths.crowd import Crowd
from support.chances import decay_miss


@pytest.mark.parametrize("loss", [0, 0.3])
async def test_the_rest_of_each_reply_follows_it_and_is_sent_once_on_a_perfect_channel(loss):
    sent = []

    async def program(device):
        poll, heard = plan_poll(device, 128, 0, 1e-4), []
        if device.input == "hub":
            return await poll.lead(device, heard.append, (None,)), heard
        return await poll.answer(device, ids[0], device.id, rest=f"rest of {device.id}")

    def watch(step):
        sent.extend(map(repr, step.transmissions().values()))

    graph = nx.star_graph(12)
    ids = (await simulate(graph, lambda device: device.sleep())).ids
    faults = Faults(loss=loss)
    result = await simulate(
        graph, program, inputs={0: "hub"}, faults=faults, observers=dict.fromkeys(graph, watch)
    )
    finished, heard = result.outputs.pop(0)
    assert (finished, len(heard), set(result.outputs.values())) == (True, 24, {Outcome.HEARD})
    assert all(heard.index(ids[v]) < heard.index(f"rest of {ids[v]}") for v in range(1, 13))
    assert sum("rest of" in payload for payload in sent) <= (36 if loss else 12)


@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("max_bytes", [None, 64])
def test_the_ways_in_which_polls_can_fail_sum_to_their_failure_probability(loss, max_bytes):
    n, known = 1000, {"max_degree": 50, "max_loss": loss, "max_bytes": max_bytes}
    poll = plan_poll(SimpleNamespace(n=n, model=Traits(), **known), 128, 0, 1e-4)
    assert n * decay_miss(poll.short, 50, loss) * decay_miss(poll.sure, 50, loss) <= 0.75e-4
    parts = 1 if max_bytes is None else poll.rounds / poll.handover.rounds
    assert n * parts * loss ** len(poll.handover.link.speak) <= 0.125e-4
    notices = poll.rounds / poll.notice.rounds
    assert n * notices * loss**poll.notice.rounds <= 0.125e-4


@pytest.mark.parametrize("loss", [0, 0.3])
async def test_a_wild_guess_at_the_crowd_costs_its_leader_no_whole_frame(loss):
    async def program(device):
        poll, heard = plan_poll(device, 128, 40_000, 1e-4), []
        if device.input == "hub":
            return await poll.lead(device, heard.append, (None,)), sorted(heard)
        return await poll.answer(device, ids[0], device.input)

    def likeliest(crowd, guesses=[20_000], honest=Crowd.likeliest):  # noqa: B006
        return guesses.pop() if guesses else honest(crowd)

    graph = nx.star_graph(200)
    ids = (await simulate(graph, lambda device: device.sleep())).ids
    inputs = {v: v or "hub" for v in graph}
    with patch.object(Crowd, "likeliest", likeliest):
        result = await simulate(
            graph, program, inputs=inputs, max_degree=20_000, faults=Faults(loss=loss)
        )
    assert result.outputs[0] == (True, list(range(1, 201)))
    assert result.energy[0] < 5000


async def poll_a_star(leaves, reply, more_rounds=0, **options):
    """The hub's result, and whether it finished, with what it took."""

    async def program(device):
        poll, heard = plan_poll(device, 128, more_rounds, 1e-4), []
        if device.input == "hub":
            return await poll.lead(device, heard.append, (None,)), sorted(heard)
        return await poll.answer(device, ids[0], reply(device.input))

    graph = nx.star_graph(leaves)
    ids = (await simulate(graph, lambda device: device.sleep())).ids
    result = await simulate(graph, program, inputs={v: v or "hub" for v in graph}, **options)
    return result, *result.outputs.pop(0)


async def test_guesses_that_are_always_wild_cost_a_few_rounds_for_each_device_heard():
    with patch.object(Crowd, "likeliest", lambda crowd: 20_000):
        result, finished, heard = await poll_a_star(100, int, 10**6, max_degree=20_000)
    assert (finished, heard) == (True, list(range(1, 101)))
    assert result.energy[0] < 512 + 100 * (12 + 20) + 400  # the frames, the SRs, the last silence


@pytest.mark.parametrize("loss", [0, 0.3])
async def test_long_replies_and_long_thanks_go_in_parts(loss):
    def reply(leaf):
        return f"{leaf:03}" * (leaf % 50)

    options = {"max_bytes": 64, "faults": Faults(loss=loss), "n": 10**6}
    _, finished, heard = await poll_a_star(80, reply, 10**4, **options)
    assert (finished, heard) == (True, sorted(map(reply, range(1, 81))))


async def test_a_reply_that_is_longer_than_the_turn_waits_and_the_poll_ends_at_once():
    result, finished, heard = await poll_a_star(3, lambda leaf: str(leaf) * 10**6, max_bytes=64)
    assert (finished, heard, set(result.outputs.values())) == (False, [], {Outcome.WAITING})
    assert result.energy[0] < 30
