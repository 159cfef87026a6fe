import numpy as np
import pytest
from matplotlib.figure import Figure

from radionet.scenarios import InputError, run, sweep
from radionet.scenarios.reports import figures
from radionet.scenarios.sweeps.curves import panels
from radionet.scenarios.sweeps.plot_specs import PlotSpec
from radionet.scenarios.sweeps.plots import draw_plot
from support.sweeps import row

PLOT = {"name": "devices", "y": "energy_cdf"}


async def program(device, most: int = 3):
    await device.window(device.rng.randint(1, most), listen=True)


def test_a_cdf_pools_the_devices_of_a_settings_seeds(tmp_path, monkeypatch, warm):
    drawn = []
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


def test_a_setting_that_always_failed_is_drawn_below_the_data(tmp_path, warm):
    study = {"problem": "diameter", "graphs": "path:n=3", "loss": [0, 1], "seeds": 1}
    rows, figure = sweep(study, tmp_path, workers=1), Figure()
    draw_plot(rows, PlotSpec(name="energy", x="loss", y="energy_max"), figure)
    (axes,) = figure.axes
    marks = [line for line in axes.lines if len(line.get_xdata())]
    heights = {m.get_marker(): m.get_transform().transform(m.get_xydata())[0][1] for m in marks}
    assert heights["x"] < heights["o"] and "no value" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("graphs", "x"), [(["path:n=3", "path:n=4"], "max_degree"), (["a.edges", "b.edges"], "n")]
)
def test_different_graphs_share_no_point(write, tmp_path, warm, graphs, x):
    files = {"a.edges": "0 1\n1 2", "b.edges": "0 1\n1 2\n2 0"}
    graphs = [str(write(each, files[each])) if each in files else each for each in graphs]
    rows = sweep({"problem": "sr", "graphs": graphs, "seeds": 2}, tmp_path / "out", workers=1)
    (panel,) = panels(rows, PlotSpec(name="energy", x=x, y="energy_max"))
    (curve,) = panel.curves
    assert [point.runs for point in curve.points] == [2, 2]
    assert curve.growth.exponent is None


@pytest.mark.slow
def test_equal_curves_and_their_failures_hide_nothing_of_each_other(tmp_path, warm):
    async def program(device, k: int = 1):
        await device.listen()

    study = {"problem": program, "graphs": "path:n=2", "loss": [0, 0.5, 1], "seeds": 2}
    rows, figure = sweep(study | {"params": {"k": [1, 2]}}, tmp_path, workers=1), Figure()
    failed = {"status": "wrong", "correct": False}
    rows = [row | failed if row["loss"] * row["seed"] >= 1 else row for row in rows]
    draw_plot(rows, PlotSpec(name="energy", x="loss", y="energy_max"), figure)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    first, second = (line for line in axes.lines if "k = " in line.get_label())
    assert (second.get_ms() > first.get_ms(), second.get_mfc()) == (True, "none")
    one, other = (text.get_window_extent() for text in axes.texts if text.get_text() == "1/2")
    assert not one.overlaps(other)
    strip_top = axes.collections[0].get_paths()[0].vertices[:, 1].max()
    assert axes.transLimits.transform((0, min(axes.get_yticks())))[1] >= strip_top


@pytest.mark.parametrize(("problem", "lines"), [("diameter", 1), ("sr", 0)])
def test_ticks_are_at_the_sizes_and_the_degree_squashes_nothing(problem, lines):
    rows = [
        row(n, problem=problem, energy_max=100 + n, max_degree=2 * n - 98) for n in (50, 100, 200)
    ]
    figure = Figure()
    draw_plot(rows, PlotSpec(name="a", y="energy_max"), figure)
    (axes,) = figure.axes
    assert list(axes.get_xticks()) == [50, 100, 200]
    assert axes.get_ylim()[0] > 100
    assert [line.get_label() for line in axes.lines].count("Δ") == lines


@pytest.mark.parametrize(
    ("pool", "x", "style"),
    [("{k}.gml", "n", "None"), ("hubs:n={n},seed={k}", "edges", "None"), ("hubs:n={n}", "n", "-")],
)
def test_only_the_sizes_of_one_family_are_joined_by_a_line(pool, x, style):
    rows = [
        row(n := 10 + k // 2, pool=pool.format(n=n, k=k), edges=20 + k, rounds=1 + k % 7)
        for k in range(30)
    ]
    draw_plot(rows, PlotSpec(name="a", x=x, y="rounds"), figure := Figure())
    assert figure.axes[0].lines[0].get_linestyle() == style
