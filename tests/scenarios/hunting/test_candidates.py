from collections import Counter
from random import Random

import pytest

from radionet.scenarios import load_graph
from radionet.scenarios.hunting.candidates import all_graphs, atlas, in_turn


def test_the_atlas_has_every_connected_graph():
    assert [len(atlas(n)) for n in range(1, 8)] == [1, 1, 2, 6, 21, 112, 853]


def test_the_default_runs_reach_every_graph_of_the_atlas_and_small_ones_most_often():
    shelves = all_graphs(30)
    runs = Counter(map(id, in_turn(shelves, 10_000)))
    each = [runs[id(shelf)] / len(shelf.sources) for shelf in shelves[:7]]
    assert runs.total() == 10_000 and each[0] > each[3] > each[6] > 3


@pytest.mark.parametrize("up_to", [1, 7, 8, 21, 45])
def test_no_graph_is_larger_than_asked_and_the_largest_are_that_large(up_to):
    largest = list(all_graphs(up_to)[-1].sources)[-20:]
    assert {len(load_graph(source.draw(Random(1)))) for source in largest} == {up_to}
