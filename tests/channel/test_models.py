"""What each model gives a device, by hand and by closed forms, and what each refuses."""

from collections import Counter
from math import cos, dist, exp, pi, prod, sin, sqrt

import networkx as nx
import pytest

from radionet.channel import Faults, Model, SimulationError, Sinr, simulate_blocking
from radionet.devices import COLLISION, SILENCE, Message

MEDIA = pytest.mark.parametrize("medium", ["fast", "literal"])
BEEP = Message(None)


async def one_round(device):
    return await (device.transmit(None) if device.input else device.listen())


def placed(graph, positions):
    nx.set_node_attributes(graph, dict(zip(graph, positions, strict=True)), "pos")
    return graph


def is_near(count, trials, chance):
    return abs(count - trials * chance) < 4 * sqrt(trials * chance * (1 - chance))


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


def aloha(rounds, p):
    """A device's input is its own chance to send, if it has one."""

    async def program(device):
        chance = p if device.input is None else device.input
        mine = [round for round in range(rounds) if device.rng.random() < chance]
        heard = await device.window(rounds, transmit=[(mine, device.id)], listen=not chance)
        return Counter(message.payload for message in heard.messages.values())

    return program


def test_fading_matches_the_product_formula():
    graph, listener, sender, rounds = nx.grid_2d_graph(5, 5), (2, 2), (2, 3), 6000
    others = [dist(node, listener) for node in graph if node not in (listener, sender)]
    chance = exp(-2 * 0.05) * prod(0.9 + 0.1 / (1 + 2 / d**4) for d in others)
    assert chance == pytest.approx(0.57184, abs=1e-5)
    result = simulate_blocking(
        placed(graph, graph),
        aloha(rounds, 0.1),
        model=Sinr(alpha=4, beta=2, noise=0.05, fading=True),
        inputs={listener: 0, sender: 1},
    )
    assert is_near(result.outputs[listener][result.ids[sender]], rounds, chance)


@pytest.mark.parametrize(("n", "p", "beta"), [(10, 0.1, 2), (10, 0.2, 1), (50, 0.04, 4)])
def test_fading_matches_the_capture_formula(n, p, beta):
    ring = [(cos(2 * pi * leaf / n), sin(2 * pi * leaf / n)) for leaf in range(n)]
    graph, model = placed(nx.star_graph(n), [(0, 0), *ring]), f"sinr:beta={beta},noise=0,fading"
    result = simulate_blocking(graph, aloha(4000, p), model=model, inputs={0: 0})
    assert is_near(result.outputs[0].total(), 4000, n * p * (1 - p * beta / (1 + beta)) ** (n - 1))


def test_by_default_the_longest_link_has_twice_the_ratio_that_it_needs():
    def hears(far):  # the interferer is nobody's neighbour
        graph = placed(nx.union(nx.path_graph(2), nx.empty_graph([2])), [(0, 0), (1, 0), (far, 0)])
        inputs = {1: True, 2: True}
        return bool(simulate_blocking(graph, one_round, model="sinr", inputs=inputs).outputs[0])

    assert hears(-1.59) and not hears(-1.58)  # its power is the noise, 1/4, at the cube root of 4


def test_on_the_globe_distances_are_metres_and_fading_counts_as_loss():
    async def program(device):
        return device.max_loss

    graph = placed(nx.path_graph(2), [(10, 60), (10.02, 60)])
    graph.graph["geographic"] = True
    told = simulate_blocking(graph, program, model=Sinr(2, 1, 1e-6, fading=True)).outputs[0]
    assert told == pytest.approx(1 - exp(-1e-6 * 1112**2), rel=1e-3)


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
    ("positions", "message"),
    [
        ([(0, 0), None], "position, and 1 has none"),
        ([(0, 1), (0.0, 1.0, 0.0)], "0 and 1 are in one place"),
        ([(0, 0), "12"], "has the position '12'"),
        ([(0, 0), (0, 1e-120)], "such distances"),
    ],
)
def test_sinr_needs_a_place_for_each_node(positions, message):
    with pytest.raises(ValueError, match=message):
        simulate_blocking(placed(nx.path_graph(2), positions), one_round, model="sinr")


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
