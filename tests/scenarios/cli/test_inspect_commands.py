import re

from radionet.scenarios.problems.catalogue import PROBLEMS
from radionet.scenarios.topologies.families import FAMILIES
from support.graphs import ULAKNET
from support.running import radionet


def test_list_has_a_line_for_each_problem_and_family():
    firsts = {re.split("[ :]", line)[0] for line in radionet("list").out.splitlines()}
    assert firsts >= {*PROBLEMS, *FAMILIES}
    assert ULAKNET in radionet("list", "--topohub").out.split()


def test_info_shows_a_disconnected_graph_and_keeps_names_as_text(write):
    path = write("a.csv", "[red]\x1b[2J,b\n[red]\x1b[2J,c\n[red]\x1b[2J,d\nx,y\n")
    status, out, _ = radionet("info", path)
    assert status == 0
    assert "2 components, of 4, 2 nodes" in out
    assert r"[red]\x1b[2J (3)" in out
