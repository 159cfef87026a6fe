from radionet.scenarios import run


def test_the_throughput_of_tree_splitting_counts_no_packet_of_the_dead():
    result = run("tree-splitting", "clique:n=4", model="strong-cd", crash=["1@0", "2@0", "3@0"])
    assert result.correct and result.metrics == {"throughput": 1}
