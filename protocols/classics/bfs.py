"""Breadth-first search: a layer at a time, with the help of clusters, or by gathering."""

from typing import Literal, TypeAlias, get_args

from ...devices import Device
from ..local.beep import plan_beep
from ..maths.components import Vertex
from ..maths.constants import failure_or_default
from .central import ask_root
from .cluster_search import search_by_clusters

Method: TypeAlias = Literal["auto", "decay", "wave", "gather", "clusters"]


async def bfs(
    device: Device,
    is_source: bool,
    *,
    method: Method = "auto",
    max_distance: int | None = None,
    wait: bool = True,
    failure_probability: float | None = None,
) -> int | None:
    """Every device gets its distance d from the nearest source, or None past `max_distance`.

    In slot i the devices at distance i beep, and the farther ones listen. With "decay" a slot is
    an SR, so energy is O(d log Δ log n). "wave" takes d + 1, and needs collision detection,
    beeps or `local`. "auto" is a wave where the model allows it.
    Without `wait` a device returns after its beep, and not in the same round as the others.
    "gather" needs a connected network, and with no limit on size takes Õ(Δ) energy whatever d is.
    "clusters" needs one too. It lets far devices sleep, and its messages are short.
    """
    failure = failure_or_default(failure_probability, device.n)
    slots = device.n - 1 if max_distance is None else max_distance
    if slots < 0:
        raise ValueError(f"max_distance must be 0 or more, not {slots}")
    distance: int | None
    if method == "gather":
        distance = await ask_root(device, _distances, bool(is_source) or None, failure)
        return None if distance is None or distance > slots else distance
    if method == "clusters":
        return await search_by_clusters(device, bool(is_source), slots, failure)
    if method not in get_args(Method):
        raise ValueError(f"method must be one of {get_args(Method)}, not {method!r}")
    cd = None if method == "auto" else method == "wave"
    beep = plan_beep(device, cd, failure / device.n, "bfs by a wave" if cd else "bfs")
    end = device.round + slots * beep.rounds
    distance = 0 if is_source else None
    for slot in range(slots):
        if distance is not None:
            await beep.send(device)
            break
        if await beep.hear(device):
            distance = slot + 1
            device.log.info("reached", distance=distance)
    if wait:
        await device.sleep_until(end)
    return distance


def _distances(vertices: list[Vertex]) -> dict[int, int]:
    around = {vertex.id: vertex.neighbours for vertex in vertices}
    queue = [vertex.id for vertex in vertices if vertex.mark]
    distances = dict.fromkeys(queue, 0)
    for near in queue:
        for other in around[near]:
            if other not in distances:
                distances[other] = distances[near] + 1
                queue.append(other)
    return distances
