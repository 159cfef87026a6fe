"""Pajek. networkx's reader merges nodes that share a label, and stops at comments."""

import re

from ..draft import Draft
from ..numbers import is_whole, number
from .values import lines, numbered, require_count, whole

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(text: str, draft: Draft) -> None:
    section, started, matrix_rows = "", False, None
    first_mode = 0  # in a two-mode network, a matrix has a row for each of these
    for line in lines(text, draft, ("%", "#", "/*")):
        words = [quoted or word for quoted, word in _WORD.findall(line)]
        if line.startswith("*"):
            section = words[0].lower()
            if started and section in ("*partition", "*vector", "*permutation", "*cluster"):
                break
            if section == "*vertices":
                if started:
                    draft.fail("a second network starts here: keep one network in a file")
                draft.numbered_nodes(whole("".join(words[1:2]), "the count of vertices", draft))
                started = True
                first_mode = int(words[2]) if words[2:] and is_whole(words[2]) else 0
            elif section in _LINKS and not started:
                draft.fail("links come before the vertices: start with *Vertices COUNT")
            elif started and section not in _LINKS:
                draft.fail(f"unknown section {words[0]!r}: use *Edges, *Arcs or *Matrix")
            matrix_rows = 0 if section == "*matrix" else None
        elif section == "*vertices":
            position = [value for word in words[2:4] if (value := number(word)) is not None]
            # Pajek's y points down.
            flipped = (position[0], -position[1]) if len(position) == 2 else None
            draft.node(numbered(words[0], draft), "".join(words[1:2]), flipped)
        elif matrix_rows is not None:
            matrix_rows += 1
            _read_matrix_row(matrix_rows, words, first_mode, draft)
        elif started:
            _read_links(section, words, draft)
    if not started:
        draft.fail("there is no *Vertices line: add it, or give --format if this is not Pajek")
    if matrix_rows is not None:
        require_count(matrix_rows, first_mode or len(draft.numbers), "rows", draft)


def _read_links(section: str, words: list[str], draft: Draft) -> None:
    if words[0].endswith(":") and len(words) > 1:  # the number of a relation
        words = words[1:]
    listed = section.endswith("list")
    if len(words) < 2 and not listed:
        draft.fail("an edge needs two nodes: complete the line or remove it")
    weight = None if listed or len(words) < 3 else number(words[2])
    for other in words[1:] if listed else words[1:2]:
        a, b = numbered(words[0], draft), numbered(other, draft)
        draft.edge(a, b, section.startswith("*arcs"), weight)


def _read_matrix_row(row: int, words: list[str], first_mode: int, draft: Draft) -> None:
    values = list(map(number, words))
    height, width = first_mode or len(draft.numbers), len(draft.numbers) - first_mode
    if row > height or len(values) != width or None in values:
        draft.fail(f"the matrix needs {height:,} rows of {width:,} numbers: correct this row")
    for column, value in enumerate(values, first_mode + 1):
        if value:
            draft.edge(
                row, column, not first_mode, value if value != 1 or draft.radio_range else None
            )
