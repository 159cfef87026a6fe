from radionet.scenarios import load_graph
from radionet.scenarios.topologies.quality import delivery_ratios


def test_an_edge_takes_its_attributes_default_and_a_group_is_no_node(write):
    text = """<gexf><graph defaultedgetype="directed"><attributes class="edge">
        <attribute id="0" title="pdr"><default>0.3</default></attribute></attributes>
        <nodes><node id="box"><nodes><node id="a"/><node id="b"/></nodes></node></nodes><edges>
        <edge source="a" target="b"><attvalues><attvalue for="0" value="0.9"/></attvalues></edge>
        <edge source="b" target="a"/></edges></graph></gexf>"""
    assert delivery_ratios(load_graph(write("a", text))) == {("a", "b"): 0.9, ("b", "a"): 0.3}
