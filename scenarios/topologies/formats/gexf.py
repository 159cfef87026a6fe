"""GEXF, Gephi's format. networkx's reader expands entities, and gives no line numbers."""

from ..draft import Draft
from .values import label_of, position_of
from .xml_tree import Element, add_edge, attribute, nodes_without_groups, parse


def read_gexf(text: str, draft: Draft) -> None:
    root = parse(text, "gexf", draft)
    if len(graphs := root.below("graph")) != 1:
        draft.fail(f"this has {len(graphs)} graphs: keep one")
    titles = {
        (group.attributes.get("class", "").lower(), each.attributes.get("id")): title.lower()
        for group in root.anywhere("attributes")
        for each in group.below("attribute")
        if (title := each.attributes.get("title"))
    }
    defaults = [
        (group.attributes.get("class", "").lower(), each.attributes.get("id", ""), default.text)
        for group in root.anywhere("attributes")
        for each in group.below("attribute")
        for default in each.below("default")
        if default.text
    ]

    def data(element: Element) -> dict[str, str]:
        def titled(key: str) -> str:
            return titles.get((element.tag, key), key.lower())

        values = {titled(key): value for kind, key, value in defaults if kind == element.tag}
        values |= {k: v for k, v in element.attributes.items() if k in ("label", "weight")}
        for group in element.below("attvalues"):
            for each in (item.attributes for item in group.children):
                values[titled(each.get("for") or each.get("id", ""))] = each.get("value", "")
        return values

    for node in nodes_without_groups(root, "nodes", draft):
        values = next((drawn.attributes for drawn in node.below("position")), {}) | data(node)
        draft.new_node(attribute(node, "id", draft), label_of(values), position_of(values, draft))
    settings = graphs[0].attributes
    for edge in root.anywhere("edge"):
        kind = edge.attributes.get("type", settings.get("defaultedgetype", ""))
        add_edge(edge, kind.lower() == "directed", data(edge), draft)
    if settings.get("mode", "").lower() == "dynamic":
        draft.notes.append("the graph changes over time: all links that it ever has are kept")
