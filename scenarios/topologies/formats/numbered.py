"""Formats whose header declares the nodes 1 to n: DIMACS, PACE, Matrix Market and METIS."""

import re

from ...common.text import brief
from ..draft import Draft
from ..numbers import is_whole, number
from .values import lines, numbered, require_count, whole


def read_dimacs(text: str, draft: Draft) -> None:
    promised, found = None, 0
    for line in lines(text, draft, ("c", "C", "%", "#")):
        words = line.lower().split()
        if words[0] == "p" and promised is None and len(words) >= 3:
            counts = words[1:3] if is_whole(words[1]) else words[2:4]
            if len(counts) < 2:
                draft.fail("the header needs two counts, as in: p edge NODES EDGES")
            promised = whole(counts[1], "the count of edges", draft)
            draft.numbered_nodes(whole(counts[0], "the count of nodes", draft), promised)
        elif promised is None:
            if words[0] in ("e", "a") and len(words) > 1 and is_whole(words[1]):
                draft.fail("an edge comes before the header: start with p edge NODES EDGES")
        elif words[0] not in ("n", "v", "d", "x"):
            ends = words[1:] if words[0] in ("e", "a") else words
            if len(ends) < 2:
                draft.fail("an edge needs two nodes: complete the line or remove it")
            a, b = numbered(ends[0], draft), numbered(ends[1], draft)
            draft.edge(a, b, words[0] == "a", ends[2] if ends[2:] else None)
            found += 1
    if promised is None:
        draft.fail("there is no header: start with p edge NODES EDGES")
    if 0 < 2 * found == promised:
        draft.notes.append("the header counts twice as many edges as are listed")
    else:
        require_count(found, promised, "edges", draft)


def read_matrix_market(text: str, draft: Draft) -> None:
    banner = re.search(r"^[^\S\n]*%+[^\S\n]*matrixmarket(.*)", text, re.IGNORECASE | re.MULTILINE)
    kind = banner[1].lower().split() if banner else []
    above = text.count("\n", 0, banner.start()) if banner else 0
    rows = (line.split() for line in lines(text, draft, ("%", "#")) if (draft.line or 0) > above)
    dense = "array" in kind
    sizes = [whole(word, "a size of the matrix", draft) for word in next(rows, [])]
    if len(sizes) != (2 if dense else 3):
        draft.fail("expected the size line: ROWS COLUMNS" + ("" if dense else " ENTRIES"))
    n, directed = sizes[0], "general" in kind
    if n != sizes[1]:
        draft.fail(f"a matrix of {n:,} by {sizes[1]:,} is no adjacency matrix: give a square one")
    skew = "skew-symmetric" in kind
    promised = sizes[2] if not dense else n * n if directed else n * (n + 1) // 2 - skew * n
    draft.numbered_nodes(n, promised)
    places = ((r, c) for c in range(1, n + 1) for r in range(1 if directed else c + skew, n + 1))
    found = 0
    for words in rows:
        ends = next(places, ()) if dense else [numbered(word, draft) for word in words[:2]]
        if len(ends) < 2:
            draft.fail("this is no entry of the matrix: complete the line or remove it")
        values = [number(word) for word in (words if dense else words[2:])]
        if None in values:
            draft.fail(f"a value must be a number: correct {brief(' '.join(words), 40)}")
        if not dense or any(values):
            draft.edge(ends[0], ends[1], directed, values[0] if values else None)
        found += 1
    require_count(found, promised, "entries", draft)


def read_metis(text: str, draft: Draft) -> None:
    rows = [
        (place, line.split())
        for place, line in enumerate(text.split("\n"), 1)
        if not line.lstrip().startswith(("%", "#"))
    ]
    start = next((i for i, (_, words) in enumerate(rows) if words and is_whole(words[0])), None)
    if start is None or not 2 <= len(rows[start][1]) <= 4:
        draft.line = 1 if start is None else rows[start][0]
        draft.fail("expected the METIS header NODES EDGES; for another format, give --format")
    (draft.line, header), rows = rows[start], rows[start + 1 :]
    n, m, *rest = (whole(word, "a count in the header", draft) for word in header)
    draft.numbered_nodes(n, m)
    sized, node_weights, weighted = (flag == "1" for flag in f"{rest[0] if rest else 0:03}"[-3:])
    skip = sized + node_weights * (rest[1] if len(rest) > 1 else 1)
    # An empty line is a node with no neighbours, unless there are enough nodes without it.
    filled = [row for row in rows if row[1]]
    rows = (
        filled if len(filled) >= n else rows[: max(n, rows.index(filled[-1]) + 1 if filled else 0)]
    )
    if len(rows) != n:
        draft.fail(
            f"the header says {n:,} nodes, a line each, but {len(rows):,} lines follow: "
            "correct it, or give --format if this is not METIS"
        )
    arcs = {}
    for node, (draft.line, words) in enumerate(rows, 1):
        for word in words[skip :: 1 + weighted]:
            arcs[node, numbered(word, draft)] = draft.line
    for (a, b), draft.line in arcs.items():
        if (b, a) not in arcs:
            draft.fail(
                f"node {a} lists {b}, but {b} does not list {a}: METIS needs both; "
                "for another format, give --format"
            )
        if a <= b:
            draft.edge(a, b, False, "" if weighted else None)
    require_count(sum(a <= b for a, b in arcs), m, "edges", draft)
