"""A small graph that is written out in its name, as in ``edges:0-1,1-2``."""

import re
from math import isfinite
from urllib.parse import quote, unquote

import networkx as nx

from .draft import Draft
from .numbers import number
from .quality import Unit

PREFIX = "edges:"
_NAME = r"\s*([^-@=]*[^-@=\s])\s*"
_NODE = re.compile(rf"{_NAME}(?:@(.*))?")
_LINK = re.compile(rf"{_NAME}-{_NAME}(?:=([^@]*))?(?:@(.*))?")
_SPAN = re.compile(r"\s*([0-9]{1,18}):([0-9]{0,18})\s*")


def is_written(spec: str) -> bool:
    return spec[: len(PREFIX)].lower() == PREFIX


def read_written(spec: str) -> "nx.Graph[str]":
    """Each item is a link ``a-b``, or a node ``a``, perhaps at a position: ``a@X:Y``.

    ``a-b=RATIO:BACK`` gives delivery ratios, and ``a-b@0:10@20:`` the rounds of its contacts.
    """
    draft = Draft(spec if len(spec) < 60 else f"{spec[:56]}...")
    for item in filter(str.strip, spec[len(PREFIX) :].split(",")):
        if link := _LINK.fullmatch(item):
            a, b = unquote(link[1]), unquote(link[2])
            _add_link(draft, a, b, link[3])
            if link[4] is not None:
                _add_contacts(draft, a, b, link[4])
        elif node := _NODE.fullmatch(item):
            place = None if node[2] is None else _numbers(draft, node[2], (2, 3), "a@0.5:2")
            draft.node(unquote(node[1]), None, place)
        else:
            draft.fail(f"{item!r} is no link: write it as a-b, with %2D for a dash in a name")
    return draft.finish("edges")


def _add_link(draft: Draft, a: str, b: str, ratios: str | None) -> None:
    if ratios is None:
        draft.edge(a, b)
        return
    values = _numbers(draft, ratios, (1, 2), "a-b=0.9:0.8")
    if not all(0 <= value <= 1 for value in values):
        draft.fail(f"{ratios!r} is no delivery ratio: use 0 to 1")
    draft.unit = Unit("pdr", 1)
    draft.link(a, b, values[0])
    draft.link(b, a, values[-1])


def _add_contacts(draft: Draft, a: str, b: str, text: str) -> None:
    draft.is_timed = True
    first, second = sorted((draft.numbers[a], draft.numbers[b]))
    spans = draft.contacts.setdefault((first, second), [])
    for part in filter(None, text.split("@")):
        span = _SPAN.fullmatch(part)
        if span is None or (span[2] and int(span[2]) <= int(span[1])):
            draft.fail(f"{part!r} is no span of rounds: write it as in a-b@0:10, or a-b@20:")
        spans.append((int(span[1]), int(span[2]) if span[2] else None))


def _numbers(draft: Draft, text: str, counts: tuple[int, int], example: str) -> list[float]:
    values = [number(part) for part in text.split(":")]
    found = [value for value in values if value is not None and isfinite(value)]
    if len(found) != len(values) or len(found) not in counts:
        draft.fail(f"{text!r} is not {counts[0]} or {counts[1]} numbers: write it as in {example}")
    return found


def write_out(graph: "nx.Graph[str]") -> str:
    """The name of this graph, with its order of nodes, positions, ratios and contacts."""
    places = {node: place for place, node in enumerate(graph)}
    # Sorted by their later ends, the links of a graph that was grown name its nodes in order.
    links = [sorted(link, key=places.__getitem__) for link in graph.edges]
    links.sort(key=lambda link: (places[link[1]], -places[link[0]]))
    items = [
        f"{_escaped(a)}-{_escaped(b)}{_ratios(graph, a, b)}{_contacts(graph, a, b)}"
        for a, b in links
    ]
    positions = nx.get_node_attributes(graph, "pos")
    if positions or [*dict.fromkeys(node for link in links for node in link)] != [*graph]:
        items[:0] = (_escaped(node) + _listed("@", positions.get(node, ())) for node in graph)
    return PREFIX + ",".join(items)


def _ratios(graph: "nx.Graph[str]", a: str, b: str) -> str:
    quality = graph.graph.get("quality")
    if quality is None or quality.unit.full_scale is None:
        return ""
    known = (quality.links[link] for link in ((a, b), (b, a)) if link in quality.links)
    return _listed("=", tuple(dict.fromkeys(value / quality.unit.full_scale for value in known)))


def _contacts(graph: "nx.Graph[str]", a: str, b: str) -> str:
    contacts = graph.graph.get("contacts", {})
    spans = contacts.get((a, b), contacts.get((b, a)))
    if spans is None:
        return ""
    return "@" + "@".join(f"{start}:{'' if end is None else end}" for start, end in spans)


def _listed(mark: str, values: tuple[float, ...]) -> str:
    text = ":".join(repr(float(value)).removesuffix(".0") for value in values)
    return text and mark + text


def _escaped(name: str) -> str:
    """As in a URL, so that neither this form nor a shell takes a name apart."""
    return re.sub(r"[^\w.]", lambda found: quote(found[0], safe=""), name).replace("-", "%2D")
