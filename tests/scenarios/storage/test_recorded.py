import csv

import networkx as nx
import pytest

from radionet.scenarios import InputError, load_run, run


async def ticks(device):
    while True:
        device.record("=tick\n", device.round / 3)
        device.record("id", device.id * 10**30)
        await device.sleep(4)


def test_records_come_back_whole_and_stay_text_in_a_spreadsheet(tmp_path):
    result = run(ticks, nx.path_graph(["-1", "@b", "c,d"]), duration=10, out=tmp_path)
    assert (result.status, result.unfinished) == ("unchecked", ["-1", "@b", "c,d"])
    assert (result.recorded["=tick\n"].count, result.recorded["=tick\n"].mean) == (9, 4 / 3)
    assert load_run(tmp_path).result == result
    with open(tmp_path / "records.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (len(rows), list(rows[0])) == (18, ["name", "node", "round", "value"])
    assert not any(cell.startswith(("=", "@", "-")) for row in rows for cell in row.values())


def test_a_users_own_file_is_kept_and_a_damaged_one_is_named(tmp_path):
    (tmp_path / "records.csv").write_text("mine")
    result = run(ticks, "path:n=2", duration=10, out=tmp_path)
    assert (tmp_path / "records.csv").read_text() == "mine"
    assert load_run(tmp_path).result.records == result.records
    (tmp_path / "records-2.csv").write_text("name,node,round,value\n")
    with pytest.raises(InputError, match=r"records-2\.csv is damaged"):
        load_run(tmp_path)


def test_contacts_tracks_and_outages_are_stored(tmp_path):
    result = run(
        ticks, "waypoint:n=6,speed=0.05,rounds=50", duration=9, outage="1@2:30", out=tmp_path
    )
    stored, graph = load_run(tmp_path), result._drawing.graph
    assert stored.result.outages == {"1": [(2, 9)]}
    assert all(stored.graph.graph[key] == graph.graph[key] for key in ("contacts", "tracks"))
