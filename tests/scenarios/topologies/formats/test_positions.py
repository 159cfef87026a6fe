import pytest

from radionet.scenarios import InputError, load_graph
from support.running import radionet
from support.samples import edge_names, saved, table, titles, ways


@ways
@titles
@pytest.mark.parametrize("header", [["id", "lat", "lon"], ["name", "Latitude(°)", "LNG"], None])
def test_degrees_however_they_were_saved(write, separator, mark, title, header):
    # At 60° north, a degree of longitude is half as long: these are 200, 200 and 300 m apart.
    rows = [
        ["a", 60.0, 10.0],
        ["b", 60.0018, 10.0],
        ["c", 60.0018, 10.0036],
        ["d", 60.0045, 10.0036],
    ]
    path = write("p.csv", title + table([header] * bool(header) + rows, separator, mark))
    if header:
        assert edge_names(load_graph(path, range=250, allow_disconnected=True)) == {"ab", "bc"}
    else:
        with pytest.raises(InputError, match="look like degrees"):
            load_graph(path, range=250)


def test_lengths_that_look_like_degrees_can_say_so(write):
    path = write("p.csv", "id,x_m,y_m\n1,11.401,48.201\n2,11.402,48.202\n")
    assert load_graph(path, range=9).number_of_edges() == 1


def test_the_globe_has_no_seam(write):
    path = write("p.csv", "id,lat,lon\na,0,179.9995\nb,0,-179.9995\n")  # 111 m apart
    found = [load_graph(path, range=r, allow_disconnected=True).size() for r in (111, 112)]
    assert found == [0, 1]


def test_a_table_with_two_kinds_of_position_says_which_it_used(tmp_path):
    path = saved(tmp_path, "id,lat,lon,x,y / a,48.1,11.5,0,0 / b,48.2,11.5,1,0")
    _, out, err = radionet("info", path, "--range", 150)
    assert "measured by x and y" in out + err


@pytest.mark.parametrize("header", ["", "id,x,y / "])
@pytest.mark.parametrize("stray", ["0,0", "11.4031,48.2031", "-999,-999"])
def test_a_stray_row_does_not_turn_degrees_into_metres(tmp_path, header, stray):
    rows = f"{header}a,48.2011,11.4011 / b,48.2021,11.4011 / c,48.2031,11.4021 / d,{stray}"
    with pytest.raises(InputError, match="look like degrees"):
        load_graph(saved(tmp_path, rows), range=300, largest_component=True)


def test_a_huddle_of_motes_is_still_in_metres(tmp_path):
    path = saved(tmp_path, "a,5.25,5.25 / b,5.75,5.25 / c,5.25,5.75 / d,12.5,5.25")
    assert edge_names(load_graph(path, range=7)) == {"ab", "ac", "bc", "bd"}


@pytest.mark.parametrize("unit", ["km", "ft"])
def test_a_note_says_when_the_range_is_not_in_metres(tmp_path, unit):
    graph = load_graph(saved(tmp_path, f"id,x ({unit}),y ({unit}) / a,0,0 / b,500,0"), range=600)
    assert f"the coordinates are in {unit}, and so is --range" in graph.graph["notes"]


@pytest.mark.parametrize(
    "pattern",
    ["{n} {x} {y}", "{x} {y} {n}", "node {n} {x} {y}", "{n} relay {x} {y} 2.5 on", "{n} {x} {y} 0"],
)
@pytest.mark.parametrize("names", ["1234", "abcd"])
def test_the_name_and_the_coordinates_are_found_in_any_columns(tmp_path, pattern, names):
    rows = (pattern.format(n=name, x=5.5 * i, y=i % 2 + 0.5) for i, name in enumerate(names))
    graph = load_graph(saved(tmp_path, " / ".join(rows)), range=6)
    assert edge_names(graph) == {names[i : i + 2] for i in range(3)}


def test_a_third_column_that_is_no_height_is_not_taken_for_one(tmp_path):
    path = saved(tmp_path, "id,p,q,battery / a,0,0,99 / b,5,0,20 / c,10,0,50")
    with pytest.raises(InputError, match=r"--format positions --columns 2,3 .*3 nodes and 2 links"):
        load_graph(path, range=6)
    assert edge_names(load_graph(path, range=6, format="positions", columns="p,q")) == {"ab", "bc"}
