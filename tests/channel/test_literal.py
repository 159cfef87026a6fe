"""The fast medium equals the literal one and a naive one, for adaptive programs of every kind."""

import random
from unittest import mock
from zlib import crc32

import networkx as nx
import pytest

from radionet.channel import Faults, Model, Sinr, simulate_blocking
from radionet.channel.models.faults import Battery, draw, is_dropped, is_lost
from radionet.channel.models.identity import draw_ids
from radionet.devices import COLLISION, SILENCE, Mask, Message
from support import naive_medium
from support.naive_medium import ALPHA, BETA, NOISE, run_naively

pytestmark = pytest.mark.filterwarnings("ignore:device .* never runs")


class Tally(Model):
    """A user's own: up to two payloads get through, and a sender counts its rivals."""

    detects_collisions = True

    def hear(self, node, sent):
        return Message(tuple(sent.values())) if len(sent) < 3 else COLLISION

    def answer(self, node, payload, sent):
        return Message(len(sent))


MODELS = {name: name for name in naive_medium.TABLE} | {
    "sinr": Sinr(ALPHA, BETA, NOISE),
    "fading": Sinr(ALPHA, BETA, NOISE, fading=True),
    "tally": Tally(),
}


def choose(script, history):
    """The next action. It depends on what was last heard, so that the devices adapt."""
    _, model, channels, ids, windows = script
    rng = random.Random(crc32(repr((script, len(history), history[-2:])).encode()))
    kinds = ["transmit", "listen", "sleep", *["window"] * windows]
    kind = rng.choice(kinds + ["exchange"] * 2 * (model == "local"))
    channel = rng.randrange(channels)
    a, b = (None, None) if "beep" in model else (rng.randrange(4), ("b", rng.randrange(4)))
    if kind == "exchange":
        to = {other: rng.randrange(9) for other in ids if rng.random() < 0.6}
        return kind, channel, *rng.choice([(a, None), (None, to)])
    if kind != "window":
        return kind, channel, a if kind == "transmit" else rng.randrange(6)
    length = rng.choice([0, 1, 2, 5, 9, 17, 40])
    weights = [rng.choice([0, 1, 3]) for _ in range(3)]
    plan = rng.choices(["a", "b", "listen", "sleep"], [*weights, 0.5], k=length)
    if listen_to_rest := rng.random() < 0.4:
        plan = ["listen" if role == "sleep" else role for role in plan]
    until_message, form = rng.random() < 0.4, rng.randrange(3)
    return kind, channel, plan, {"a": a, "b": b}, until_message, listen_to_rest, form


def plain(feedback):
    if isinstance(feedback, Message):
        return "message", feedback.payload
    return {SILENCE: "silence", COLLISION: "collision", None: None}[feedback]


async def real_program(device):
    script, steps = device.input
    history = []
    assert device.round == 0
    for _ in range(steps):
        history.append((device.energy, device.battery))
        device.record("coin", device.rng.random())
        kind, channel, *detail = choose(script, history)
        if kind == "transmit":
            history.append(plain(await device.transmit(*detail, channel=channel)))
        elif kind == "listen":
            history.append(plain(await device.listen(channel=channel)))
        elif kind == "sleep":
            history.append(await device.sleep(*detail))
        elif kind == "exchange":
            history.append(await device.exchange(detail[0], to=detail[1], channel=channel))
        else:
            history.append(await real_window(device, channel, *detail))
    return history


async def real_window(device, channel, plan, payloads, until_message, listen_to_rest, form):
    def rounds(role):
        offsets = [offset for offset, other in enumerate(plan) if other == role]
        return Mask(sum(1 << offset for offset in offsets)) if form == 0 else offsets

    transmit = [(rounds(role), payloads[role]) for role in "ab"]
    if form == 2:
        transmit = {offset: sent for offsets, sent in transmit for offset in offsets}
    listen = True if listen_to_rest else rounds("listen")
    heard = await device.window(
        len(plan), transmit=transmit, listen=listen, until_message=until_message, channel=channel
    )
    feedback = [heard.at(offset) for offset in range(len(plan))]
    listened = {offset: got for offset, got in enumerate(feedback) if plan[offset] == "listen"}
    messages = {offset: got for offset, got in listened.items() if isinstance(got, Message)}
    assert list(heard.messages.items()) == list(messages.items())
    assert heard.first == next(iter(messages.values()), None)
    assert (heard.count(), bool(heard)) == (len(messages), bool(messages))
    assert list(heard.distinct(repr)) == list(dict.fromkeys(repr(*m) for m in messages.values()))
    assert list(heard.collisions) == [i for i, got in listened.items() if got is COLLISION]
    return [plain(got) for got in feedback]


def naive_program(script, steps, gauges):
    history = []
    for _ in range(steps):
        history.append(gauges())
        action = kind, channel, *detail = choose(script, history)
        if kind == "sleep":
            for _ in range(*detail):
                yield (kind,)
            history.append(None)
        elif kind != "window":
            history.append((yield action))
        else:
            plan, payloads, until_message, *_ = detail
            feedback, satisfied = [], False
            for role in plan:
                if role in "ab":
                    got = yield "transmit", channel, payloads[role]
                else:
                    got = yield "sleep" if satisfied else role, channel
                    satisfied |= until_message and isinstance(got, tuple)
                feedback.append(got or "silence")
            history.append(feedback)
    return history


def observed(steps):
    """What an observer learns, however the rounds were grouped into steps."""
    rounds = {}
    for step in steps:
        listened = {round for stretch in step.listening() for round in stretch}
        senders, answers = step.transmitters(), step.answers()
        sources = step.sources(listened | answers.keys())
        rounds |= {round: (step.channel, sent) for round, sent in step.transmissions().items()}
        for round in listened | answers.keys():
            around = (senders.get(round, ()), step.jammers, sources.get(round, ()))
            got = step.heard.at(round - step.start)
            rounds[round] = rounds.get(round), step.channel, got, *map(sorted, around)
    return rounds


def draw_faults(rng, graph, can_change):
    def some(things, most):
        return rng.sample(list(things), min(len(things), rng.randint(0, most)))

    def spans(most, longest):
        starts = [rng.randint(0, rng.choice([5, 80])) for _ in range(rng.randint(0, most))]
        return [(start, start + rng.randint(0, longest)) for start in starts]

    def battery():
        costs = [rng.randint(0, 3) for _ in range(3)]
        return rng.choice([None, rng.randint(0, 90), Battery(rng.randint(0, 200), *costs)])

    jammers = some(graph, 1) if rng.random() < 0.5 else []
    changing = some(graph.edges, rng.choice([0, 2, 20])) if can_change else []
    return Faults(
        delivery={link: rng.choice([0, 0.5, 1]) for link in some(graph.to_directed().edges, 6)}
        if rng.random() < 0.5
        else {},
        wakes={node: rng.randint(0, 30) for node in some(graph, 3)},
        loss=rng.choice([0, 0, 0.3, 0.3, 1]),
        crashes={node: rng.randint(0, 120) for node in some(graph, 2)},
        jammers=jammers,
        battery=rng.choice([None, rng.randint(0, 90), {node: battery() for node in graph}]),
        outages={node: spans(3, 12) for node in some(graph, 3) if node not in jammers},
        contacts={
            link: spans(5, 15) + [(rng.randint(0, 90), None)] * rng.randrange(2)
            for link in changing
        },
    )


def compare(model, case):
    rng = random.Random(f"{model} {case}")
    graph = nx.gnp_random_graph(rng.randint(1, 7), rng.choice([0.3, 0.6, 1, 1]), rng)
    nx.set_node_attributes(graph, {v: (4 * rng.random(), rng.random()) for v in graph}, "pos")
    ids, channels = draw_ids(graph, len(graph), 1), rng.choice([1, 1, 2])
    setting = (model, channels, sorted(ids.values()), rng.choice([0, 3, 3]))
    inputs = {v: ((rng.random(), *setting), rng.choice([0, 3, 10, 25])) for v in graph}
    faults = draw_faults(rng, graph, model not in ("sinr", "fading")) if case % 3 else Faults()
    duration = rng.choice([None, None, rng.randint(0, 150)])
    watched = [node for node in graph if node % 2 == 0] if rng.random() < 0.4 else []

    def run(medium):
        steps = {node: [] for node in watched}
        result = simulate_blocking(
            graph,
            real_program,
            model=MODELS[model],
            channels=channels,
            inputs=inputs,
            faults=faults,
            duration=duration,
            observers={node: seen.append for node, seen in steps.items()},
            medium=medium,
        )
        return result, {node: observed(seen) for node, seen in steps.items()}

    # Small limits bring long windows, far run-ahead, the shared air and the dropping of old
    # transmissions within reach of short runs.
    short_window, run_ahead = rng.choice([0, 6, 1 << 14]), rng.choice([1, 3, 64])
    with (
        mock.patch("radionet.devices.patterns.SHORT_WINDOW", short_window),
        mock.patch("radionet.channel.fast.masks.SHORT_WINDOW", short_window),
        mock.patch("radionet.channel.fast.port.RUN_AHEAD", run_ahead),
        mock.patch("radionet.channel.fast.wiring._SHARED_FROM", rng.choice([2, 14])),
        mock.patch("radionet.channel.fast.shared_air._SPARE_POSTS", -100),
    ):
        result, seen = run("fast")
        assert run("literal") == (result, seen)
    assert all(len(rounds) == result.energy[node] for node, rounds in seen.items())
    if model == "fading":  # its draws are tested against closed forms
        return

    def answer(node, actions, round):
        def lost(sender, *link):
            where, ratio = (1, ids[node], round, *link), faults.delivery.get((sender, node), 1)
            return is_lost(faults.loss, *where) or is_dropped(ratio, *where)

        def pick(senders):
            return senders[draw(b"pick", 1, ids[node], round) % len(senders)]

        def exists(link):
            spans = faults.contacts.get(link, [(0, None)])
            return any(a <= round and (b is None or round < b) for a, b in spans)

        now = graph
        if faults.contacts:
            now = {node: [v for v in graph[node] if exists((node, v)) and exists((v, node))]}
        return naive_medium.feedback(now, model, node, actions, faults.jammers, ids, lost, pick)

    expected = run_naively(
        graph, lambda node, gauges: naive_program(*inputs[node], gauges), answer, faults, duration
    )
    ending = (result.deaths, result.unfinished, result.rounds)
    assert (result.outputs, result.energy, result.transmitted, *ending) == expected


@pytest.mark.parametrize("model", MODELS)
def test_the_three_media_agree_with_channels_and_under_every_fault(model):
    for case in range(120 if model in ("no-cd", "cd") else 50):
        compare(model, case)


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.parametrize("model", MODELS)
def test_the_three_media_agree_in_many_more_cases(model):
    for case in range(120, 900):
        compare(model, case)
