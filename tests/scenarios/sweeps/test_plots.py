import numpy as np
import pytest

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.reports import figures
from radionet.scenarios.sweeps import sweep as sweeping

PLOT = {"name": "devices", "y": "energy_cdf"}


async def program(device, most: int = 3):
    await device.window(device.rng.randint(1, most), listen=True)


def test_a_cdf_pools_the_devices_of_a_settings_seeds(tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])
    monkeypatch.setattr(figures, "render", lambda draw, type: drawn.append(draw) or b"")
    study = {"problem": program, "graphs": "path:n=9", "seeds": 2, "params": {"most": [3, 9]}}
    rows = sweep(study | {"plots": [PLOT], "battery": 7}, tmp_path, workers=1)
    assert [row["first_death"] for row in rows] == [None, None, 7, 7]
    assert "energy_counts" not in {*rows[0], *(tmp_path / "results.csv").read_text().split(",")}
    drawn[0](figure := figures.Figure())
    for line, most in zip(figure.axes[0].lines, (3, 9), strict=True):
        results = [run(program, "path:n=9", most=most, battery=7, seed=seed) for seed in (1, 2)]
        spent = np.array([each.energy for result in results for each in result.devices.values()])
        assert line.get_xydata()[1:].tolist() == [
            [x, np.mean(spent <= x)] for x in np.unique(spent)
        ]


def test_a_cdf_takes_no_x(tmp_path):
    with pytest.raises(InputError, match="remove the x"):
        sweep({"problem": "sr", "graphs": "path:n=2", "plots": [PLOT | {"x": "n"}]}, tmp_path)
