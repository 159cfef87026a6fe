"""What each model gives a device, by hand and by closed forms, and what each refuses."""

from collections import Counter

import networkx as nx
import pytest

from radionet.channel import Faults, Model, SimulationError, simulate_blocking
from radionet.devices import COLLISION, SILENCE, Message
from support.chances import is_near
from support.programs import one_round

MEDIA = pytest.mark.parametrize("medium", ["fast", "literal"])
BEEP = Message(None)


@pytest.mark.parametrize(
    ("model", "from_several", "sender_alone", "sender_crowded"),
    [
        ("no-cd", SILENCE, None, None),
        ("cd", COLLISION, None, None),
        ("sender-cd", SILENCE, BEEP, SILENCE),
        ("strong-cd", COLLISION, BEEP, COLLISION),
        ("beep", BEEP, None, None),
        ("beep-cd", BEEP, BEEP, COLLISION),
        ("local", BEEP, None, None),
    ],
)
def test_the_table_of_models(model, from_several, sender_alone, sender_crowded):
    async def program(device):
        return await one_round(device), device.model

    senders = dict.fromkeys("acd", True)
    result = simulate_blocking(nx.path_graph("abcdef"), program, model=model, inputs=senders)
    got = [feedback for feedback, _ in result.outputs.values()]
    assert got == [sender_alone, from_several, sender_crowded, sender_crowded, BEEP, SILENCE]
    told = result.outputs["a"][1]
    truths = (model, from_several is COLLISION, sender_alone is not None)
    assert (told.name, told.detects_collisions, told.informs_senders) == truths


def test_local_chooses_evenly_whatever_the_order_of_the_graph():
    async def program(device):
        if device.input is None:
            return (await device.window(3000, listen=True)).messages
        await device.window(3000, transmit=[(range(3000), device.input)])

    edges, inputs = [("hub", leaf) for leaf in "abc"], {leaf: leaf for leaf in "abc"}
    first, second = (
        simulate_blocking(nx.Graph(order), program, model="local", inputs=inputs).outputs["hub"]
        for order in (edges, edges[::-1])
    )
    assert first == second
    counts = Counter(first.values())
    assert all(is_near(counts[Message(leaf)], 3000, 1 / 3) for leaf in "abc")


def test_an_exchange_loses_each_link_by_itself():
    async def program(device):
        return [len(await device.exchange()) for _ in range(2000)]

    result = simulate_blocking(nx.path_graph(3), program, model="local", faults=Faults(loss=0.5))
    assert is_near(result.outputs[1].count(1), 2000, 1 / 2)
    assert result.transmitted == result.energy


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "beeps"}, r"unknown model 'beeps' \(did you mean beep\?\)"),
        ({"model": "cd:alpha=2"}, "no parameter 'alpha': it takes none"),
        ({"model": "sinr:gamma=2"}, "no parameter 'gamma': use alpha, beta, noise, fading"),
        ({"model": "sinr:beta=0.5"}, "beta=0.5: use a number of 1 or more"),
        ({"model": "sinr:alpha=nan"}, "alpha=nan"),
        ({"model": "sinr:alpha"}, "alpha=True: use a number"),
        ({"model": "sinr:noise=loud"}, "noise='loud': write a number"),
        ({"model": "sinr:fading=3"}, "use true or false"),
        ({"channels": 0}, "channels cannot be 0"),
        ({"max_bytes": 1.5}, "max_bytes cannot be 1.5"),
    ],
)
def test_a_bad_model_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        simulate_blocking(nx.path_graph(2), one_round, **options)


@pytest.mark.parametrize(
    ("action", "options", "message"),
    [
        (lambda d: d.listen(channel=1), {}, "channel 1 is out of range: there is only 0"),
        (lambda d: d.transmit(1, channel=-1), {"channels": 3}, "use 0 to 2"),
        (lambda d: d.window(2, channel=0.5), {"channels": 3}, "a channel must be an integer"),
        (lambda d: d.exchange(1), {"model": "cd"}, "exchange needs the model local"),
        (lambda d: d.exchange(1, to={}), {"model": "local"}, "give one"),
        (lambda d: d.exchange(to={1: []}), {"model": "local"}, "must be immutable"),
        (lambda d: d.transmit(True), {"model": "beep"}, "a beep carries nothing"),
        (lambda d: d.window(1, transmit={0: 0}), {"model": "beep-cd"}, "send None"),
        (lambda d: d.transmit("abcd"), {"max_bytes": 4}, "5 bytes is over the limit of 4"),
        (lambda d: d.window(1, transmit={0: 2**40}), {"max_bytes": 8}, "9 bytes"),
        (lambda d: d.exchange(to={1: "abcd"}), {"model": "local", "max_bytes": 4}, "5 bytes"),
    ],
)
def test_what_the_model_does_not_allow_ends_the_run(action, options, message):
    with pytest.raises(SimulationError, match=message):
        simulate_blocking(nx.path_graph(2), action, **options)


def test_the_limit_is_on_each_message_and_includes_its_own_size():
    async def program(device):
        others = await device.exchange("abc")
        return device.max_bytes, len(await device.exchange(to=dict.fromkeys(others, "abc")))

    result = simulate_blocking(nx.complete_graph(4), program, model="local", max_bytes=4)
    assert set(result.outputs.values()) == {(4, 3)}


@MEDIA
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda sent: 1 / 0, "the model Broken raised ZeroDivisionError"),
        (lambda sent: len(sent), r"the model Broken returned 1: return Message\(payload\)"),
    ],
)
def test_a_broken_rule_ends_the_run_and_no_program_can_catch_it(rule, message, medium):
    class Broken(Model):
        def hear(self, node, sent):
            return rule(sent)

    async def program(device):
        try:
            await device.window(9, transmit={4: 1} if device.input else {}, listen=not device.input)
        except Exception:
            return "caught"

    with pytest.raises(SimulationError, match=message) as raised:
        simulate_blocking(nx.path_graph(2), program, model=Broken(), inputs={0: 1}, medium=medium)
    assert (raised.value.node, raised.value.round) == (1, 4)
    assert "caught" not in raised.value.partial.outputs.values()
