"""JSON that is a table: a list of records, records by name, or GeoJSON's points."""

import re
from typing import Any

from ..draft import Draft
from ..numbers import number
from .table import Row
from .values import flat, label_of, lowered


def rows_of_records(data: Any, draft: Draft) -> list[Row]:
    """A header and a row for each record, or nothing. A row's line is its record's number."""
    top = lowered(data)
    if top.get("type") == "FeatureCollection" and isinstance(top.get("features"), list):
        if re.search(r"EPSG\W+(?!4326|4258|4269|4979)\d", str(top.get("crs"))):
            draft.fail(
                "this GeoJSON has a coordinate system of its own: export it in WGS 84 (EPSG:4326), "
                "or as a table with the columns x_m and y_m"
            )
        records = _points(top["features"], draft)
    elif draft.radio_range is None and _lists_neighbours(data):
        records = []
    else:
        lists = [each for each in top.values() if isinstance(each, list) and _are_records(each)]
        records = _records(lists[0] if len(lists) == 1 else data)
    names = list(dict.fromkeys(name for record in records for name in record))[:200]
    cells = ([_text(record.get(name)) for name in names] for record in records)
    return [Row(*row) for row in enumerate([names, *cells])] if names else []


def _lists_neighbours(data: Any) -> bool:
    """Two or three neighbours would pass for a position."""
    lists = data.values() if isinstance(data, dict) else [None]
    return all(isinstance(each, list) and all(str(n) in data for n in each) for each in lists)


def _are_records(values: Any) -> bool:
    return bool(values) and all(isinstance(value, dict) for value in values)


def _records(data: Any) -> list[dict[str, Any]]:
    if isinstance(data, dict):  # by name, as networkx keeps positions
        data = [{"id": name} | _record(value) for name, value in data.items()]
    if not (isinstance(data, list) and _are_records(data)):
        return []
    return [_record(each.get("pos")) | each for each in map(flat, data)]


def _record(value: Any) -> dict[str, Any]:
    if isinstance(value, list) and len(value) in (2, 3) and None not in map(number, value):
        return dict(zip("xyz", value, strict=False))
    return lowered(value)


def _points(features: list[Any], draft: Draft) -> list[dict[str, Any]]:
    records = []
    for feature in map(lowered, features):
        shape, values = lowered(feature.get("geometry")), lowered(feature.get("properties"))
        if shape.get("type") == "Point" and isinstance(place := shape.get("coordinates"), list):
            name = label_of(values) or values.get("id", feature.get("id"))
            records.append(
                {"name": name} | dict(zip(("lon", "lat", "altitude"), place, strict=False))
            )
    if not records:
        draft.fail("this GeoJSON has no points: give each node a feature of the type Point")
    if others := len(features) - len(records):
        draft.notes.append(f"left out {others:,} of the features, which are no points")
    return records


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()
