"""Ways to colour the network. The page and the exported figures draw the same ones."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import cycle, islice
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

from ..common.text import brief, printable
from ..storage.details import names_by_id, with_names
from ..storage.records import RunResult
from .palette import ASLEEP, BLACK, BLUE, GREY, ORANGE, PALE_BLUE, ROLE_COLOURS, SERIES
from .scene import Scene

_ROLE_WORDS = {
    "type 1": "type 1: small, at one hub",
    "type 2": "type 2: small, between two hubs",
    "type 3": "type 3: any other",
    "low": "low: no hub",
}
_RECORDED_NAMES = 10
HUBS = "A hub is a device with many neighbours. To hear them all would cost it too much."
COMPONENTS = (
    "Without the hubs, the network falls into components. Each learns itself. "
    "A small one has fewer than √n devices."
)
SKELETON = (
    "G*, the skeleton, is what the root learns: the hubs, the winners and the components of "
    "type 3. The answer follows from it alone."
)


class Group(NamedTuple):
    """Devices of one colour. With no label, the legend leaves them out."""

    label: str
    colour: str
    devices: list[int]


class View(NamedTuple):
    """Devices are coloured by their `groups`, or by their values on a `scale`."""

    title: str
    groups: Sequence[Group] = ()
    scale: Sequence[float | None] = ()
    links: Sequence[tuple[int, int]] = ()  # drawn bold
    halo: Sequence[int] = ()  # ringed
    halo_label: str = "in G*, which the root learns"
    is_alone: bool = False  # only its groups and bold links are drawn
    note: str = ""


def main_views(scene: Scene) -> dict[str, View]:
    views = {}
    if scene.staging or len(scene.role_groups()) > 1:
        views["role"] = by_role(scene)
    if scene.result.outputs:
        views["output"] = by_output(scene)
    views["energy"] = by_energy(scene)
    for name, by_node in joules(scene.result).items():
        views[name] = View(name, scale=[by_node[node] for node in scene.names])
    return views


def joules(result: RunResult) -> dict[str, dict[str, float]]:
    """Each device's, in the ways that the run has counted them. Neither is called just joules."""
    records = result.devices.items()
    ways: dict[str, dict[str, Any]] = {
        "joules by airtime": {node: record.airtime_joules for node, record in records},
        "joules by whole slots": {node: record.joules for node, record in records},
    }
    return {name: each for name, each in ways.items() if each and None not in each.values()}


def best_view(views: Mapping[str, View]) -> str:
    """The one that says the most about the answer."""
    output = views.get("output")
    if "role" in views and len(views["role"].groups) > 1 and views["role"].note:
        return "role"
    if output is not None and (output.scale or output.links or len(output.groups) > 1):
        return "output"
    return "energy"


def by_energy(scene: Scene) -> View:
    return View("awake rounds", scale=scene.energy.tolist())


def by_output(scene: Scene) -> View:
    """A device with no output must not pass for one that returned None, such as a root."""
    result, number = scene.result, scene.number
    view = by_value(scene, "output", result.outputs)
    if view.scale:
        return view
    groups = [
        group._replace(devices=[at for at in group.devices if scene.names[at] in result.outputs])
        for group in view.groups
    ]
    groups.append(Group("still running", PALE_BLUE, [number[node] for node in result.unfinished]))
    groups.append(Group("died", BLACK, [number[node] for node in result.deaths]))
    return view._replace(groups=[group for group in groups if group.devices])


def by_role(scene: Scene) -> View:
    halo = np.flatnonzero(scene.in_skeleton).tolist()
    is_staged = scene.staging or halo
    note = " ".join([HUBS, COMPONENTS, SKELETON if halo else ""]) if is_staged else ""
    return View("role", role_groups(scene), halo=halo, note=note)


def role_groups(scene: Scene, among: Collection[int] | None = None) -> list[Group]:
    """Those that are not `among` these come first, in grey."""
    groups = []
    if among is not None:
        groups.append(Group("", ASLEEP, [d for d in range(len(scene.names)) if d not in among]))
    for role, at in scene.role_groups():
        devices = [device for device in at.tolist() if among is None or device in among]
        groups.append(Group(_ROLE_WORDS.get(role, role), ROLE_COLOURS[role], devices))
    return [group for group in groups if group.devices]


def logged_views(scene: Scene) -> list[View]:
    return [
        by_value(scene, printable(f"{event}: {key}")[:60], values)
        for (event, key), values in scene.logged.items()
    ]


def recorded(result: RunResult) -> dict[str, dict[str, list[float]]]:
    """The values of the first few names, by the node that recorded them."""
    found: dict[str, dict[str, list[float]]] = {}
    for name, records in islice(result.records.items(), _RECORDED_NAMES):
        found[name] = {}
        for node, _, value in records:
            found[name].setdefault(node, []).append(value)
    return found


def recorded_views(scene: Scene) -> list[View]:
    views = []
    for name, values in recorded(scene.result).items():
        each, shown = [values.get(node, []) for node in scene.names], printable(name)[:50]
        views.append(View(f"{shown}: count", scale=list(map(len, each))))
        if any(value != 1 for some in each for value in some):
            views.append(View(f"{shown}: mean", scale=[mean(s) if s else None for s in each]))
    return views


def by_value(scene: Scene, title: str, by_node: Mapping[str, Any]) -> View:
    """A matching, a tree, a set, numbers or kinds: whichever these values are."""
    values = [by_node.get(node) for node in scene.names]
    given = [value for value in values if value is not None]
    owners = names_by_id(scene.result)
    if links := _links(scene, values, owners):
        return _by_links(title, values, links)
    if given and all(type(value) is bool for value in given):
        sides = (("false", ASLEEP, False), ("true", BLUE, True))
        groups = [Group(label, colour, _where(values, is_in)) for label, colour, is_in in sides]
        return View(title, [group for group in groups if group.devices] + _missing(values))
    are_numbers = all(type(value) in (int, float) and abs(value) < 1e300 for value in given)
    are_ids = all(type(value) is int and value in owners for value in given)
    if are_numbers and not are_ids and len(set(given)) > len(SERIES):
        return View(title, scale=values)
    kinds = defaultdict(list)
    for device, value in enumerate(values):
        if value is not None:
            text = owners[value] if are_ids else with_names(brief(value, 40), owners)
            kinds[printable(text)].append(device)
    order = sorted(kinds, key=lambda k: values[kinds[k][0]] or 0 if are_numbers else -len(kinds[k]))
    if len(order) <= len(SERIES):
        groups = [Group(k, colour, kinds[k]) for k, colour in zip(order, SERIES, strict=False)]
        return View(title, _missing(values) + groups)
    shared: dict[str, list[int]] = defaultdict(list)
    for kind, colour in zip(order, cycle(SERIES)):
        shared[colour] += kinds[kind]
    note = f"There are {len(order):,} different values, so colours repeat."
    return View(title, _missing(values) + [Group("", *each) for each in shared.items()], note=note)


def _where(values: list[Any], wanted: Any) -> list[int]:
    return [device for device, value in enumerate(values) if value is wanted]


def _missing(values: list[Any]) -> list[Group]:
    return [Group("none", GREY, devices) for devices in [_where(values, None)] if devices]


def _links(scene: Scene, values: list[Any], owners: Mapping[int, str]) -> set[tuple[int, int]]:
    """From each device to those that its value names, if all values name only neighbours."""
    number, links = scene.number, set()
    for node, value in zip(scene.names, values, strict=True):
        while isinstance(value, dict) and not value.keys().isdisjoint(("parent", "tree")):
            value = value.get("parent", value.get("tree"))
        for named in value if isinstance(value, list) else [value]:
            other = owners.get(named) if type(named) is int else None
            if named is not None and other != node:
                if other is None or other not in scene.graph[node]:
                    return set()
                links.add((number[node], number[other]))
    return links


def _by_links(title: str, values: list[Any], links: set[tuple[int, int]]) -> View:
    naming = {device for device, _ in links}
    others = [device for device in range(len(values)) if device not in naming]
    is_mutual = all((b, a) in links for a, b in links)
    if len(naming) < len(links):
        labels, note = ("names none", "names neighbours"), "Bold links are those that are named."
    elif is_mutual:
        labels, note = ("unmatched", "matched"), "Bold links join two that name each other."
    else:
        labels, note = ("root", "has a parent"), "A bold link joins a device to the one it names."
    groups = [Group(labels[1], BLUE, sorted(naming)), Group(labels[0], ORANGE, others)]
    bold = sorted({(min(link), max(link)) for link in links})
    return View(title, [group for group in groups if group.devices], links=bold, note=note)
