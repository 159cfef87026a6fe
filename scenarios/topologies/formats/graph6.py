"""graph6 and sparse6, by networkx once the claimed size has been checked."""

import re
from typing import Any

import networkx as nx

from ..draft import Draft
from .values import lines


def read_graph6(text: str, draft: Draft) -> None:
    found = [(draft.line, line) for line in lines(text, draft, "#") if len(line.split()) == 1]
    if len(found) != 1:
        draft.line = found[1][0] if found else 1
        draft.fail(f"expected one graph on one line, not {len(found)}: keep one in a file")
    draft.line, line = found[0]
    line = re.sub("^>>(graph|sparse)6<<", "", line, flags=re.IGNORECASE)
    body = line.removeprefix(":")
    if not re.fullmatch("[?-~]+", body):
        draft.fail("graph6 and sparse6 use only the characters ? to ~: copy the line again")
    digits = body[2:8] if body.startswith("~~") else body[1:4] if body[0] == "~" else body[0]
    draft.expect(sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(digits[::-1])))
    parse: Any = nx.from_graph6_bytes if body == line else nx.from_sparse6_bytes
    try:
        graph = parse(line.encode())
    except (nx.NetworkXError, ValueError, IndexError):
        draft.fail("the line's length does not fit its count of nodes: copy it again")
    draft.copy(graph)
