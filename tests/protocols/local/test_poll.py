"""A poll hears all that it wants, and the long part of a reply only once."""

from types import SimpleNamespace
from unittest.mock import patch

import networkx as nx
import pytest

from radionet.channel import Faults, simulate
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
def test_the_ways_in_which_polls_can_fail_sum_to_their_failure_probability(loss):
    n, model = 1000, SimpleNamespace(exchanges=False)
    poll = plan_poll(SimpleNamespace(n=n, max_degree=50, max_loss=loss, model=model), 128, 0, 1e-4)
    assert n * decay_miss(poll.short, 50, loss) * decay_miss(poll.sure, 50, loss) <= 0.75e-4
    assert n * loss ** len(poll.handover.link.speak) <= 0.125e-4
    notices = poll.rounds / (poll.notice.rounds + 1)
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
