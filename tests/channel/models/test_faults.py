"""Lossy links, late starts and the bound on the loss."""

import networkx as nx
import numpy as np
import pytest

from radionet.channel import Faults, SimulationError, simulate
from support.running import Events

media = pytest.mark.parametrize("medium", ["fast", "literal"])


async def take_turns(device):
    """Node 0 sends for 2,000 rounds, and then node 1."""
    mine = range(2000 * device.input, 2000 * device.input + 2000)
    return (await device.window(4000, transmit=[(mine, "x")], listen=True)).count()


async def heard_under(faults):
    result = await simulate(nx.path_graph(2), take_turns, inputs={0: 0, 1: 1}, faults=faults)
    return result.outputs


async def test_each_direction_of_a_link_has_its_own_ratio_and_loss_comes_on_top():
    assert await heard_under(Faults(delivery={(0, 1): 0.25})) == {
        0: 2000,
        1: pytest.approx(500, abs=80),
    }
    heard = await heard_under(Faults(delivery={(0, 1): 0.5}, loss=0.5))
    assert heard == {0: pytest.approx(1000, abs=90), 1: pytest.approx(500, abs=80)}


async def test_the_loss_draws_are_those_of_the_first_release():
    assert await heard_under(Faults(loss=0.3)) == {0: 1379, 1: 1409}


@media
async def test_a_message_that_never_arrives_still_collides(medium):
    async def program(device):
        return await (device.listen() if device.input else device.transmit("x"))

    options = {"inputs": {1: True}, "faults": Faults(delivery={(0, 1): 0}), "medium": medium}
    result = await simulate(nx.path_graph(3), program, model="cd", **options)
    assert str(result.outputs[1]) == "COLLISION"


@media
async def test_a_late_device_counts_its_own_rounds_and_is_logged_in_the_runs(medium):
    async def program(device):
        device.log.info("up")
        heard = await device.window(9, transmit={0: "x"}, listen=True)
        return list(heard.messages), device.round

    log, faults = Events(), Faults(wakes={1: 5})
    result = await simulate(nx.path_graph(2), program, faults=faults, log=log, medium=medium)
    assert (result.outputs, result.rounds) == ({0: ([5], 9), 1: ([], 9)}, 14)
    assert (result.transmitted, result.listened) == ({0: 1, 1: 1}, {0: 8, 1: 8})
    assert {row["node"]: row["round"] for row in log.named("up")} == {0: 0, 1: 5}


@pytest.mark.parametrize(
    ("options", "bound"),
    [
        ({}, 0),
        ({"max_loss": 0.2}, 0.2),
        ({"faults": Faults(loss=0.1)}, 0.1),
        ({"faults": Faults(delivery={(0, 1): 0.7}), "max_loss": 0.3}, 0.3),
        ({"faults": Faults(loss=0.5, delivery={(0, 1): 0.8, (1, 0): 0.9})}, 0.6),
    ],
)
async def test_all_devices_are_told_the_same_bound_on_the_loss(options, bound):
    async def program(device):
        return device.max_loss

    assert (await simulate(nx.path_graph(3), program, **options)).outputs == dict.fromkeys(
        range(3), bound
    )


@pytest.mark.parametrize(
    ("faults", "options", "cause"),
    [
        ({"delivery": {(0, 1): 1.5}}, {}, "ratio 1.5: use 0 to 1"),
        ({"delivery": {(0, 1): float("nan")}}, {}, "use 0 to 1"),
        ({"delivery": {0: 1}}, {}, "no such pair"),
        ({"delivery": {(0, 2): 0.5}}, {}, "the graph does not have"),
        ({"wakes": {0: -1}}, {}, "0 or more"),
        ({"wakes": {7: 1}}, {}, "not a node"),
        ({"loss": 0.2}, {"max_loss": 0.1}, "give 0.2 to 1"),
        ({}, {"medium": "slow"}, "'fast' or 'literal'"),
    ],
)
async def test_bad_faults_are_refused(faults, options, cause):
    with pytest.raises(ValueError, match=cause):
        await simulate(nx.path_graph(3), take_turns, faults=Faults(**faults), **options)


@pytest.mark.parametrize(("rounds", "cause"), [(0, "without letting a round"), (7, "limit of 50")])
async def test_the_literal_medium_stops_a_program_that_never_ends(rounds, cause):
    async def program(device):
        while True:
            await device.sleep(rounds)

    with pytest.raises(SimulationError, match=cause):
        await simulate(nx.path_graph(2), program, max_rounds=50, medium="literal")


@pytest.mark.parametrize("written", [iter, np.array])
async def test_outages_and_contacts_may_be_iterators_or_arrays(written):
    async def program(device):
        while True:
            if await (device.transmit() if device.input else device.listen()):
                device.record("heard")

    faults = Faults(outages={1: written([(2, 4)])}, contacts={(0, 1): written([(1, 6)])})
    for _ in range(2):
        result = await simulate(
            nx.path_graph(2), program, inputs={0: True}, duration=9, faults=faults
        )
        assert [each.round for each in result.records["heard"]] == [2, 5, 6]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"outages": [(1, 3, 4)]}, "outages is a dict"),
        ({"contacts": [(0, 1, 3, 4)]}, "contacts is a dict"),
        ({"battery": {1: float("nan")}}, "0 or more, not nan"),
    ],
)
def test_a_fault_of_the_wrong_shape_is_refused(given, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Faults(**given)
