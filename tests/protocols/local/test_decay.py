"""An SR is long enough for all its listeners together."""

import networkx as nx
import pytest

from radionet.channel import Faults, simulate
from radionet.protocols import all_sr, sr
from radionet.protocols.local.decay import Decay, decay_for, plan_decay
from support.chances import decay_miss
from support.stars import edges, on_star


@pytest.mark.parametrize("loss", [0, 0.3])
async def test_n_listeners_together_miss_an_sr_at_most_as_often_as_it_may_fail(loss):
    def program(device):
        return sr(device, failure_probability=1e-3)

    result = await simulate(nx.star_graph(6), program, n=10**5, max_loss=loss)
    played = Decay(6, result.rounds // Decay(6, 1).rounds)
    assert 1e-4 < 10**5 * decay_miss(played, 6, loss) <= 1e-3


@pytest.mark.parametrize("loss", [0, 0.3])
@pytest.mark.parametrize("degree", [1, 2, 5, 15])
def test_a_listener_that_knows_its_degree_skips_levels_and_misses_no_more_often(degree, loss):
    decay = plan_decay(1000, 1e-6, loss)
    rounds = decay.listening(degree)
    assert rounds.bit_count() < decay.rounds
    assert decay_miss(decay, degree, loss, rounds) <= 1e-6


models = pytest.mark.parametrize("model", ["no-cd", "cd"])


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


async def hear_in_cd(senders, loss, seed=1, failure=1e-6):
    async def program(device):
        decay = decay_for(device, failure)
        if device.input == "listener":
            return await decay.hear(device)
        await (decay.send(device, "m") if device.input else device.sleep(decay.rounds))

    inputs = {0: "listener"} | dict.fromkeys(range(1, senders + 1), "sender")
    options = {"model": "cd", "inputs": inputs, "faults": Faults(loss=loss), "seed": seed}
    return await simulate(nx.star_graph(5), program, **options)


@pytest.mark.parametrize(("senders", "heard"), [(0, None), (1, "m")])
async def test_with_collision_detection_one_round_settles_none_or_one_sender(senders, heard):
    result = await hear_in_cd(senders, 0)
    assert (result.outputs[0], result.energy[0]) == (heard, 1)


@pytest.mark.parametrize("senders", [1, 2, 5])
async def test_under_loss_an_opening_keeps_the_chance_of_a_miss(senders):
    results = [await hear_in_cd(senders, 0.6, seed, 0.05) for seed in range(100)]
    assert sum(result.outputs[0] is None for result in results) <= 0.05 * 100 + 7  # 3 deviations
    assert len({result.rounds for result in results}) == 1
