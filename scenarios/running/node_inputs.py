"""Inputs for each node, from a file or a dict."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import networkx as nx

from ..common.errors import InputError
from ..common.text import brief
from ..topologies.decoding import read_text
from ..topologies.draft import Draft
from ..topologies.formats.table import TITLE_ROWS, column_name, split_rows, trimmed
from ..topologies.loading import find_node
from ..topologies.numbers import number

_NODE = ("node", "nodeid", "nodename", "device", "mote", "name", "id")
_INPUT = ("input", "value", "key", "weight")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.])\d{3}")
_SPOILED = re.compile(r"(?i)#[a-z/0]+[!?]|#?n/a|nan|-?inf|[+-]?\d{1,3}([ ']\d{3})+([.,]\d+)?")


def named_inputs(inputs: Any, graph: "nx.Graph[str]", origin: str) -> dict[str, Any]:
    """The same inputs, by the names that the nodes have in a run."""
    if not isinstance(inputs, Mapping):
        raise InputError(
            f"{origin} must be a dict of {{node: input}}, not a {type(inputs).__name__}"
        )
    return {find_node(graph, str(node), origin): value for node, value in inputs.items()}


def read_inputs(
    path: str, graph: "nx.Graph[str]", notes: list[str] | None = None
) -> dict[str, Any]:
    """A JSON object by node name, or a table with the columns node and input.

    The JSON may stand in place of the file's name. `notes` is told what looks like a mistake.
    """
    is_inline = path.startswith("{") and not os.path.exists(path)
    draft = Draft("--inputs" if is_inline else path)
    text = path if is_inline else read_text(Path(path), None, [])
    is_json = text.lstrip().startswith(("{", "[")) or path.lower().endswith(".json")
    entries = _from_json(text, draft) if is_json else _from_table(text, graph, draft)
    inputs: dict[str, Any] = {}
    for draft.line, name, value in entries:
        try:
            node = find_node(graph, name, "--inputs")
        except InputError as error:
            draft.fail(str(error))
        if node in inputs:
            draft.fail(f"{node!r} has two inputs: keep one")
        inputs[node] = value
    if not inputs and not is_inline:
        draft.notes.append("the file has no inputs, so no device gets one")
    if notes is not None:
        notes += [f"{draft.source}: {note}" for note in draft.notes]
    return inputs


def _from_json(text: str, draft: Draft) -> list[tuple[int | None, str, Any]]:
    try:
        pairs = json.loads(text, object_pairs_hook=tuple)
        values = json.loads(text)
    except (ValueError, RecursionError) as error:
        draft.line = getattr(error, "lineno", None)
        draft.fail(f"the JSON is broken ({getattr(error, 'msg', error)}): repair it")
    if not isinstance(values, dict):
        draft.fail('expected one object, as in {"a": 1, "b": "speaker"}')
    return [(None, name, _frozen(values[name])) for name, _ in pairs]


def _from_table(
    text: str, graph: "nx.Graph[str]", draft: Draft
) -> list[tuple[int | None, str, Any]]:
    rows, header = trimmed(split_rows(text, draft)), None
    node, value = 0, 1
    for place, (draft.line, cells) in enumerate(rows[:TITLE_ROWS]):
        if cells[0] in graph:
            break
        names = list(map(column_name, cells))
        if found := [names.index(name) for name in _NODE if name in names]:
            rows, header, node = rows[place + 1 :], cells, found[0]
            value = _input_column(names, node, draft)
            break
    for draft.line, cells in rows:
        if len(cells) > max(2, len(header or ())):
            draft.fail("expected two columns, node and input: use JSON for inputs with parts")
    padded = ((line, [*cells, *[""] * max(node, value)]) for line, cells in rows)
    entries = [(line, cells[node], cells[value]) for line, cells in padded]
    _refuse_thousands(entries, draft)
    _note_texts(entries, draft)
    return [
        (line, _node_name(name, graph), _parse(cell) if cell else None)
        for line, name, cell in entries
    ]


def _input_column(names: list[str], node: int, draft: Draft) -> int:
    others = [place for place, name in enumerate(names) if place != node and name]
    named = [names.index(name) for name in _INPUT if name in names]
    if not named and len(others) > 1:
        draft.fail("cannot tell which column holds the inputs: call it input")
    return next(iter([*named, *others, node + 1]))


def _refuse_thousands(entries: list[tuple[int, str, str]], draft: Draft) -> None:
    """A comma is a decimal one only if another number shows it. A point may then group digits."""
    numbers = [cell for *_, cell in entries if number(cell) is not None]
    has_decimal_commas = any("," in cell and not _GROUPED.fullmatch(cell) for cell in numbers)
    for draft.line, _, cell in entries:
        if (match := _GROUPED.fullmatch(cell)) and (match[1] == ".") == has_decimal_commas:
            readings = f"{cell.replace(match[1], '')} or {number(cell):g}"
            draft.fail(f"{cell} can be {readings}: write it as one of those")


def _note_texts(entries: list[tuple[int, str, str]], draft: Draft) -> None:
    """Text among numbers is seldom meant, and nor is a spreadsheet's error or a spoiled number."""
    texts = [(line, cell) for line, _, cell in entries if cell and isinstance(_parse(cell), str)]
    numbers = sum(number(cell) is not None for *_, cell in entries)
    if odd := [text for text in texts if numbers >= len(texts) or _SPOILED.fullmatch(text[1])]:
        shown = ", ".join(f"{brief(cell, 40)} in line {line}" for line, cell in odd[:3])
        more = f" and {len(odd) - 3:,} more" if odd[3:] else ""
        draft.notes.append(
            f"took {shown}{more} for text: write a number plainly, or empty the cell for no input"
        )


def _node_name(cell: str, graph: "nx.Graph[str]") -> str:
    value = None if cell in graph else number(cell)
    return str(int(value)) if value is not None and value.is_integer() else cell


def _parse(cell: str) -> Any:
    if cell.lower() in ("true", "false"):
        return cell.lower() == "true"
    value = number(cell)
    if value is None:
        return cell
    return int(cell) if cell.lstrip("+-").isdigit() and len(cell) < 1000 else value


def _frozen(value: Any) -> Any:
    """Lists become tuples, so that an input can be sent as it is."""
    if isinstance(value, dict):
        return {key: _frozen(member) for key, member in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
