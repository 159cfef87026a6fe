"""Trickle, against the rules of RFC 6206 and its known costs on one hop."""

from functools import partial

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import SimulationError, simulate_blocking
from radionet.devices import Message
from radionet.scenarios import run
from radionet.scenarios.testing import drive


def messages_an_interval(k, **options):
    steady = {"shortest": 500, "doublings": 0, "senders": 0, "duration": 6000}
    sent = run("trickle", "clique:n=16", k=k, **steady, **options).records["sent"]
    return sum(each.round > 1000 for each in sent) / 10


@pytest.mark.parametrize("k", [1, 3])
def test_on_one_hop_about_k_send_if_all_start_together_and_else_fewer_than_2k(k):
    together = messages_an_interval(k)
    assert k <= together <= k + 0.6  # two that collide silence nobody
    assert together < messages_an_interval(k, wake_within=500) < 2 * k


async def sent_alone(heard, duration, **params):
    program = partial(protocols.trickle, shortest=8, doublings=3, **params)
    return (await drive(program, heard, duration=duration)).sent


def lie_in(rounds, halves):
    return len(rounds) == len(halves) and all(
        a <= r < b for r, (a, b) in zip(rounds, halves, strict=True)
    )


async def test_it_sends_in_the_second_half_of_intervals_that_double_up_to_a_limit():
    halves = [(4, 8), (16, 24), (40, 56), (88, 120), (152, 184)]
    assert lie_in([*await sent_alone({}, 184)], halves)


async def test_k_like_messages_silence_it_for_one_interval():
    heard = dict.fromkeys([8, 9, 24], Message(None))
    assert lie_in([*await sent_alone(heard, 56, k=2)], [(4, 8), (40, 56)])


@pytest.mark.parametrize(("age", "made"), [(3, 57), (None, 0), (99, 0)])
async def test_any_other_version_restarts_the_interval_and_only_a_newer_is_kept(age, made):
    sent = await sent_alone({60: Message(age)}, 85, update_at=0)
    assert lie_in([*sent][3:], [(65, 69), (77, 85)])
    assert {round - sent[round] for round in [*sent][3:]} == {made}


async def test_the_shortest_interval_is_never_restarted():
    sent = await sent_alone(dict.fromkeys(range(4), Message(None)), 8, update_at=0)
    assert lie_in([*sent], [(4, 8)])


def test_a_version_reaches_all_under_loss_and_then_the_network_grows_quiet():
    result = run("trickle", "grid:n=25", loss=0.1)
    rounds = [each.round for each in result.records["sent"]]
    assert (result.correct, result.metrics["informed"], result.answer) == (True, 1, 25)
    assert sum(1000 <= r < 2000 for r in rounds) > 4 * sum(r >= 3000 for r in rounds) > 0


def test_before_the_first_version_there_is_no_share_of_informed_devices():
    assert run("trickle", "path:n=2", duration=500).metrics["informed"] is None


def test_latency_is_in_the_runs_rounds_after_a_late_start_and_a_reboot():
    result = run("trickle", "path:n=4", sender="0", wake_within=300, outage="3@900:2500")
    (update,) = result.records["update"]
    assert {each.round - each.value for each in result.records["latency"]} == {update.round}
    assert 2500 < result.records["latency"][-1].round < 2600


def test_a_rebooted_senders_version_beats_its_old_one():
    result = run("trickle", "path:n=4", sender="0", outage="0@1500:1600")
    assert [each.round for each in result.records["update"]] == [1000, 2600]
    assert result.metrics["informed"] == 1 and result.metrics["latency"] < 100


def test_a_device_carries_the_version_to_another_that_it_meets_later():
    graph = nx.path_graph(3)
    graph.graph["contacts"] = {(0, 1): [(0, 1500)], (1, 2): [(2000, None)]}
    learned = run("trickle", graph, sender="0", doublings=3).records["latency"]
    assert [each.node for each in learned] == ["1", "2"] and learned[1].round > 2000


@pytest.mark.parametrize("bad", [{"shortest": 1}, {"doublings": -1}, {"k": 0}])
def test_a_useless_constant_is_refused(bad):
    with pytest.raises(SimulationError, match="or more"):
        simulate_blocking(nx.path_graph(2), partial(protocols.trickle, **bad), duration=9)
