"""Cooja's simulation files: motes within a range, or with their links listed."""

import re
from math import isfinite

from ...common.text import counted
from ..draft import Draft
from ..numbers import number
from ..quality import Unit
from ..ranges import link_within
from .cooja_media import BY_DISTANCE, delivery_by_distance, excludes_range
from .xml_tree import Element, parse


def read_cooja(text: str, draft: Draft) -> None:
    simulations = parse(text, "simconf", draft).below("simulation")
    if not simulations:
        draft.fail("there is no <simulation>: save the file from Cooja again")
    # Plugins mention motes too, by number.
    motes = [mote for mote in simulations[0].anywhere("mote") if mote.below("interface_config")]
    points, keys = [], {}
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
        keys[values.get("id", str(key))] = key
    media = simulations[0].below("radiomedium")
    edges = [edge for medium in media for edge in medium.below("edge")]
    if edges or any("directedgraph" in medium.text.lower() for medium in media):
        draft.line = media[0].line
        _add_listed_links(edges, keys, draft)
    else:
        reach = _cooja_range(simulations[0], draft)
        delivery = delivery_by_distance(media[0], reach, draft) if media else None
        draft.unit = None if delivery is None else BY_DISTANCE
        is_strict = bool(media) and not draft.radio_range and excludes_range(media[0], reach)
        link_within(points, reach, draft, delivery, is_strict=is_strict)


def _add_listed_links(edges: list[Element], keys: dict[str, int], draft: Draft) -> None:
    """The directed-graph medium. Its older files name a mote as in "Sky 3", or all as "ALL"."""
    if draft.radio_range is not None:
        draft.fail("the file lists its links, so --range does not apply: leave it out")
    if not edges:
        draft.fail("the medium lists no links: if a plugin imports them, give that file instead")
    draft.unit = Unit("ratio", 1)

    def mote(elements: list[Element]) -> int:
        name = "".join(elements[0].text.split()[-1:]) if elements else ""
        if name not in keys:
            draft.fail(f"this link names the mote {name!r}, which is not there: add or remove it")
        return keys[name]

    listed = []
    for edge in edges:
        draft.line = edge.line
        sender, dest = mote(edge.below("source") or edge.below("src")), edge.below("dest")
        ratio = next((number(each.text) for each in edge.anywhere("ratio")), 1)
        if dest and dest[0].text.upper() == "ALL":
            listeners = [key for key in keys.values() if key != sender]
        else:
            listeners = [mote([*edge.anywhere("radio"), *dest])]
        for listener in listeners:
            draft.link(sender, listener, ratio)
            listed.append((sender, listener))
    one_way = sorted({(b, a) for a, b in listed}.difference(listed))
    for sender, listener in one_way:
        draft.link(sender, listener, 0)
    if one_way:
        count = counted(len(one_way), "link")
        draft.notes.append(f"the ratio back is 0 on {count} that the file lists only one way")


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
