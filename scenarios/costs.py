"""The paper's table of costs, measured: each primitive's rounds and energy beside its bound.

One value changes at a time. A bound is the paper's formula with no constant, and with logarithms
to base 2 and at least 1. So a ratio that does not grow with the value agrees with the paper.
"""

from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from math import log2
from typing import Any, NamedTuple

import networkx as nx

from radionet import protocols
from radionet.channel import simulate_blocking
from radionet.devices import Device

SEED = 1
VALUES: dict[str, tuple[Any, ...]] = {
    "n": (4096,),
    "Δ": (4, 128),
    "K": (4, 1024),
    "M": (2, 32),
    "W": (64,),
    "ε": (0.2, 0.1),
}


class Point(NamedTuple):
    n: int = 256
    Δ: int = 16
    K: int = 16
    M: int = 4
    W: int = 1
    ε: float = 0.4


def log(value: float) -> float:
    return max(1, log2(value))


def decay(p: Point) -> float:
    return log(p.Δ) * log(p.n)


# In all of these, the devices with an input send, and the others receive.
async def one(device: Device, p: Point) -> Any:
    return await protocols.sr(device, device.input, receive=device.input is None)


async def every(device: Device, p: Point) -> Any:
    return await protocols.all_sr(device, device.input, receive=device.input is None)


async def distinct(device: Device, p: Point) -> Any:
    held = [] if device.input is None else [protocols.Tagged(device.input % p.M, "news")]
    return await protocols.multi_sr(device, held, max_messages=p.M, receive=not held)


async def best(device: Device, p: Point, search: Any, exclusive: bool = False) -> Any:
    key = None if device.input is None else device.rng.randrange(p.K)
    return await search(device, key, max_key=p.K - 1, receive=key is None, exclusive=exclusive)


async def total(device: Device, p: Point) -> Any:
    weight = None if device.input is None else device.rng.randint(1, p.W)
    return await protocols.apx_sr(device, weight, epsilon=p.ε, max_weight=p.W, receive=not weight)


class Primitive(NamedTuple):
    title: str
    varies: str
    program: Callable[..., Awaitable[Any]]
    energy: Callable[[Point], float]
    rounds: Callable[[Point], float] | None = None  # if they are not as the energy


PRIMITIVES = (
    Primitive("SR: log Δ log n", "nΔ", one, decay),
    Primitive("all-SR: Δ log n", "nΔ", every, lambda p: p.Δ * log(p.n)),
    Primitive("multi-SR: M log Δ log² n", "nΔM", distinct, lambda p: p.M * decay(p) * log(p.n)),
    *(
        Primitive(
            f"{name}: K log Δ log n rounds, log K log Δ log n energy",
            "nΔK",
            partial(best, search=search),
            lambda p: log(p.K) * decay(p),
            lambda p: p.K * decay(p),
        )
        for name, search in (("min-SR", protocols.min_sr), ("max-SR", protocols.max_sr))
    ),
    Primitive(
        "max-SR, special case: log K log Δ log n",
        "nΔK",
        partial(best, search=protocols.max_sr, exclusive=True),
        lambda p: log(p.K) * decay(p),
    ),
    Primitive(
        "apx-SR: ε⁻⁶ log W log Δ log n", "nΔWε", total, lambda p: log(p.W) * decay(p) / p.ε**6
    ),
)


def points(varies: str) -> Iterator[tuple[str, Point]]:
    yield "base", Point()
    for name in varies:
        for value in VALUES[name]:
            yield f"{name} = {value}", Point()._replace(**{name: value})


def measure(primitive: Primitive, p: Point) -> tuple[int, int]:
    """On n vertices in stars: each centre receives, and its Δ leaves send. One has no leaves."""
    graph: nx.Graph[int] = nx.empty_graph(p.n)
    leaves = {vertex: vertex for vertex in range(p.n - 1) if vertex % (p.Δ + 1)}
    graph.add_edges_from((leaf, leaf - leaf % (p.Δ + 1)) for leaf in leaves)
    result = simulate_blocking(graph, partial(primitive.program, p=p), inputs=leaves, seed=SEED)
    return result.rounds, result.max_energy


if __name__ == "__main__":
    print("base:", ", ".join(f"{name} = {value}" for name, value in Point()._asdict().items()))
    print(f"{'':12}{'rounds':>12}{'bound':>12}{'ratio':>9}{'energy':>12}{'bound':>12}{'ratio':>9}")
    for primitive in PRIMITIVES:
        print(primitive.title)
        for name, point in points(primitive.varies):
            bounds = (primitive.rounds or primitive.energy)(point), primitive.energy(point)
            pairs = zip(measure(primitive, point), bounds, strict=True)
            cells = (f"{cost:12,}{bound:12,.0f}{cost / bound:9.3g}" for cost, bound in pairs)
            print(f"  {name:10}{''.join(cells)}")
