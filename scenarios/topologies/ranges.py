"""Link the nodes that are within a range of each other, in space or on the globe."""

from collections.abc import Callable, Sequence
from math import cos, dist, pi, radians, sin

from .draft import Draft

_EARTH_RADIUS = 6_371_008.8  # the mean, in metres


def link_on_globe(points: Sequence[Sequence[float]], metres: float, draft: Draft) -> None:
    """The points are (longitude, latitude) in degrees. Distances are along the sphere."""
    angles = ((radians(point[0]), radians(point[1])) for point in points)
    units = [(cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)) for lon, lat in angles]
    link_within(units, 2 * sin(min(pi, metres / _EARTH_RADIUS) / 2), draft)
    draft.geographic = True


def link_within(
    points: Sequence[Sequence[float]],
    radio_range: float,
    draft: Draft,
    quality_at: Callable[[float], float] | None = None,
) -> None:
    """Link the draft's nodes, which are at these points. A link's length may give its quality."""
    import numpy as np
    from scipy.spatial import KDTree

    if not points:
        return
    draft.line = None
    array = np.array(points, dtype=float)
    extent = float(np.abs(array).max())
    if not max(extent, radio_range) < 1e100:
        draft.fail("a coordinate or the range is too large to be a distance: correct it")
    # Decimal coordinates are rounded when stored, so a pair at the range can come out just past it.
    reach = radio_range * (1 + 1e-12) + 8 * float(np.spacing(extent))
    tree = KDTree(array)
    draft.expect(0, (int(tree.count_neighbors(tree, reach)) - len(array)) // 2)
    keys = list(draft.numbers)
    for a, b in sorted(tree.query_pairs(reach, output_type="ndarray").tolist()):
        if quality_at is None:
            draft.edge(keys[a], keys[b])
        else:
            quality = quality_at(dist(points[a], points[b]))
            draft.link(keys[a], keys[b], quality)
            draft.link(keys[b], keys[a], quality)
