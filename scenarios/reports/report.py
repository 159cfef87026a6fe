"""Write a stored run's page and figures."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from ..common.errors import InputError
from ..common.files import write_whole
from ..storage.reader import StoredRun, load_run
from .page import render_page
from .scene import Scene, build_scene
from .stages import stages
from .views import best_view, joules, main_views


def report(
    folder: str | os.PathLike[str], *, export: Iterable[str] = (), rounds: range | None = None
) -> list[Path]:
    """Write ``report.html`` into a run folder, and figures of each type in `export`.

    The types are "svg", "pdf" and "png", and "gif" for an animation of a trace's `rounds`. Given
    `rounds`, the other types have the first of those as a figure too.
    Returns the paths that were written.
    """
    given = [export] if isinstance(export, str) else export
    types = list(dict.fromkeys(type.lower().lstrip(".") for type in given))
    for type in types:
        if type not in ("svg", "pdf", "png", "gif"):
            raise InputError(f"cannot --export {type!r}: use svg, pdf, png or gif")
    if rounds is not None and not (isinstance(rounds, range) and types):
        raise InputError(
            "--rounds chooses what is exported of the replay: give it with --export gif"
        )
    run = load_run(folder)
    scene = build_scene(run)
    files: dict[str, str | bytes] = {"report.html": render_page(run, scene)}
    for type in types:
        files |= _exports(run, scene, type, rounds)
    for name, content in files.items():
        write_whole(run.folder / name, content)
    return [run.folder / name for name in files]


def _exports(run: StoredRun, scene: Scene, type: str, rounds: range | None) -> dict[str, bytes]:
    from .animation import animate, draw_first_round
    from .figures import FIGURES, draw_view, render

    if type == "gif":
        return {"replay.gif": animate(run, scene, rounds)}
    drawings = {name: partial(draw, scene) for name, draw in FIGURES.items()}
    if best_view(views := main_views(scene)) == "output":
        drawings["network-output"] = partial(draw_view, scene, views["output"])
    for name in joules(scene.result):
        drawings[f"network-{name.replace(' ', '-')}"] = partial(draw_view, scene, views[name])
    for name, view in stages(scene).items():
        drawings[f"stage-{name}"] = partial(draw_view, scene, view)
    if rounds is not None:
        drawings["replay"] = partial(draw_first_round, run, scene, rounds)
    return {f"{name}.{type}": render(draw, type) for name, draw in drawings.items()}
