"""How the diameter and the cuts narrow the network down, as a view for each stage."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import compress, cycle, pairwise

import numpy as np

from ..common.text import brief, counted, printable
from .palette import ASLEEP, BLUE, GREEN, OLIVE, ORANGE, PINK, PURPLE, RED, SKY
from .scene import Scene
from .views import COMPONENTS, HUBS, SKELETON, Group, View, role_groups

_TREE = (
    "The devices build a tree, and messages travel along its bold links. "
    "Its root collects what they find, computes the answer, and sends that back down."
)
_WINNERS = (
    "The small components at the same hubs compete in contests. A winner has the colour of the "
    "first contest that it won. The others are dropped. Components of type 3 need not compete."
)
_OBSERVER = " Devices learn only the number; the observer found this example."


def stages(scene: Scene) -> dict[str, View]:
    """By the names of their exported files."""
    if not scene.staging and not scene.in_skeleton.any():
        return {}
    everybody = set(range(len(scene.names)))
    hubs = set(np.flatnonzero(scene.roles == "hub").tolist())
    kept = set(np.flatnonzero(scene.in_skeleton).tolist())
    views = {
        "hubs": _by_role(scene, "hubs", hubs, hubs, HUBS if hubs else "This network has no hubs."),
        "components": _by_role(scene, "components", everybody, everybody - hubs, COMPONENTS),
        "tree": _tree(scene),
    }
    if kept:
        note = f"{SKELETON} Here it has {len(kept):,} of {len(everybody):,} devices."
        note = f"{note} {scene.staging.of_dropped}".strip() if scene.staging else note
        skeleton = _by_role(scene, "G*", kept, kept, note)
        alone = [group for group in skeleton.groups if group.label]
        views["winners"] = _winners(scene)
        views["skeleton"] = skeleton
        views["skeleton-alone"] = skeleton._replace(title="G* alone", groups=alone, is_alone=True)
    elif ("answer", "answer") in scene.logged:
        note = "G* is what the root learns. These devices gathered the whole graph, so it is all."
        views["skeleton"] = _by_role(scene, "G*", everybody, everybody, note)
    views["answer"] = _answer(scene)
    return {name: view for name, view in views.items() if view is not None}


def _links_among(scene: Scene, devices: set[int]) -> list[tuple[int, int]]:
    return [(a, b) for a, b in scene.edges.tolist() if a in devices and b in devices]


def _by_role(scene: Scene, title: str, shown: set[int], linked: set[int], note: str) -> View:
    return View(title, role_groups(scene, shown), links=_links_among(scene, linked), note=note)


def _over_grey(scene: Scene, groups: list[Group]) -> list[Group]:
    """Each device is in the last group that names it, or else grey."""
    taken, shown = set[int](), []
    for group in reversed([Group("", ASLEEP, list(range(len(scene.names)))), *groups]):
        shown.append(group._replace(devices=sorted(set(group.devices) - taken)))
        taken.update(group.devices)
    return [group for group in reversed(shown) if group.devices]


def _hubs(scene: Scene) -> Group:
    return Group("hub", RED, np.flatnonzero(scene.roles == "hub").tolist())


def _tree(scene: Scene) -> View | None:
    number = scene.number
    places = {record.id: number[node] for node, record in scene.result.devices.items()}
    parents = scene.logged.get(("label", "parent"), {}).items()
    links = [(number[node], places[id]) for node, id in parents if type(id) is int and id in places]
    labels = scene.logged.get(("label", "label"), {}).items()
    roots = [number[node] for node, label in labels if label == 0]
    if not roots:
        return None
    note = _TREE
    if not links:  # a good labeling names no parents: any neighbour one label lower serves
        label = {number[node]: value for node, value in labels}
        links = [
            (a, b) for a, b in scene.edges.tolist() if abs(label.get(a, 0) - label.get(b, 0)) == 1
        ]
        note += " Here a device may use any neighbour that is one step nearer to the root."
    groups = _over_grey(scene, [_hubs(scene), Group("root", BLUE, roots)])
    return View("tree", groups, links=links, halo=roots, halo_label="", note=note)


def _winners(scene: Scene) -> View:
    number, won = scene.number, defaultdict(list)
    for node, contests in scene.logged.get(("contests_won", "contests"), {}).items():
        first = contests[0] if isinstance(contests, list) and contests else contests
        won[printable(first)[:60] if isinstance(first, str) else brief(first)].append(number[node])
    colours = cycle((SKY, GREEN, PURPLE, PINK, OLIVE, BLUE))
    groups = [Group(contest, next(colours), won[contest]) for contest in sorted(won)]
    kept = np.flatnonzero(scene.roles == "type 3").tolist()
    groups.insert(0, Group("type 3: always kept", ORANGE, kept))
    links = _links_among(scene, {device for group in groups for device in group.devices})
    note = _WINNERS if won else "No component won a contest."
    return View("winners", _over_grey(scene, [*groups, _hubs(scene)]), links=links, note=note)


def _answer(scene: Scene) -> View | None:
    if not scene.staging or type(scene.result.expected) is not int or not len(scene.edges):
        return None
    skeleton = set(compress(scene.names, scene.in_skeleton))
    path, side, ends = scene.staging.witness(scene.graph, scene.result, skeleton)
    if path:
        return _path(scene, list(map(scene.number.__getitem__, path)))
    return _cut(scene, side, ends) if side else None


def _path(scene: Scene, path: list[int]) -> View:
    links = list(pairwise(path))
    groups = [Group("on the way", SKY, path), Group("farthest apart", BLUE, [path[0], path[-1]])]
    note = f"No two devices are farther apart than these: {counted(len(links), 'link')}."
    return View("answer", _over_grey(scene, groups), links=links, note=note + _OBSERVER)


def _cut(scene: Scene, side: Collection[str], ends: Sequence[str]) -> View:
    inside = np.array([node in side for node in scene.names])
    links = [(a, b) for a, b in scene.edges.tolist() if inside[a] != inside[b]]
    larger = inside if ends or 2 * len(side) > len(inside) else ~inside
    labels = ("the source's side", "the target's side") if ends else ("one side", "the other side")
    groups = [
        Group(labels[0], SKY, np.flatnonzero(larger).tolist()),
        Group(labels[1], ORANGE, np.flatnonzero(~larger).tolist()),
    ]
    what = "parts the source from the target" if ends else "splits the network"
    note = f"Cutting {counted(len(links), 'bold link')} {what}, and no fewer would." + _OBSERVER
    marked = [scene.number[end] for end in ends] or sorted({end for link in links for end in link})
    label = "source and target" if ends else "at the cut"
    return View("answer", groups, links=links, halo=marked, halo_label=label, note=note)
