"""Node-link JSON and NetJSON."""

import json
import re
from typing import Any, NoReturn

from ..draft import Draft
from .values import WEIGHT_KEYS, label_of, position_of

_STRUCTURE = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]')


def read_json(text: str, draft: Draft) -> None:
    depth = 0
    for match in _STRUCTURE.finditer(text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(match[0], 0)
        try:
            draft.check_nesting(depth)
        except ValueError:
            draft.line = text.count("\n", 0, match.start()) + 1
            draft.check_nesting(depth)
    try:
        data = json.loads(text)
    except ValueError as error:
        draft.line = getattr(error, "lineno", None)
        cause = getattr(error, "msg", "a number is too long")
        draft.fail(f"the JSON is broken ({cause}): repair or export it again")
    add_node_link(data, draft, text)


def add_node_link(data: Any, draft: Draft, text: str = "") -> None:
    top = _lowered(data)
    if "nodes" not in top:
        top = _lowered(top.get("graph")) or top
    lists = [key for key in ("links", "edges") if isinstance(top.get(key), list)]
    nodes = top.get("nodes", [])
    if not lists or not isinstance(nodes, list):
        draft.line = 1
        draft.fail('expected one object with the lists "nodes" and "links" (or "edges")')

    def fail(key: str, place: int, cause: str) -> NoReturn:
        draft.line = _line_of(text, key, place)
        draft.fail(f"entry {place + 1} of {key!r} {cause}")

    by_place = all(isinstance(node, dict) and "id" not in _lowered(node) for node in nodes)
    names: dict[str | None, list[str]] = {}
    for place, node in enumerate(nodes):
        values = _lowered(node) if isinstance(node, dict) else {"id": node}
        values = _lowered(values.get("properties")) | _lowered(values.get("location")) | values
        key = str(place) if by_place else _key(values.get("id"))
        if key is None or key in draft.numbers:
            fail("nodes", place, "needs an id of its own: add or change it")
        draft.node(key, label_of(values), position_of(values, draft))
        names.setdefault(label_of(values), []).append(key)
    for name in lists:
        for place, link in enumerate(top[name]):
            values = _lowered(link)
            ends = [
                values.get("source", values.get("from")),
                values.get("target", values.get("to")),
            ]
            keys = []
            for end in link[:2] if isinstance(link, list | tuple) and len(link) > 1 else ends:
                key = _key(_lowered(end).get("id") if isinstance(end, dict) else end)
                if key is None:
                    fail(name, place, "needs a source and a target: add them")
                if by_place and isinstance(end, str) and len(names.get(key, ())) == 1:
                    key = names[key][0]  # D3 links by name where nodes have no id
                if nodes and key not in draft.numbers:
                    fail(name, place, f"names {key!r}, which is not in 'nodes': add it there")
                keys.append(key)
            weighted = not WEIGHT_KEYS.isdisjoint(values)
            draft.edge(keys[0], keys[1], top.get("directed") is True, weighted)


def _lowered(value: Any) -> dict[str, Any]:
    return {k.strip().lower(): v for k, v in value.items()} if isinstance(value, dict) else {}


def _key(value: Any) -> str | None:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None or isinstance(value, dict) else str(value).strip() or None


def _line_of(text: str, key: str, place: int) -> int | None:
    """Where an entry of a list starts. The decoder does not say, so step over those before it."""
    opening = re.search(rf'"{key}"\s*:\s*\[\s*', text, re.IGNORECASE)
    if opening is None:
        return None
    offset, decoder, gap = opening.end(), json.JSONDecoder(), re.compile(r"[\s,]*")
    try:
        for _ in range(place):
            separator = gap.match(text, decoder.raw_decode(text, offset)[1])
            offset = separator.end() if separator else offset
    except ValueError:
        return None
    return text.count("\n", 0, offset) + 1
