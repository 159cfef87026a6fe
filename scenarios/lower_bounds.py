"""The paper's two lower bounds (Theorems 4 and 5), as experiments.

A protocol runs under collision detection on two graphs whose cuts differ, with the same random
streams, the same bounds for n and Δ, and a battery. Where the deciding devices do and hear the
same in both, no rule could give them the right answer in both.
"""

import asyncio
import sys
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, NamedTuple

import networkx as nx
import typer

from radionet.channel import Faults, SimulationError
from radionet.devices import Device, Program
from radionet.protocols import ProtocolError
from radionet.scenarios import InputError
from radionet.scenarios.problems.own_program import load_scenario
from radionet.scenarios.testing import assert_indistinguishable

CAVEAT = "This illustrates a proof and is not one: it tries one protocol, and the proof covers all."


async def count_neighbours(device: Device) -> int:
    """Call out with probability 1/Δ, and otherwise listen, for as long as the battery lasts."""
    heard: set[int] = set()
    while True:
        calls = [r for r in range(device.max_degree) if device.rng.random() < 1 / device.max_degree]
        window = await device.window(device.max_degree, transmit=[(calls, device.id)], listen=True)
        heard.update(message.payload for message in window.messages.values())
        if len(heard) == device.max_degree:
            return len(heard)


class Pair(NamedTuple):
    title: str
    whole: "nx.Graph[int]"
    less: "nx.Graph[int]"
    inputs: dict[int, str]
    proof: str


def pairs(degree: int) -> list[Pair]:
    """In both, the deciding devices are 0 and 1."""
    clique: nx.Graph[int] = nx.complete_graph(degree + 1)
    less = clique.copy()
    less.remove_edge(0, 1)
    return [
        Pair(
            f"K_{{2,{degree}}}, with and without one middle vertex; s and t decide",
            nx.complete_bipartite_graph(2, degree),
            nx.complete_bipartite_graph(2, degree - 1),
            {0: "source", 1: "target"},
            "The proof: at least 1/5 at a budget of Δ/5.",
        ),
        Pair(
            f"K_{degree + 1}, with and without one edge; its two ends decide",
            clique,
            less,
            {},
            "The proof: telling them apart with probability 3/4 takes Ω(n) energy.",
        ),
    ]


async def until_stuck(program: Program[Any], device: Device) -> Any:
    """A built-in protocol gives up when its neighbours' batteries are spent."""
    with suppress(ProtocolError):
        return await program(device)


async def is_identical(pair: Pair, program: Program[Any], budget: int, seed: int) -> bool:
    run = partial(assert_indistinguishable, pair.whole, pair.less, partial(until_stuck, program))
    try:
        for node in (0, 1):
            await run(
                node, seed=seed, model="cd", inputs=pair.inputs, faults=Faults(battery=budget)
            )
    except AssertionError:
        return False
    return True


async def experiment(program: Program[Any], degree: int, seeds: int) -> None:
    for pair in pairs(degree):
        print(f"{pair.title}\n{'budget':>8}{'budget/Δ':>10}  identical histories")
        for budget in sorted({int(share * degree) for share in (0.1, 0.2, 0.5, 1, 2, 4)}):
            same = sum([await is_identical(pair, program, budget, s) for s in range(1, seeds + 1)])
            print(
                f"{budget:8}{budget / degree:10.2f}  {same / seeds:.2f} ({same} of {seeds} seeds)"
            )
        print(pair.proof, end="\n\n")
    print(CAVEAT)


def main(
    program: Annotated[str | None, typer.Argument(help="Your own FILE.py:FUNCTION.")] = None,
    degree: Annotated[int, typer.Option(min=2, help="Δ, in both pairs of graphs.")] = 20,
    seeds: Annotated[int, typer.Option(min=1, help="Runs for each budget.")] = 50,
) -> None:
    """How often an energy-capped protocol cannot tell two graphs apart."""
    try:
        asyncio.run(
            experiment(
                load_scenario(program).program if program else count_neighbours, degree, seeds
            )
        )
    except (InputError, SimulationError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)


if __name__ == "__main__":
    typer.run(main)
