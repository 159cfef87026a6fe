"""Records and deaths in a sweep, held to those of `run`."""

from random import Random
from statistics import fmean, median

import numpy as np
import pandas as pd
import pytest

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.cli.sweep_view import show_sweep
from radionet.scenarios.reports import figures
from radionet.scenarios.sweeps.courses import _by_value

SEEDS = (1, 2, 3)
LIFE = {"duration": 60, "battery": 12, "mains": "0", "churn": "20:5", "crash": "1@30"}


async def sensor(device):
    while True:
        await device.sleep(device.rng.randint(1, 5))
        await device.listen()
        device.record("delay", device.rng.randint(1, 9))


@pytest.fixture
def drawn(tmp_path, monkeypatch, warm):
    """The points of a plot's first curve."""

    def draw(y, **more):
        plots = []
        monkeypatch.setattr(figures, "render", lambda draw, type: plots.append(draw) or b"")
        study = {"problem": sensor, "graphs": "path:n=6", "seeds": len(SEEDS)} | LIFE | more
        sweep(study | {"plots": [{"name": "a", "y": y}]}, tmp_path)
        plots[0](figure := figures.Figure())
        return figure.axes[0].lines[0].get_xydata().tolist()

    return draw


@pytest.fixture(scope="module")
def results():
    return [run(sensor, "path:n=6", seed=seed, **LIFE) for seed in SEEDS]


def at(steps, round):
    return [value for first, value in steps if first <= round][-1]


def test_alive_are_those_that_are_neither_dead_nor_off(drawn, results):
    def is_alive(result, node, round):
        is_dead = node in result.deaths and result.deaths[node].round <= round
        return not is_dead and not any(a <= round < b for a, b in result.outages.get(node, ()))

    steps = drawn("alive")
    expected = [
        median(sum(is_alive(result, node, round) for node in result.devices) for result in results)
        for round in range(60)
    ]
    assert [at(steps, round) for round in range(60)] == expected
    assert len(set(expected)) > 3


def test_a_count_is_of_the_records_so_far(drawn, results):
    steps = drawn("count:delay")
    for round in range(60):
        counts = (sum(r.round <= round for r in each.records["delay"]) for each in results)
        assert at(steps, round) == median(counts)


def test_a_mean_and_a_cdf_pool_the_records_of_all_seeds(drawn, results):
    records = [record for result in results for record in result.records["delay"]]
    rounds, values = sorted({r.round for r in records}), np.array([r.value for r in records])
    expected = [[round, fmean(r.value for r in records if r.round == round)] for round in rounds]
    assert np.allclose(drawn("mean:delay"), expected)
    assert drawn("cdf:delay")[1:] == [[x, np.mean(values <= x)] for x in np.unique(values)]


def test_a_long_runs_count_is_exact_at_the_end_of_each_stretch(drawn):
    life = {"duration": 2000, "battery": 2000, "seeds": 1}
    steps = drawn("count:delay", **life)
    records = run(sensor, "path:n=6", **LIFE | {"duration": 2000, "battery": 2000}).records["delay"]
    assert 100 < len(steps) < 300
    assert steps == [[round, sum(r.round <= round for r in records)] for round, _ in steps]


def test_many_values_keep_their_cdf_to_half_a_percent():
    rng = Random(1)
    values = np.array([rng.expovariate(1) for _ in range(5000)] + [1.0] * 2000)
    points = np.array(_by_value(values.tolist()))
    assert len(points) < 520
    for x in np.sort(values)[::20]:
        assert 0 <= np.sum(values <= x) - points[points[:, 0] <= x, 1].sum() <= 0.005 * len(values)


def test_a_run_with_no_record_of_a_name_counts_as_zero(tmp_path, warm, capsys):
    async def seldom(device):
        if device.rng.random() < 0.5:
            device.record("seen", 4)

    rows = sweep({"problem": seldom, "graphs": "path:n=1", "seeds": 8}, tmp_path)
    counts = [len(run(seldom, "path:n=1", seed=s).records.get("seen", ())) for s in range(1, 9)]
    found = [(row["record.seen.count"], row["record.seen.mean"]) for row in rows]
    assert (found, set(counts)) == ([(count, 4 if count else None) for count in counts], {0, 1})
    line = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    assert (line["record.seen.count_mean"], line["record.seen.mean_mean"]) == (fmean(counts), 4)
    show_sweep(rows, tmp_path)
    assert f"4 ± 0 ({sum(counts)} runs)" in capsys.readouterr().out


def test_a_plot_of_a_name_that_nobody_recorded_names_the_cure(drawn):
    with pytest.raises(InputError, match=r"records of 'dealy'.* did you mean 'delay'.* are stored"):
        drawn("cdf:dealy")


@pytest.mark.slow
def test_graphs_that_move_give_the_rows_of_run(write, tmp_path, warm):
    async def beacon(device):
        while True:
            if device.rng.random() < 0.3:
                await device.transmit(1)
            elif await device.listen():
                device.record("heard")

    file = str(write("contacts.csv", "node1,node2,start,end\na,b,0,30\nb,c,20,60\n"))
    life = {"duration": 40, "radio": "cc2420", "battery_joules": 0.02}
    study = {"problem": beacon, "graphs": [file, "waypoint:range=0.6,speed=0.05,rounds=40"]}
    study |= {"sizes": 5, "vary_graphs": True, "seeds": 2, "round_seconds": [1, 4]}
    rows = sweep(study | life, tmp_path / "out")
    assert [row["round_seconds"] for row in rows] == [1, 1, 4, 4, None, None]
    for row in rows:
        same = {name: row[name] for name in ("seed", "round_seconds")}
        alone = run(beacon, row["graph"], **same, **life)
        found = (row["record.heard.count"], row["deaths"])
        assert found == (alone.recorded["heard"].count, len(alone.deaths))


def test_a_models_arguments_reach_the_worker(write, tmp_path, warm):
    model = "from radionet.channel import Model\nfrom radionet.devices import Message\n"
    model += "class Air(Model):\n name = 'air'\n def __init__(self, k=0): self.k = k\n"
    file = write("air.py", model + " def hear(self, node, sent): return Message(self.k)")

    async def program(device):
        heard = await (device.transmit(0) if device.input else device.listen())
        device.record("k", heard.payload if heard else 0)

    study = {"problem": program, "graphs": "path:n=2", "inputs": {0: True}}
    rows = sweep(study | {"model": [f"{file}:Air:k={k}" for k in (2, 6)]}, tmp_path / "out")
    assert [row["record.k.mean"] for row in rows] == [1, 3]
