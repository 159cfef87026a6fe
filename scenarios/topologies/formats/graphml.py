"""GraphML."""

from ..draft import Draft
from .values import label_of, position_of
from .xml_tree import Element, add_edge, attribute, nodes_without_groups, parse


def read_graphml(text: str, draft: Draft) -> None:
    root = parse(text, "graphml", draft)
    keys = {
        key.attributes.get("id"): key.attributes.get("attr.name", "").lower()
        for key in root.below("key")
    }
    defaults = [
        (key.attributes.get("for", "all").lower(), key.attributes.get("id", ""), default.text)
        for key in root.below("key")
        for default in key.below("default")
        if default.text
    ]

    def data(element: Element) -> dict[str, str]:
        named = [(key, value) for kind, key, value in defaults if kind in ("all", element.tag)]
        named += [(item.attributes.get("key", ""), item.text) for item in element.below("data")]
        return {keys.get(key) or key.lower(): value for key, value in named}

    for extra in [*root.below("graph")[1:], *root.anywhere("hyperedge")]:
        draft.line = extra.line
        draft.fail(f"cannot use this <{extra.tag}>: keep one graph, with two ends to each edge")
    for node in nodes_without_groups(root, "graph", draft):
        drawn: dict[str, str] = {}  # by yEd
        for item in node.below("data"):
            drawn |= next((shape.attributes for shape in item.anywhere("geometry")), {})
            drawn |= next(({"label": label.text} for label in item.anywhere("nodelabel")), {})
        values = drawn | data(node)
        draft.new_node(attribute(node, "id", draft), label_of(values), position_of(values, draft))
    default = any(g.attributes.get("edgedefault", "").lower() == "directed" for g in root.children)
    for edge in root.anywhere("edge"):
        directed = edge.attributes.get("directed", str(default)).lower() in ("true", "1")
        add_edge(edge, directed, data(edge), draft)
