"""What movement costs in run time: python tests/benchmarks/living.py awake asleep"""

import gc
from statistics import median
from time import process_time

from measuring import main, require

from radionet.channel import Faults, simulate_blocking
from radionet.scenarios import load_graph

ROUNDS = 10_000


def moving():
    graph = load_graph(f"waypoint:n=200,rounds={ROUNDS}")
    contacts = graph.graph["contacts"]
    print(f"{len(contacts):,} links, {sum(map(len, contacts.values())):,} contacts")
    return graph, Faults(contacts=contacts)


def seconds(*runs, turns=3):
    """Of the processor, for each (graph, program, faults): the median, with the runs in turns."""
    taken = [[] for _ in runs]
    for _ in range(turns):
        for times, (graph, program, faults) in zip(taken, runs, strict=True):
            gc.collect()  # or a run pays for the garbage of the last
            start = process_time()
            simulate_blocking(graph, program, faults=faults)
            times.append(process_time() - start)
    return map(median, taken)


async def chatter(device):
    for _ in range(ROUNDS):
        await (device.transmit(device.id) if device.rng.random() < 0.05 else device.listen())


def awake():
    """Against the same graph with all its links, and with only those of the middle round."""
    graph, faults = moving()
    moment = graph.copy()
    moment.remove_edges_from(
        link
        for link, spans in faults.contacts.items()
        if not any(first <= ROUNDS // 2 < (end or ROUNDS) for first, end in spans)
    )
    moves, whole, still = seconds(
        (graph, chatter, faults), (graph, chatter, None), (moment, chatter, None)
    )
    print(f"moving {moves:.2f} s, with all links {whole:.2f} s, as in one round {still:.2f} s")
    require("moving, in % of all links", round(100 * moves / whole), 200)
    require("moving, in % of one round's links", round(100 * moves / still), 200)


def asleep():
    """Both runs read the same contacts at their start. Only one lives to see them change."""

    def sleeper(rounds):
        async def program(device):
            await device.sleep(rounds)
            await (device.transmit() if device.rng.random() < 0.05 else device.listen())

        return program

    graph, faults = moving()
    through, before = seconds(
        (graph, sleeper(ROUNDS), faults), (graph, sleeper(1), faults), turns=5
    )
    print(f"asleep through all changes {through:.3f} s, for one round {before:.3f} s")
    require("the long sleep, in % of the short", round(100 * through / before), 125)


if __name__ == "__main__":
    main(awake, asleep)
