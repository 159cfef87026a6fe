import pytest

from radionet.scenarios import load_graph
from radionet.scenarios.topologies.quality import delivery_ratios


@pytest.mark.parametrize("truth", ["true", "1"])
def test_an_edge_takes_its_keys_default_and_its_own_direction(write, truth):
    text = f"""<graphml><key id="q" for="edge" attr.name="pdr"><default>0.3</default></key>
        <graph edgedefault="undirected"><node id="a"/><node id="b"/>
        <edge source="a" target="b" directed="{truth}"><data key="q">0.9</data></edge>
        <edge source="b" target="a" directed="{truth}"/></graph></graphml>"""
    assert delivery_ratios(load_graph(write("a", text))) == {("a", "b"): 0.9, ("b", "a"): 0.3}


@pytest.mark.parametrize(("end", "nodes"), [("a", {"a", "b"}), ("box", {"a", "b", "box"})])
def test_a_group_is_a_node_only_if_it_has_a_link(write, end, nodes):
    text = f"""<graphml><graph><node id="box"><graph><node id="a"/><node id="b"/></graph></node>
        <edge source="a" target="b"/><edge source="{end}" target="b"/></graph></graphml>"""
    assert set(load_graph(write("a", text))) == nodes
