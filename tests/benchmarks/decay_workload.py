"""One decay workload, written for SimPy and for radionet.

On a square grid, in each epoch, every device flips a coin. A sender transmits in round i of each
of 20 sweeps of 8 rounds with probability 2^-i. A receiver listens in all 160 rounds, and keeps the
first message. Each function builds its network, and returns the function to time, which gives
the awake rounds and the (epoch's first round, receiver, sender) of every reception.
"""

import random
from itertools import compress, repeat, starmap
from operator import lt

import networkx as nx
import simpy

from radionet.channel import simulate_blocking
from radionet.devices import SILENCE, Mask

CHANCES = [2.0**-i for i in range(1, 9)] * 20
ROUNDS = len(CHANCES)


def grid(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


def schedule(vertex, epochs):
    """Each epoch's first round, with the rounds to transmit in or None. The same for all."""
    draw = random.Random(vertex).random
    for start in range(0, epochs * ROUNDS, ROUNDS):
        sends = draw() < 0.5
        yield start, [t for t, p in enumerate(CHANCES, start) if draw() < p] if sends else None


def in_simpy(side, epochs, listening):
    """`listening`: a timeout a round, one shared event a round, or one timeout a window."""
    env, graph = simpy.Environment(), grid(side)
    air = [{} for _ in graph]  # round: the one sender, or None after a collision
    ticks, served, awake = {}, [], [0]

    def device(vertex, around):
        inbox, clock, timeout = air[vertex], 0, env.timeout
        for start, sends in schedule(vertex, epochs):
            if sends is not None:
                for round in sends:
                    yield timeout(round - clock)
                    clock = round
                    for other in around:
                        other[round] = None if round in other else vertex
                awake[0] += len(sends)
                continue
            first, end = None, start + ROUNDS
            if listening == "window":
                yield timeout(end - clock)
                inside = (inbox[round] for round in sorted(inbox) if start <= round < end)
                first = next((sender for sender in inside if sender is not None), None)
            elif listening == "shared":
                for round in range(start, end):
                    tick = ticks.get(round)
                    if tick is None:
                        tick = ticks[round] = timeout(round + 1 - env.now)
                    yield tick
                    sender = inbox.pop(round, None)
                    if first is None:
                        first = sender
            else:
                for round in range(start, end):
                    yield timeout(round + 1 - clock)
                    clock = round + 1
                    sender = inbox.pop(round, None)
                    if first is None:
                        first = sender
            clock = end
            for round in [round for round in inbox if round < end]:
                del inbox[round]
            awake[0] += ROUNDS
            if first is not None:
                served.append((start, vertex, first))

    neighbours = [[air[other] for other in graph[vertex]] for vertex in graph]

    def run():
        for vertex in graph:
            env.process(device(vertex, neighbours[vertex]))
        env.run()
        return awake[0], served

    return run


def by_rounds(epochs):
    async def program(device):
        vertex, served = device.input, []
        listen, transmit, sleep_until = device.listen, device.transmit, device.sleep_until
        for start, sends in schedule(vertex, epochs):
            if sends is not None:
                for round in sends:
                    await sleep_until(round)
                    await transmit(vertex)
                continue
            await sleep_until(start)
            first = SILENCE
            for _ in range(ROUNDS):
                feedback = await listen()
                if first is SILENCE:
                    first = feedback
            if first is not SILENCE:
                served.append((start, vertex, first.payload))
        return served

    return program


def by_windows(epochs):
    """With the very same draws as the others."""
    bits = [1 << round for round in range(ROUNDS)]

    def rounds(rng):
        draws = starmap(rng.random, repeat((), ROUNDS))
        return sum(compress(bits, map(lt, draws, CHANCES)))

    return _windows(epochs, rounds)


def by_windows_with_masks(epochs):
    """The same distribution, drawn as radionet's own decay does: a random mask for each level."""
    sweeps = sum(1 << start for start in range(0, ROUNDS, 8))
    spared = [sweeps * ((1 << level) - 1) for level in range(1, 8)]

    def rounds(rng):
        bits = rng.getrandbits
        mask = bits(ROUNDS)
        for earlier in spared:
            mask &= bits(ROUNDS) | earlier
        return mask

    return _windows(epochs, rounds)


def _windows(epochs, rounds):
    async def program(device):
        vertex, served = device.input, []
        rng = random.Random(vertex)
        for start in range(0, epochs * ROUNDS, ROUNDS):
            if rng.random() < 0.5:
                await device.window(ROUNDS, transmit=[(Mask(rounds(rng)), vertex)])
            elif first := (await device.window(ROUNDS, listen=True)).first:
                served.append((start, vertex, first.payload))
        return served

    return program


def in_radionet(side, epochs, style):
    """Unlike SimPy's, this time includes wiring the network: `simulate` does both."""
    graph = grid(side)
    inputs = {vertex: vertex for vertex in graph}

    def run():
        result = simulate_blocking(graph, style(epochs), inputs=inputs)
        return sum(result.energy.values()), [s for each in result.outputs.values() for s in each]

    return run


RIVALS = {
    "simpy": lambda side, epochs: in_simpy(side, epochs, "timeout"),
    "simpy-shared": lambda side, epochs: in_simpy(side, epochs, "shared"),
    "simpy-window": lambda side, epochs: in_simpy(side, epochs, "window"),
}
OURS = {
    "rounds": lambda side, epochs: in_radionet(side, epochs, by_rounds),
    "windows": lambda side, epochs: in_radionet(side, epochs, by_windows),
    "windows, mask draws": lambda side, epochs: in_radionet(side, epochs, by_windows_with_masks),
}
