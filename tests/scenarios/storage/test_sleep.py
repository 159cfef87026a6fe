from radionet.scenarios import load_run, run
from radionet.scenarios.storage.sleep import with_sleep


def test_the_rounds_between_a_traces_rows_are_asleep_off_or_dead(tmp_path):
    async def program(device):
        await device.listen()
        await device.sleep(100)

    faults = {"outage": ["0@3:5", "0@8:9"], "crash": "0@12"}
    run(program, "path:n=2", duration=14, trace="all", out=tmp_path, **faults)
    rows = sorted(with_sleep(load_run(tmp_path), "0", None), key=lambda row: row["round"])
    assert "".join(row["event"][0] * row["rounds"] for row in rows) == "laaoolaaolaadd"
