import numpy as np
import pytest

from radionet.scenarios.sweeps.curves import overtaking, panels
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
    assert (lean.exponent, gather.exponent, len(files.curves)) == pytest.approx((0.5, 1, 1))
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
