"""GraphML and Cooja, on expat: it gives line numbers, and lets us refuse entities."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isfinite
from typing import NoReturn
from xml.parsers import expat

from ..draft import Draft
from .positions import link_within
from .values import WEIGHT_KEYS, label_of, number, position_of


@dataclass(slots=True)
class Element:
    """Tags and attribute names are in lower case, without their namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    pieces: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def below(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def anywhere(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.anywhere(tag)


def _parse(text: str, root: str, draft: Draft) -> Element:
    start = max(0, text.find("<"))
    above = text.count("\n", 0, start)
    parser = expat.ParserCreate("utf-8")
    open_elements = [Element("", {}, 1)]

    def enter(tag: str, attributes: dict[str, str]) -> None:
        draft.line = above + parser.CurrentLineNumber
        lowered = {key.lower(): value.strip() for key, value in attributes.items()}
        element = Element(tag.rpartition(":")[2].lower(), lowered, draft.line)
        open_elements[-1].children.append(element)
        draft.check_nesting(len(open_elements))
        open_elements.append(element)

    def refuse_entity(*_: object) -> NoReturn:
        draft.line = above + parser.CurrentLineNumber
        draft.fail("XML entities are not expanded: write out their text, and remove the DOCTYPE")

    parser.StartElementHandler = enter
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text[start:].encode(errors="replace"), True)
    except expat.ExpatError as error:
        draft.line = above + error.lineno
        draft.fail(
            f"the XML is broken ({expat.ErrorString(error.code)}): repair or export it again"
        )
    top = open_elements[0].children[0]
    draft.line = top.line
    if top.tag != root:
        draft.fail(f"expected <{root}>, not <{top.tag}>: export the graph as GraphML")
    return top


def read_graphml(text: str, draft: Draft) -> None:
    root = _parse(text, "graphml", draft)
    keys = {
        key.attributes.get("id"): key.attributes.get("attr.name", "").lower()
        for key in root.below("key")
    }

    def data(element: Element) -> dict[str, str]:
        named = ((item.attributes.get("key", ""), item.text) for item in element.below("data"))
        return {keys.get(key) or key.lower(): value for key, value in named}

    def attribute(element: Element, name: str) -> str:
        draft.line = element.line
        if not element.attributes.get(name):
            draft.fail(f"this <{element.tag}> needs the attribute {name}: add it")
        return element.attributes[name]

    for extra in [*root.below("graph")[1:], *root.anywhere("hyperedge")]:
        draft.line = extra.line
        draft.fail(f"cannot use this <{extra.tag}>: keep one graph, with two ends to each edge")
    for node in root.anywhere("node"):
        drawn: dict[str, str] = {}  # by yEd
        for item in node.below("data"):
            drawn |= next((shape.attributes for shape in item.anywhere("geometry")), {})
            drawn |= next(({"label": label.text} for label in item.anywhere("nodelabel")), {})
        values = drawn | data(node)
        draft.new_node(attribute(node, "id"), label_of(values), position_of(values, draft))
    default = any(g.attributes.get("edgedefault", "").lower() == "directed" for g in root.children)
    for edge in root.anywhere("edge"):
        directed = edge.attributes.get("directed", str(default)).lower() == "true"
        a, b = attribute(edge, "source"), attribute(edge, "target")
        draft.declared_edge(a, b, directed, not WEIGHT_KEYS.isdisjoint(data(edge)))


def read_cooja(text: str, draft: Draft) -> None:
    simulations = _parse(text, "simconf", draft).below("simulation")
    if not simulations:
        draft.fail("there is no <simulation>: save the file from Cooja again")
    # Plugins mention motes too, by number.
    motes = [mote for mote in simulations[0].anywhere("mote") if mote.below("interface_config")]
    points = []
    for key, mote in enumerate(motes, 1):
        draft.line = mote.line
        values = {item.tag: item.text for part in mote.children for item in part.children}
        for position in mote.anywhere("pos"):
            values |= position.attributes
        point = [number(values.get(axis, "0" if axis == "z" else "")) for axis in "xyz"]
        points.append([value for value in point if value is not None and isfinite(value)])
        if len(points[-1]) < 3:
            draft.fail("this mote has no position: give it numbers for x and y")
        draft.node(key, values.get("id"), points[-1])
    link_within(points, _cooja_range(simulations[0], draft), draft)


def _cooja_range(simulation: Element, draft: Draft) -> float:
    if draft.radio_range is not None:
        return draft.radio_range
    for element in simulation.anywhere("transmitting_range"):
        draft.line = element.line
        value = number(element.text)
        if value is None or value <= 0:
            draft.fail("the transmitting range must be a positive number: correct it")
        return value
    draft.line = simulation.line
    medium = "".join(element.text for element in simulation.below("radiomedium"))
    name = re.sub(r".*\.", "", medium)[:40]
    draft.fail(f"the radio medium {name!r} has no transmitting range: give --range R")
