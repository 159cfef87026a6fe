from radionet.scenarios import load_graph


def test_the_newer_cooja_layout_and_a_range_of_ones_own(write):
    motes = "".join(
        f'<mote><interface_config><pos x="{x}" y="0"/></interface_config></mote>' for x in (0, 9)
    )
    path = write(
        "a.csc", f"<simconf><simulation><motetype>{motes}</motetype></simulation></simconf>"
    )
    assert load_graph(path, range=9).number_of_edges() == 1
