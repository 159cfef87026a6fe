import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from radionet.scenarios import report, run
from radionet.scenarios.reports import animation
from radionet.scenarios.reports.animation import _add_legend
from radionet.scenarios.reports.figures import styled
from radionet.scenarios.reports.replay import KINDS


@pytest.fixture
def drawn(monkeypatch):
    """The figures of the animations that a test makes, as they are in their last frames."""
    figures = []
    monkeypatch.setattr(animation, "Figure", lambda **given: keep(Figure(**given)))

    def keep(figure):
        figures.append(figure)
        return figure

    return figures


async def chatter(device):
    await (device.transmit(1) if device.input else device.listen())


@pytest.mark.parametrize(
    ("options", "last"),
    [
        ({"trace": "all", "crash": "2@0"}, ["is dead", "sleeps"]),
        ({"trace": ["0", "1"]}, ["sleeps, or is not traced"]),
    ],
)
def test_the_legend_names_the_dead_and_those_with_no_trace(tmp_path, drawn, options, last):
    run(chatter, "path:n=3", inputs={0: True}, out=tmp_path, **options)
    report(tmp_path, export="gif")
    legend = [text.get_text() for text in drawn[0].legends[0].texts]
    assert legend == ["transmits", "receives", *last]


@pytest.mark.parametrize("is_whole", [True, False])
def test_the_legend_fits_however_many_kinds_of_action_it_has(is_whole):
    entries = [(text, colour) for colour, text in KINDS.values()]
    idle = "sleeps" if is_whole else "sleeps, or is not traced, or is left out"
    for count in range(len(KINDS) + 1):
        with styled():
            figure = Figure(figsize=(7, 4))
            _add_legend(figure, [*entries[:count], (idle, "grey")], has_channels=True)
            box = figure.legends[0].get_window_extent(FigureCanvasAgg(figure).get_renderer())
        assert box.width <= figure.bbox.width
