"""The fast medium equals the literal one and a naive one, for adaptive programs of every kind."""

import random
from unittest import mock

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

from radionet.channel import Faults, simulate_blocking
from radionet.channel.faults import is_dropped, is_lost
from radionet.devices import COLLISION, SILENCE, Mask, Message
from support.naive_medium import run_naively


def choose(script, history):
    """The next action. It depends on all that was heard, so one wrong feedback shows."""
    rng = random.Random(repr((script, history)))
    kind = rng.choice(["transmit", "listen", "sleep", "window", "window", "window"])
    if kind != "window":
        return kind, rng.randrange(6)
    length = rng.choice([0, 1, 2, 5, 9, 17, 40])
    weights = [rng.choice([0, 1, 3]) for _ in range(3)]
    plan = rng.choices(["a", "b", "listen", "sleep"], [*weights, 0.5], k=length)
    if listen_to_rest := rng.random() < 0.4:
        plan = ["listen" if role == "sleep" else role for role in plan]
    return kind, (plan, rng.randrange(4), rng.random() < 0.4, listen_to_rest, rng.randrange(3))


def plain(feedback):
    if isinstance(feedback, Message):
        return "message", feedback.payload
    return {SILENCE: "silence", COLLISION: "collision"}[feedback]


async def real_program(device):
    script, steps = device.input
    history = []
    assert device.round == 0
    for _ in range(steps):
        kind, detail = choose(script, history)
        if kind == "transmit":
            history.append(await device.transmit(detail))
        elif kind == "listen":
            history.append(plain(await device.listen()))
        elif kind == "sleep":
            history.append(await device.sleep(detail))
        else:
            history.append(await real_window(device, *detail))
    return history


async def real_window(device, plan, payload, until_message, listen_to_rest, form):
    def rounds(role):
        offsets = [offset for offset, other in enumerate(plan) if other == role]
        return Mask(sum(1 << offset for offset in offsets)) if form == 0 else offsets

    transmit = [(rounds(role), (role, payload)) for role in "ab"]
    if form == 2:
        transmit = {offset: sent for offsets, sent in transmit for offset in offsets}
    listen = True if listen_to_rest else rounds("listen")
    heard = await device.window(
        len(plan), transmit=transmit, listen=listen, until_message=until_message
    )
    feedback = [heard.at(offset) for offset in range(len(plan))]
    messages = {offset: got for offset, got in enumerate(feedback) if isinstance(got, Message)}
    assert list(heard.messages.items()) == list(messages.items())
    assert heard.first == next(iter(messages.values()), None)
    assert heard.count() == len(messages)
    assert list(heard.distinct(repr)) == list(dict.fromkeys(repr(*m) for m in messages.values()))
    assert list(heard.collisions) == [i for i, got in enumerate(feedback) if got is COLLISION]
    return [plain(got) for got in feedback]


def naive_program(script, steps):
    history = []
    for _ in range(steps):
        kind, detail = choose(script, history)
        if kind == "transmit":
            history.append((yield kind, detail))
        elif kind == "listen":
            history.append((yield (kind,)))
        elif kind == "sleep":
            for _ in range(detail):
                yield (kind,)
            history.append(None)
        else:
            plan, payload, until_message, *_ = detail
            feedback, satisfied = [], False
            for role in plan:
                if role in "ab":
                    got = yield "transmit", (role, payload)
                else:
                    got = yield ("sleep" if satisfied else role,)
                feedback.append(got or "silence")
                satisfied |= until_message and isinstance(got, tuple)
            history.append(feedback)
    return history


@st.composite
def networks(draw):
    n = draw(st.integers(1, 7))
    graph = nx.gnp_random_graph(
        n, draw(st.sampled_from([0.3, 0.6, 1, 1])), draw(st.integers(0, 999))
    )
    scripts = st.tuples(st.integers(0, 10**6), st.sampled_from([0, 3, 10, 25]))
    return graph, {node: draw(scripts) for node in graph}


def observed(steps):
    """What an observer learns, however the rounds were grouped into steps."""
    rounds = {}
    for step in steps:
        rounds |= step.transmissions()
        senders = step.transmitters()
        for round in (round for stretch in step.listening() for round in stretch):
            around = sorted(senders.get(round, ())), sorted(step.jammers)
            rounds[round] = step.heard.at(round - step.start), *around
    return rounds


def compare(network, model, short_window, run_ahead, faults, observe=False):
    graph, inputs = network
    watched = 12 if run_ahead == 3 else 0  # with 0, any complete graph gets the shared air

    def run(medium):
        steps = {node: [] for node in graph if observe and node % 2 == 0}
        observers = {node: seen.append for node, seen in steps.items()}
        options = {"model": model, "inputs": inputs, "faults": faults, "observers": observers}
        result = simulate_blocking(graph, real_program, medium=medium, **options)
        return result, {node: observed(seen) for node, seen in steps.items()}

    # Small limits bring the code for long windows and far run-ahead within reach of short runs.
    with (
        mock.patch("radionet.devices.patterns.SHORT_WINDOW", short_window),
        mock.patch("radionet.channel.masks.SHORT_WINDOW", short_window),
        mock.patch("radionet.channel.port.RUN_AHEAD", run_ahead),
        mock.patch("radionet.channel.quick_ports.RUN_AHEAD", run_ahead),
        mock.patch("radionet.channel.wiring.MAX_WATCHED", watched),
        mock.patch("radionet.channel.air._SPARE_SINGLES", 0),
        mock.patch("radionet.channel.shared_air._SPARE_POSTS", -100),
        mock.patch("radionet.channel.shared_air._LARGE", short_window),
    ):
        result, seen = run("fast")
        assert run("literal") == (result, seen)

    def lost(sender, node, round):
        draw, ratio = (1, result.ids[node], round), faults.delivery.get((sender, node), 1)
        return is_lost(faults.loss, *draw) or is_dropped(ratio, *draw)

    expected = run_naively(
        graph,
        {node: naive_program(*inputs[node]) for node in graph},
        model,
        lost=lost,
        crashes=faults.crashes,
        jammers=faults.jammers,
        battery=faults.battery,
        wakes=faults.wakes,
    )
    found = (result.outputs, result.energy, result.transmitted, result.deaths, result.rounds)
    assert found == expected
    assert all(len(rounds) == result.energy[node] for node, rounds in seen.items())


MODELS = st.sampled_from(["no-cd", "cd"])
SHORT_WINDOWS = st.sampled_from([0, 6, 1 << 14])
RUN_AHEAD = st.sampled_from([1, 3, 64])


@settings(max_examples=250, deadline=None, derandomize=True)
@given(networks(), MODELS, SHORT_WINDOWS, RUN_AHEAD)
def test_feedback_and_energy_equal_the_naive_medium(network, model, short_window, run_ahead):
    compare(network, model, short_window, run_ahead, Faults())


@settings(max_examples=250, deadline=None, derandomize=True)
@given(networks(), MODELS, SHORT_WINDOWS, RUN_AHEAD, st.data())
def test_faults_in_windows_equal_faults_in_single_rounds(
    network, model, short_window, run_ahead, data
):
    nodes = st.sampled_from(list(network[0]))
    links = list(network[0].to_directed().edges)
    ratios = st.sampled_from([0, 0.5, 1])
    faults = Faults(
        delivery=data.draw(st.dictionaries(st.sampled_from(links), ratios)) if links else {},
        wakes=data.draw(st.dictionaries(nodes, st.integers(0, 30), max_size=3)),
        loss=data.draw(st.sampled_from([0, 0.3, 1])),
        crashes=data.draw(st.dictionaries(nodes, st.integers(0, 120), max_size=2)),
        jammers=data.draw(st.sets(nodes, max_size=1)),
        battery=data.draw(st.none() | st.integers(0, 90)),
    )
    compare(network, model, short_window, run_ahead, faults, observe=data.draw(st.booleans()))
