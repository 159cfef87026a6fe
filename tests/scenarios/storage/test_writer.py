import networkx as nx
import pandas as pd
import pytest

from radionet.channel import Faults, simulate_blocking
from radionet.scenarios import load_run, run
from support.graphs import ROOT


async def program(device):
    await device.transmit("x")
    for _ in range(device.input or 0):
        await device.listen()
    return {1: "=1", 2: ()}.get(device.input, 7)


def test_the_table_of_devices_has_what_each_did(tmp_path):
    graph = nx.Graph([("a", "b,c"), ("a", "=d")])
    run(program, graph, inputs={"a": 1, "=d": 2}, out=tmp_path)
    assert (tmp_path / "devices.csv").read_text().splitlines() == [
        "node,degree,energy,transmitted,listened,joules,output",
        "a,2,2,1,1,,'=1",
        '"b,c",1,1,1,0,,7',
        "'=d,1,3,1,2,,[]",
    ]


def test_with_a_radio_it_has_both_kinds_of_joules(tmp_path):
    radio = run(program, "path:n=3", radio="cc2420", out=tmp_path).radio
    sums = pd.read_csv(tmp_path / "devices.csv").sum()
    assert (sums.joules, sums.airtime_joules) == pytest.approx(
        (radio.joules.total, radio.airtime.joules.total)
    )


def test_a_users_own_table_of_devices_is_kept(write, tmp_path):
    own = write("devices.csv", "from,to\na,b\n")
    assert "kept the devices.csv" in run(program, own, out=tmp_path).notes[-1]
    assert own.read_text() == "from,to\na,b\n"


def test_the_first_death_is_the_earliest_one(tmp_path):
    graph, inputs = nx.path_graph(3), dict.fromkeys(range(3), 9)
    faults = Faults(crashes={0: 5, 2: 3})
    assert simulate_blocking(graph, program, inputs=inputs, faults=faults).first_death == 3
    run(program, graph, inputs=inputs, crash=["0@5", "2@3"], out=tmp_path)
    assert '"first_death": 3' in (tmp_path / "result.json").read_text()
    assert load_run(tmp_path).result.first_death == 3
    assert load_run(ROOT / "tests/stored/run-1-clique").result.first_death is None
