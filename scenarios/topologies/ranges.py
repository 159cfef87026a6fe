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
) -> None:
    """Link the draft's nodes, which are at these points. A link's length may give its quality."""
    from scipy.spatial import KDTree

    if not points:
        return
    draft.line = None
    array = np.array(points, dtype=float)
    reach, tree = reach_of(radio_range, array, draft), KDTree(array)
    draft.expect(0, (int(tree.count_neighbors(tree, reach)) - len(array)) // 2)
    keys = list(draft.numbers)
    for a, b in sorted(tree.query_pairs(reach, output_type="ndarray").tolist()):
        if quality_at is None:
            draft.edge(keys[a], keys[b])
        else:
            quality = quality_at(dist(points[a], points[b]))
            draft.link(keys[a], keys[b], quality)
            draft.link(keys[b], keys[a], quality)
