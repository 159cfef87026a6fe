"""JSON with nodes and links: node-link, NetJSON, meshviewer, Zigbee2MQTT and Cytoscape."""

import json
import re
from collections.abc import Callable
from typing import Any, NoReturn

from ...common.text import counted
from ..draft import Draft
from ..numbers import number
from ..quality import Unit, pick_measure
from .values import flat, label_of, lowered, position_of

_STRUCTURE = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]')
_WRAPPERS = ("graph", "elements", "data", "value", "attributes", "topology")
_IDS = ("id", "node_id", "ieeeaddr")


def parse_json(text: str, draft: Draft) -> Any:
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
    top = lowered(data)
    if top.get("type") != "NetworkCollection" or not isinstance(top.get("collection"), list):
        return data
    graphs = [each for each in top["collection"] if lowered(each).get("type") == "NetworkGraph"]
    if len(graphs) != 1:
        draft.fail(
            f"this NetworkCollection holds {counted(len(graphs), 'NetworkGraph')}, and radionet "
            "reads one: keep one of them, as with jq '.collection[0]'"
        )
    return graphs[0]


def lists_of_links(data: Any) -> list[list[Any]]:
    top = _unwrapped(data)
    return [top[key] for key in ("links", "edges") if isinstance(top.get(key), list)]


def add_node_link(data: Any, draft: Draft, text: str = "") -> None:
    top = _unwrapped(data)
    lists = [key for key in ("links", "edges") if isinstance(top.get(key), list)]
    nodes = top.get("nodes", [])
    if not lists or not isinstance(nodes, list):
        draft.line = 1
        draft.fail(
            'expected one object with the lists "nodes" and "links" (or "edges"), as networkx\'s '
            "node_link_data writes it, or records with a source and a target or with x and y, as "
            "pandas' to_json(orient='records') writes them"
        )

    def fail(key: str, place: int, cause: str) -> NoReturn:
        draft.line = _line_of(text, key, place)
        draft.fail(f"entry {place + 1} of {key!r} {cause}")

    entries = [flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    aliases = _add_nodes(entries, draft, fail)
    # A live network's map may name neighbours that have left it.
    is_live = bool(entries) and not {"node_id", "ieeeaddr"}.isdisjoint(entries[0])
    stale, found = 0, []
    for name in lists:
        for place, link in enumerate(top[name]):
            values = flat(link)
            keys = [aliases.get(end, _key(end)) for end in _ends(link, values)]
            if None in keys:
                fail(name, place, "needs a source and a target: add them")
            unknown = [key for key in keys if nodes and key not in draft.numbers]
            if unknown and not is_live:
                fail(name, place, f"names {unknown[0]!r}, which is not in 'nodes': add it there")
            if not unknown:
                found.append((keys[0], keys[1], values))
            stale += bool(unknown)
    # NetJSON does not say whether it is directed. A pair that is listed both ways is.
    listed = set() if top.get("directed") is False else {(a, b) for a, b, _ in found}
    for a, b, values in found:
        directed = top.get("directed") is True or (a != b and (b, a) in listed)
        _add_link(a, b, directed, values, top, draft)
    others = sum("source_tq" in each and each.get("type", "wifi") != "wifi" for *_, each in found)
    about = top.get("graph")  # a run folder's clique says so, and lists no links
    draft.complete = isinstance(about, dict) and about.get("complete") is True and not top[lists[0]]
    if stale:
        draft.notes.append(f"dropped {counted(stale, 'link')} to nodes that are not listed")
    if others:
        draft.notes.append(f"kept {counted(others, 'link')} of another type than wifi, such as vpn")


def _unwrapped(data: Any, depth: int = 3) -> dict[str, Any]:
    """The object with the lists, which tools put inside their own."""
    if isinstance(data, list) and data and all("data" in lowered(each) for each in data):
        edges = [each for each in data if "source" in flat(each)]  # Cytoscape's one list
        return {"nodes": [each for each in data if "source" not in flat(each)], "edges": edges}
    top = lowered(data)
    for key in _WRAPPERS if depth and not top.keys() & {"nodes", "links", "edges"} else ():
        inner = _unwrapped(top.get(key), depth - 1)
        if inner.keys() & {"nodes", "links", "edges"}:
            return {"directed": top.get("directed")} | inner
    return top


def _id_of(values: dict[str, Any]) -> Any:
    return next((values[key] for key in _IDS if key in values), None)


def _add_nodes(
    entries: list[dict[str, Any]], draft: Draft, fail: Callable[[str, int, str], NoReturn]
) -> dict[Any, str]:
    """Returns the other names by which links may call them."""
    by_place = all(values.keys().isdisjoint(_IDS) for values in entries)
    owners: dict[str, set[str]] = {}
    for place, values in enumerate(entries):
        key = str(place) if by_place else _key(_id_of(values))
        if key is None or key in draft.numbers:
            fail("nodes", place, "needs an id of its own: add or change it")
        label = label_of(values)
        draft.node(key, label, position_of(values, draft))
        addresses = values.get("local_addresses")
        # D3 links by name where nodes have no id.
        for alias in [label] * by_place + (addresses if isinstance(addresses, list) else []):
            if isinstance(alias, str) and (by_place or alias != key):
                owners.setdefault(alias, set()).add(key)
    free = (alias for alias in owners if by_place or alias not in draft.numbers)
    return {alias: min(owners[alias]) for alias in free if len(owners[alias]) == 1}


def _ends(link: Any, values: dict[str, Any]) -> list[Any]:
    ends = [
        values.get(end, values.get(short, values.get(f"{end}ieeeaddr")))
        for end, short in (("source", "from"), ("target", "to"))
    ]
    ends = list(link[:2]) if isinstance(link, list | tuple) and len(link) > 1 else ends
    ends = [_id_of(lowered(end)) if isinstance(end, dict) else end for end in ends]
    return [str(end) if isinstance(end, list | dict) else end for end in ends]


def _add_link(
    a: Any, b: Any, directed: bool, values: dict[str, Any], top: dict[str, Any], draft: Draft
) -> None:
    stored = lowered(lowered(top.get("graph")).get("quality"))
    if "source_tq" in values or "unit" in stored:  # meshviewer, or a run folder
        keys = ("forward", "backward") if stored else ("source_tq", "target_tq")
        full_scale = number(stored.get("full_scale", 1))
        draft.unit = Unit(
            str(stored.get("unit", "tq")), full_scale if full_scale in (1, 100) else None
        )
        draft.link(a, b, number(values.get(keys[0])))
        draft.link(b, a, number(values.get(keys[1])))
    elif "lqi" in values or isinstance(values.get("source"), dict):  # Zigbee: each end reports
        draft.described_edge(a, b, "lqi" in values or "linkquality" in values, values)
    else:
        is_netjson = "metric" in top or str(top.get("type")).lower() == "networkgraph"
        has_only_cost = is_netjson and "cost" in values and not pick_measure(values)
        if has_only_cost and draft.min_quality is not None and draft.unit is None:
            draft.fail(
                "--min-quality keeps the higher values, and a NetJSON cost is better the "
                "lower it is: give --range R, to keep the links that cost at most R"
            )
        draft.described_edge(a, b, directed, values)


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
