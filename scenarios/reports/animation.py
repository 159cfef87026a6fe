"""Rounds of a replay as an animated GIF for slides, or one of them as a figure."""

from io import BytesIO
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from PIL import Image

from ..common.errors import InputError
from ..common.text import printable
from ..storage.reader import StoredRun
from .figures import draw_dots, draw_links, network_axes, styled
from .palette import ASLEEP, GREY, INK
from .replay import KINDS, Action, frames, legend, read_actions
from .scene import Scene

_USUAL_FRAMES, _MOST_FRAMES = 60, 400
_MOST_ARROWS, _MOST_CHANNELS = 1500, 400
_MILLISECONDS = 600

Frames: TypeAlias = list[tuple[int, list[Action]]]


def animate(run: StoredRun, scene: Scene, rounds: range | None) -> bytes:
    """A frame for each round in which a traced device is awake; by default the first few."""
    most = _USUAL_FRAMES if rounds is None else _MOST_FRAMES + 1
    shown, is_whole = _choose_frames(run, scene, rounds, most)
    with styled():
        figure = Figure(layout="constrained", dpi=100)
        canvas, axes = FigureCanvasAgg(figure), _prepare(figure, scene, shown, is_whole)
        images, palette = [], _palette()
        for round, actions in shown:
            _draw_round(axes, scene.at(round), round, actions)
            canvas.draw()  # type: ignore[no-untyped-call]
            figure.set_layout_engine("none")  # so that the picture stands still
            pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
            image = Image.fromarray(pixels).convert("RGB")
            images.append(image.quantize(palette=palette, dither=Image.Dither.NONE))
    file = BytesIO()
    images[0].save(
        file, "GIF", save_all=True, append_images=images[1:], duration=_MILLISECONDS, loop=0
    )
    return file.getvalue()


def draw_first_round(run: StoredRun, scene: Scene, rounds: range, figure: Figure) -> None:
    shown, is_whole = _choose_frames(run, scene, rounds, 1)
    ((round, actions),) = shown
    _draw_round(_prepare(figure, scene, shown, is_whole), scene.at(round), round, actions)


def _choose_frames(
    run: StoredRun, scene: Scene, rounds: range | None, most: int
) -> tuple[Frames, bool]:
    """With whether they are sure to hold all that the traced devices did."""
    if run.result.trace is None:
        raise InputError("a replay needs a trace: run again with --trace all")
    actions, gaps = read_actions(run, scene.number, rounds)
    shown = list(islice(frames(actions, range(1 << 200) if rounds is None else rounds), most))
    for gap in gaps:
        if rounds and (gap.start in rounds or (not shown and gap.start < rounds.start < gap.end)):
            raise InputError(
                f"a size limit leaves out rounds {gap.start:,} to {gap.end - 1:,}: "
                "choose others with --rounds, or trace fewer devices"
            )
    if not shown:
        raise InputError("no traced device is awake in these rounds: choose others with --rounds")
    if len(shown) > _MOST_FRAMES:
        raise InputError(
            f"these rounds make more than {_MOST_FRAMES} frames: "
            f"end --rounds at {shown[-2][0]} or sooner"
        )
    return shown, not any(gap.start <= shown[-1][0] and shown[0][0] < gap.end for gap in gaps)


def _palette() -> Image.Image:
    """Our colours and their blends with white. One fitted to each frame would shift them."""
    colours = [to_rgb(colour) for colour in (*(c for c, _ in KINDS.values()), ASLEEP, INK)]
    shares = np.linspace(0, 1, 16)[:, None]
    blends = np.concatenate([1 - shares * (1 - np.array(colour)) for colour in colours])
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.rint(255 * blends).astype(np.uint8).tobytes())
    return palette


def _prepare(figure: Figure, scene: Scene, shown: Frames, is_whole: bool) -> Axes:
    absent = {each.kind for each in scene.absences if any(each.holds_in(r) for r, _ in shown)}
    actions = [action for _, actions in shown for action in actions]
    _add_legend(figure, legend(scene, actions, absent, is_whole), scene.has_channels)
    return network_axes(scene, figure)


def _add_legend(figure: Figure, entries: list[tuple[str, str]], has_channels: bool) -> None:
    marks = [
        Line2D([], [], color=c, mec=_rim(c), label=text, marker="o", ls="") for text, c in entries
    ]
    columns = len(marks) if sum(len(text) + 6 for text, _ in entries) < 85 else 3
    title = "A number in a dot is its channel." if has_channels else None
    figure.legend(
        handles=marks, loc="outside lower center", ncols=columns, handletextpad=0, title=title
    )


def _rim(colour: str) -> str:
    return GREY if colour == KINDS["off"][0] else colour


def _draw_round(axes: Axes, scene: Scene, round: int, actions: list[Action]) -> None:
    for earlier in (*axes.collections, *axes.texts, *axes.patches):
        earlier.remove()
    # A sender may be known only from the trace of its listener.
    kinds = {sender: "transmit" for action in actions for sender in action.senders}
    kinds |= {action.device: action.kind for action in actions}
    kinds |= {each.device: each.kind for each in scene.absences if each.holds_in(round)}
    devices = np.arange(len(scene.names))
    colours = [KINDS[kinds[at]][0] if at in kinds else ASLEEP for at in devices.tolist()]
    draw_links(axes, scene)
    dots = draw_dots(axes, scene, devices, c=colours, edgecolors=list(map(_rim, colours)))
    dots.set_linewidth(0.6)
    _draw_arrows(axes, scene, actions, kinds)
    if scene.has_channels and len(actions) <= _MOST_CHANNELS:
        _draw_channels(axes, scene, actions)
    phase = "" if actions[0].phase == "main" else f", {printable(actions[0].phase)[:50]}"
    axes.set_title(f"round {round:,}{phase}", pad=16)


def _draw_channels(axes: Axes, scene: Scene, actions: list[Action]) -> None:
    style: Any = {"ha": "center", "va": "center_baseline", "size": max(5, scene.marker_size / 2)}
    for action in actions:
        colour = "white" if action.kind == "transmit" else INK
        axes.annotate(str(action.channel), scene.points[action.device], color=colour, **style)


def _draw_arrows(axes: Axes, scene: Scene, actions: list[Action], kinds: dict[int, str]) -> None:
    links = ((sender, action) for action in actions for sender in action.senders)
    size, radius = scene.marker_size, 0.35 * scene.sizes() + 1
    for sender, action in islice(links, _MOST_ARROWS):
        arrow = FancyArrowPatch(
            tuple(scene.points[sender]),
            tuple(scene.points[action.device]),
            arrowstyle="-|>",
            mutation_scale=4 + size / 2,
            shrinkA=radius[sender],
            shrinkB=radius[action.device],
            color=KINDS["jam" if kinds[sender] == "jam" else action.kind][0],
            linestyle="--" if action.kind == "lost" else "-",
            linewidth=0.5 + size / 16,
        )
        axes.add_artist(arrow)
