"""XML on expat: it gives line numbers, and lets us refuse entities."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from ...common.text import counted
from ..draft import Draft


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


def parse(text: str, root: str, draft: Draft) -> Element:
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
        draft.fail(f"expected <{root}>, not <{top.tag}>: export the graph as GraphML or GEXF")
    return top


def attribute(element: Element, name: str, draft: Draft) -> str:
    draft.line = element.line
    if not element.attributes.get(name):
        draft.fail(f"this <{element.tag}> needs the attribute {name}: add it")
    return element.attributes[name]


def nodes_without_groups(root: Element, inner: str, draft: Draft) -> list[Element]:
    """A node that holds others, in the tag `inner`, and has no edge is only a box around them."""
    nodes = list(root.anywhere("node"))
    if not any(node.below(inner) for node in nodes):
        return nodes
    ends = {e.attributes.get(end) for e in root.anywhere("edge") for end in ("source", "target")}
    kept = [node for node in nodes if not node.below(inner) or node.attributes.get("id") in ends]
    if boxes := len(nodes) - len(kept):
        draft.notes.append(f"dropped {counted(boxes, 'group')} with no links, and kept the members")
    return kept


def add_edge(edge: Element, directed: bool, values: dict[str, str], draft: Draft) -> None:
    ends = attribute(edge, "source", draft), attribute(edge, "target", draft)
    for end in ends:
        draft.require(end)
    draft.described_edge(*ends, directed, values)
