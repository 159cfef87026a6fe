"""A schedule with no collisions: a colouring of the graph's square."""

from ...devices import Device
from ..errors import expect
from ..maths.components import Vertex
from .central import ask_root


async def tdma_slot(device: Device, *, failure_probability: float | None = None) -> int:
    """Every device of a connected network gets a slot, from 0 to Δ², that no other within two hops
    has. The root gathers the graph and colours it greedily, in Õ(Δ) energy if messages may
    have any size.
    """
    slot: int = expect(await ask_root(device, _colour, None, failure_probability), "of its slot")
    return slot


def _colour(vertices: list[Vertex]) -> dict[int, int]:
    slots = {}
    heard = dict.fromkeys((vertex.id for vertex in vertices), 0)  # a bit for each slot around it
    for vertex in sorted(vertices, key=lambda vertex: -len(vertex.neighbours)):
        around, taken = (vertex.id, *vertex.neighbours), 0
        for other in around:
            taken |= heard[other]
        free = ~taken & taken + 1  # its lowest clear bit
        slots[vertex.id] = free.bit_length() - 1
        for other in around:
            heard[other] |= free
    return slots
