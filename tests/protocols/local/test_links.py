"""A link carries a message once, and under loss until it is thanked for."""

import networkx as nx
import pytest

from radionet.channel import Faults, simulate
from radionet.devices import Message
from radionet.protocols.local.links import Link, Links, plan_handover


async def hand_over(loss, failure, seed):
    handover = plan_handover(failure, loss)

    async def program(device):
        if device.input == "giver":
            return await handover.give(device, ids[1], ["parcel"])
        return await handover.take(device, ids[0])

    graph = nx.path_graph(2)
    ids = (await simulate(graph, lambda device: device.sleep(), seed=seed)).ids
    return await simulate(graph, program, inputs={0: "giver"}, faults=Faults(loss=loss), seed=seed)


async def test_on_a_perfect_channel_a_handover_is_one_round():
    result = await hand_over(0, 1e-9, 1)
    assert (result.outputs[1], result.rounds, result.max_energy) == (["parcel"], 1, 1)


@pytest.mark.parametrize("loss", [0.1, 0.5, 0.9])
def test_a_handover_has_the_tries_that_its_failure_probability_needs(loss):
    tries = len(plan_handover(3e-6, loss).link.speak)
    assert loss**tries <= 3e-6 < loss ** (tries - 1)


async def test_under_loss_the_sender_stops_when_it_is_thanked():
    results = [await hand_over(0.5, 1e-9, seed) for seed in range(60)]
    assert {result.outputs[1][0] for result in results} == {"parcel"}
    # Of its 30 tries it needs 3 on average, with a variance of 4, and listens after each.
    mean = sum(result.energy[0] for result in results) / 60
    assert mean == pytest.approx(2 * 3, abs=4 * 2 * (4 / 60) ** 0.5)


async def test_thanks_to_another_device_do_not_stop_a_sender():
    """Its first try is lost. In the next round its listener thanks somebody else."""

    async def program(device):
        if device.input is not None:
            links = Links(device, 4, {"listener": Link(speak=(0, 2), listen=(1, 3))})
            return await links.send(["listener"], "parcel")
        await device.sleep(1)
        await device.transmit(device.id + 1)
        return await device.listen()

    result = await simulate(nx.path_graph(2), program, inputs={0: "sender"}, max_loss=0.5)
    assert result.outputs[1] == Message(("parcel",))
