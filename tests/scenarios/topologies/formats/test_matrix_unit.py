import pytest

from radionet.scenarios import InputError, load_graph
from support.samples import ratios, saved


@pytest.mark.parametrize(
    ("title", "is_ratio"),
    [("# distance in km", False), ("# ETX", False), ("PDR at -5 dBm", True)],
)
def test_a_matrix_takes_its_unit_from_its_title(tmp_path, title, is_ratio):
    graph = load_graph(saved(tmp_path, f"{title} / ,A,B,C / A,0,0.9,0 / B,0.8,0,0.7 / C,0,0.6,0"))
    assert bool(graph.graph["quality"].unit.full_scale) is is_ratio


def test_fractions_are_ratios_with_a_note_unless_the_files_name_has_a_unit(write):
    text = "0 0.5 0.7\n0.5 0 0.2\n0.7 0.2 0\n"
    assert "for delivery ratios" in load_graph(write("yard.csv", text)).graph["notes"][1]
    assert len(ratios(load_graph(write("pdr_over_1km.csv", text)))) == 6
    with pytest.raises(InputError, match="needs delivery ratios"):
        ratios(load_graph(write("distances_km.csv", text)))


def test_losses_are_never_quietly_taken_for_links(tmp_path):
    with pytest.raises(InputError, match="1 minus the loss"):
        load_graph(saved(tmp_path, "Packet loss rate / ,A,B,C / A,0,0,1 / B,0.1,0,0.3 / C,1,0.2,0"))
    assert load_graph(saved(tmp_path, "Path loss (dB) / ,A,B / A,0,70 / B,71,0")).size() == 1
    graph = load_graph(saved(tmp_path, "src,dst,loss / a,b,0.1 / b,c,1"))
    assert "whatever its 'loss'" in graph.graph["notes"][1]
