import json

import pytest

from radionet.scenarios import InputError, load_graph

PLACES = {"a": [0, 0], "b": [5, 0], "c": [10, 0]}
RECORDS = [{"id": name, "x": x, "y": y} for name, (x, y) in PLACES.items()]
PROJECTED = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}},
    "features": [{"geometry": {"type": "Point", "coordinates": xy}} for xy in PLACES.values()],
}


@pytest.mark.parametrize(
    "data",
    [
        RECORDS,
        PLACES,
        {"sensors": RECORDS},
        {"nodes": RECORDS, "links": []},
        {each["id"]: {"x": each["x"], "y": each["y"]} for each in RECORDS},
        [{"name": name, "pos": place} for name, place in PLACES.items()],
    ],
)
def test_positions_are_linked_within_the_range(write, data):
    graph = load_graph(write("site.json", json.dumps(data)), range=6)
    assert list(graph.edges) == [("a", "b"), ("b", "c")]


def test_records_may_be_links(write):
    data = [{"source": 1, "target": 2, "pdr": 0.9}, {"source": 2, "target": 3, "pdr": 0.5}]
    graph = load_graph(write("links.json", json.dumps(data)))
    assert graph.graph["quality"].links == {("1", "2"): 0.9, ("2", "3"): 0.5}


@pytest.mark.parametrize(("metres", "count"), [(55, 0), (56, 1)])
def test_geojson_has_the_longitude_first(write, metres, count):
    """At 60° north, a thousandth of a degree to the east is 55.6 m."""
    shapes = [{"type": "Point", "coordinates": [lon, 60]} for lon in (10, 10.001)]
    features = [{"geometry": shape} for shape in (*shapes, {"type": "Polygon"})]
    path = write("site.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    graph = load_graph(path, range=metres, allow_disconnected=True)
    assert (len(graph), graph.size()) == (2, count)
    assert "left out 1 of the features" in graph.graph["notes"][-1]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (RECORDS, {}, "give --range R"),
        ([*RECORDS, {"id": "d", "x": 3}], {"range": 6}, "record 4: a position needs 2 numbers"),
        ({"a": ["b", "c"], "b": ["a", "c"]}, {}, "expected one object"),
        ({"0": [1, 2], "1": [0, 2], "2": [0, 1]}, {}, "node_link_data"),
        (PROJECTED, {"range": 6}, "coordinate system of its own"),
    ],
)
def test_a_refusal_names_the_cause(write, data, options, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(write("site.json", json.dumps(data)), **options)
