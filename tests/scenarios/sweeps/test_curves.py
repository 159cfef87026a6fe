import numpy as np
import pytest
from scipy.stats import linregress, t

from radionet.scenarios.sweeps.curves import fits, overtaking, panels
from radionet.scenarios.sweeps.plot_specs import PlotSpec
from support.sweeps import row


def test_exponents_and_the_crossing_of_known_curves():
    rows = [
        row(n, name, e=e)
        for n in (10, 1000, 10_000)
        for name, e in (("lean", 10 * np.sqrt(n)), ("gather", n))
    ]
    plot = PlotSpec(name="a", y="e")
    hubs, files = panels([*rows, row(pool="mine.gml", e=1)], plot)
    lean, gather = hubs.curves
    assert [each.growth.exponent.centre for each in hubs.curves] == pytest.approx([0.5, 1])
    assert len(files.curves) == 1
    assert overtaking(lean, gather) == pytest.approx((100, 100, True))
    assert overtaking(gather, lean) is None
    assert overtaking(*panels([*rows, row(1000, correct=False, e=1)], plot)[0].curves) is None


def test_by_default_a_plot_is_against_what_varies_and_keeps_the_failures():
    rows = [
        row(variant=variant, loss=loss, correct=loss < limit, e=5)
        for variant in ("lean", "gather")
        for loss in (0.0, 0.5, 1.0)
        for limit in (0.2, 0.7)
    ]
    (panel,) = panels(rows, PlotSpec(name="a", y="e"))
    assert [curve.name for curve in panel.curves] == ["lean", "gather"]
    points = [(p.x, p.y and p.y.centre, p.failures) for p in panel.curves[0].points]
    assert points == [(0, 5, 0), (0.5, 5, 1), (1, None, 2)]


def test_a_plot_can_have_a_panel_for_each_value_of_a_column():
    rows = [row(n, problem=p, model=m, e=n) for n in (4, 8) for p in "ab" for m in ("cd", "local")]
    by_problem = panels(rows, PlotSpec(name="a", y="e", panels="problem"))
    assert [(panel.title[:4], len(panel.curves)) for panel in by_problem] == [
        ("a on", 2),
        ("b on", 2),
    ]
    by_model = panels(rows, PlotSpec(name="a", y="e", panels="model"))
    assert [panel.title.rpartition(", ")[2] for panel in by_model] == ["cd", "local"]


def test_settings_that_a_plot_does_not_name_are_never_pooled():
    rows = [row(e=p * q, **{"param.p": p, "param.q": q}) for p in (1, 2) for q in (3, 5)]
    (panel,) = panels(rows, PlotSpec(name="a", x="param.p", y="e", by="problem"))
    found = {curve.name: [point.y.centre for point in curve.points] for curve in panel.curves}
    assert found == {"p, q = 3": [3, 6], "p, q = 5": [5, 10]}
    (panel,) = panels(rows, PlotSpec(name="a", x="e", y="param.p", by="param.q"))
    assert [[point.x for point in curve.points] for curve in panel.curves] == [[3, 6], [5, 10]]


def test_parameters_that_vary_together_make_one_curve():
    rows = [row(e=p, **{"param.p": p, "param.q": 10 * p}) for p in (1, 2, 3)]
    (panel,) = panels(rows, PlotSpec(name="a", x="param.p", y="e"))
    assert [len(curve.points) for curve in panel.curves] == [3]


def fit(cost, sizes=(10, 30, 100, 300, 1000)):
    known = {"radionet_version": "1", "rounds": 1}
    return fits([row(n, energy_max=cost(n), **known) for n in sizes])[0]


def test_a_fit_says_whether_a_cost_is_a_power_of_n_or_of_log_n():
    logarithmic, root = fit(lambda n: 7 * np.log2(n) ** 2), fit(np.sqrt)
    assert (logarithmic["better_fit"], logarithmic["log_exponent"]) == ("log n", pytest.approx(2))
    assert (root["better_fit"], root["exponent"]) == ("n", pytest.approx(0.5))
    assert fit(lambda n: 5)["better_fit"] is None


def test_an_exponents_interval_is_students_and_needs_three_sizes():
    costs = {10: 31, 30: 70, 100: 95, 300: 210, 1000: 290}
    found, logs = fit(costs.get), np.log([*costs])
    for name, xs in (("exponent", logs), ("log_exponent", np.log(logs))):
        line = linregress(xs, np.log([*costs.values()]))
        interval = t.interval(0.95, 3, line.slope, line.stderr)
        assert (found[f"{name}_low"], found[f"{name}_high"]) == pytest.approx(interval)
    two = fit(np.sqrt, (1, 100))
    assert (two["exponent_low"], two["log_exponent"], two["better_fit"]) == (None,) * 3
