"""F*: which of two hubs looks after the components between them."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush


def orient(pairs: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """Each pair once, as (owner, other).

    The hub with the fewest pairs left takes them all, so none owns more than G_H's degeneracy.
    """
    partners: dict[int, set[int]] = {}
    for u, v in pairs:
        partners.setdefault(u, set()).add(v)
        partners.setdefault(v, set()).add(u)
    queue = [(len(others), hub) for hub, others in partners.items()]
    heapify(queue)
    oriented = []
    while queue:
        _, hub = heappop(queue)
        for other in sorted(partners.pop(hub, ())):
            oriented.append((hub, other))
            partners[other].remove(hub)
            heappush(queue, (len(partners[other]), other))
    return tuple(oriented)
