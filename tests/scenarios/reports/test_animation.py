import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from radionet.scenarios.reports.animation import _add_legend
from radionet.scenarios.reports.figures import styled
from radionet.scenarios.reports.replay import KINDS


@pytest.mark.parametrize("is_whole", [True, False])
def test_the_legend_fits_however_many_kinds_of_action_it_has(is_whole):
    for count in range(len(KINDS) + 1):
        with styled():
            figure = Figure(figsize=(7, 4))
            _add_legend(figure, set([*KINDS][:count]), is_whole)
            box = figure.legends[0].get_window_extent(FigureCanvasAgg(figure).get_renderer())
        assert box.width <= figure.bbox.width
