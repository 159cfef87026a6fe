"""Link the nodes that are within a range of each other, in space or on the globe."""

from collections.abc import Callable, Sequence
from math import dist, pi, sin
from typing import Any

import numpy as np

from .draft import Draft

_EARTH_RADIUS = 6_371_008.8  # the mean, in metres


def on_sphere(places: Any) -> Any:
    """Rows of (longitude, latitude) in degrees, as points of the unit sphere."""
    lon, lat = np.radians(places[:, :2]).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def chord(metres: float) -> float:
    """The straight distance, on the unit sphere, of places so far apart along the globe."""
    return 2 * sin(min(pi, metres / _EARTH_RADIUS) / 2)


def reach_of(radio_range: float, points: Any, draft: Draft) -> float:
    """Decimal coordinates are rounded when stored, so a pair at the range can be just past it."""
    extent = float(np.nanmax(np.abs(points)))
    if not max(extent, radio_range) < 1e100:
        draft.fail("a coordinate or the range is too large to be a distance: correct it")
    return radio_range * (1 + 1e-12) + 8 * float(np.spacing(extent))


def link_on_globe(points: Sequence[Sequence[float]], metres: float, draft: Draft) -> None:
    """The points are (longitude, latitude) in degrees. Distances are along the sphere."""
    if points:
        link_within(on_sphere(np.array(points)).tolist(), chord(metres), draft)
    draft.geographic = True


def link_within(
    points: Sequence[Sequence[float]],
    radio_range: float,
    draft: Draft,
    quality_at: Callable[[float], float] | None = None,
    *,
    is_strict: bool = False,
) -> None:
    """Link the draft's nodes, which are at these points. A link's length may give its quality.

    If the range `is_strict`, a pair at exactly that distance is not linked.
    """
    from scipy.spatial import KDTree

    draft.is_ranged = True
    if not points:
        return
    draft.line = None
    array = np.array(points, dtype=float)
    reach, tree = reach_of(radio_range, array, draft), KDTree(array)
    reach = max(0, 2 * radio_range - reach) if is_strict else reach
    draft.expect(0, (int(tree.count_neighbors(tree, reach)) - len(array)) // 2)
    keys = list(draft.numbers)
    for a, b in sorted(tree.query_pairs(reach, output_type="ndarray").tolist()):
        if quality_at is None:
            draft.edge(keys[a], keys[b])
        else:
            quality = quality_at(dist(points[a], points[b]))
            draft.link(keys[a], keys[b], quality)
            draft.link(keys[b], keys[a], quality)


def look_like_degrees(points: list[list[float]], radio_range: float) -> bool:
    """As plain numbers, places on the globe are so close that a range in metres links them all."""
    # A headerless table's three numbers may also be id, latitude and longitude.
    for start in range(len(points[0]) - 1 if points else 0):
        every = np.clip(points, -999, 999)[:, start : start + 2]
        # A node with no fix is at 0, 0, so most places are looked at on their own too.
        near = every[np.hypot(*(every - np.median(every, axis=0)).T) < 1]
        most = near if 2 * len(near) > len(every) else every
        for places, reach in (every, radio_range), (most, radio_range / 20):
            sizes, extent = np.sort(abs(places).max(axis=0)), np.hypot(*np.ptp(places, axis=0))
            is_far = reach > extent > 0 and (sizes[1] > 3 * extent or reach > 20 * extent)
            if is_far and all(sizes <= (90, 180)) and np.any(places.round(1) != places):
                return True
    return False


def connecting_range(points: list[list[float]]) -> float:
    """About the least range that connects the points, with two digits. Strays do not count."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial import KDTree

    array, count = np.clip(points, -1e100, 1e100), len(points)
    if count < 2:
        return 1
    lengths, others = map(np.asarray, KDTree(array).query(array, min(count, 12)))
    rows = np.repeat(np.arange(count), others.shape[1])
    near = coo_array((lengths.ravel(), (rows, others.ravel())), (count, count))
    reach = min(minimum_spanning_tree(near).max(), 3 * np.median(lengths[:, -1]))
    return float(f"{1.05 * reach:.2g}") or 1
