"""max-SR: a hub finds the highest of 2,000 bids, and is awake for far fewer rounds than that."""

from random import Random

from radionet.channel import simulate_blocking
from radionet.devices import Device
from radionet.protocols import Keyed, max_sr
from radionet.scenarios import load_graph

GRAPH, HUB, MAX_BID, SEED = "star:n=2001", "0", 65_535, 1


async def program(device: Device) -> Keyed | None:
    """Each bidder has one listener next to it, so the lemma's special case applies."""
    bid = device.input
    return await max_sr(
        device, bid, device.id, max_key=MAX_BID, receive=bid is None, exclusive=True
    )


if __name__ == "__main__":
    graph, rng = load_graph(GRAPH), Random(SEED)
    bids = {leaf: rng.randint(0, MAX_BID) for leaf in graph[HUB]}
    result = simulate_blocking(graph, program, inputs=bids, seed=SEED)
    print(f"The hub heard {result.outputs[HUB]}; the highest bid is {max(bids.values())}.")
    print(f"It was awake for {result.energy[HUB]:,} of {result.rounds:,} rounds.")
