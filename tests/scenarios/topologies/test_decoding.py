import bz2
import lzma

import pytest

from radionet.scenarios import InputError, load_graph


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Köln", "Besançon", "Århus"]),
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург"]),
        ("utf-8", ["東京", "İzmir", "São Paulo"]),
    ],
)
def test_names_survive_their_code_page(write, encoding, names):
    text = "from,to\n{0},{1}\n{1},{2}\n".format(*names)
    assert list(load_graph(write("cities.csv", text.encode(encoding)))) == names


def test_a_code_page_can_be_named(write):
    path = write("cities.txt", "Łódź Plzeň\n".encode("cp1250"))
    assert "--encoding" in load_graph(path).graph["notes"][0]
    assert list(load_graph(path, encoding="cp1250")) == ["Łódź", "Plzeň"]


@pytest.mark.parametrize(("suffix", "pack"), [("xz", lzma.compress), ("bz2", bz2.compress)])
def test_a_packed_file_is_unpacked_and_keeps_the_format_of_its_name(write, suffix, pack):
    data = pack(b"2 1\n2\n1\n")
    assert load_graph(write(f"a.graph.{suffix}", data)).graph["format"] == "metis"
    with pytest.raises(InputError, match="data is damaged"):
        load_graph(write("cut", data[:-9]))
