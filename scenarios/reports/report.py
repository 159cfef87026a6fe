"""Write a stored run's page and figures."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from ..common.errors import InputError
from ..common.files import write_whole
from ..storage.reader import load_run
from .page import render_page
from .scene import build_scene


def report(folder: str | os.PathLike[str], *, export: Iterable[str] = ()) -> list[Path]:
    """Write ``report.html`` into a run folder, and figures of each type in `export`.

    The types are "svg", "pdf" and "png". Returns the paths that were written.
    """
    given = [export] if isinstance(export, str) else export
    types = list(dict.fromkeys(type.lower().lstrip(".") for type in given))
    for type in types:
        if type not in ("svg", "pdf", "png"):
            raise InputError(f"cannot --export {type!r}: use svg, pdf or png")
    run = load_run(folder)
    scene = build_scene(run)
    written = [run.folder / "report.html"]
    write_whole(written[0], render_page(run, scene))
    if types:
        from .figures import FIGURES, render

        for name, draw in FIGURES.items():
            for type in types:
                written.append(run.folder / f"{name}.{type}")
                write_whole(written[-1], render(partial(draw, scene), type))
    return written
