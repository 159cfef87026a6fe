"""Device IDs, drawn from the seed."""

import hashlib
from collections.abc import Hashable, Iterable


def draw_ids(nodes: Iterable[Hashable], n: int, seed: int) -> dict[Hashable, int]:
    """Distinct IDs of O(log n) bits, in an order that ignores how the graph was built.

    Each ID is a hash of the seed and the node's text. So it tells nothing about the name, and
    stays the same when other nodes come or go, as experiments on pairs of graphs need.
    """
    bits = min(256, max(16, 3 * n.bit_length()))
    texts = {node: text_of(node) for node in nodes}
    ids: dict[Hashable, int] = {}
    taken: set[int] = set()
    for node in sorted(texts, key=lambda node: (texts[node], type(node).__name__)):
        digest = f"id {seed} {texts[node]}".encode(errors="backslashreplace")
        while True:
            digest = hashlib.sha256(digest).digest()
            drawn = int.from_bytes(digest) >> (256 - bits)
            if drawn not in taken:
                break
        taken.add(drawn)
        ids[node] = drawn
    return ids


def text_of(node: Hashable) -> str:
    """``str(node)``, less what changes between processes: set order and memory addresses."""
    if isinstance(node, str | int):
        return str(node)
    if isinstance(node, frozenset):
        return "{" + ", ".join(sorted(map(text_of, node))) + "}"
    if isinstance(node, tuple):
        return "(" + ", ".join(map(text_of, node)) + ")"
    text = str(node)
    return type(node).__name__ if " at 0x" in text else text
