"""SR by decay: the hub of a star hears one of many leaves, though all of them want to speak."""

from radionet.channel import simulate_blocking
from radionet.devices import Device
from radionet.protocols import sr
from radionet.scenarios import load_graph

GRAPH, HUB, SEED = "star:n=200", "0", 1


async def program(device: Device) -> str | None:
    """A device with an input sends it; the others listen."""
    heard: str | None = await sr(device, device.input, receive=device.input is None)
    return heard


if __name__ == "__main__":
    graph = load_graph(GRAPH)
    greetings = {leaf: f"hello from {leaf}" for leaf in graph[HUB]}
    result = simulate_blocking(graph, program, inputs=greetings, seed=SEED)
    print(f"Of {len(greetings)} senders, the hub heard {result.outputs[HUB]!r}.")
    print(f"It was awake for {result.energy[HUB]} of {result.rounds} rounds.")
    print(f"No device was awake for more than {result.max_energy}.")
