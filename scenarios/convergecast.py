"""Convergecast: sensors build a tree over the radio, and its root collects every reading."""

from random import Random

from radionet.channel import simulate_blocking
from radionet.devices import Device
from radionet.protocols import convergecast, lean_labeling
from radionet.scenarios import load_graph

GRAPH, SEED = "disc:n=100,seed=1", 1


async def program(device: Device) -> tuple[int, ...] | None:
    with device.phase("labeling"):
        tree = await lean_labeling(device)
    with device.phase("convergecast"):
        readings = await convergecast(device, tree, device.input)
    return readings if tree.label == 0 else None


if __name__ == "__main__":
    graph, rng = load_graph(GRAPH), Random(SEED)
    readings = {node: rng.randint(15, 25) for node in graph}
    result = simulate_blocking(graph, program, inputs=readings, seed=SEED)
    for node, collected in result.outputs.items():
        if collected is not None:
            print(
                f"The root, {node}, has {len(collected)} readings; their sum is {sum(collected)}."
            )
    print(f"There are {len(readings)} readings; their sum is {sum(readings.values())}.")
    for phase in result.phases.values():
        print(f"{phase.name}: {phase.rounds:,} rounds, at most {phase.max_energy:,} awake")
