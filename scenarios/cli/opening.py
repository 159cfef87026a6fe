"""`--open`: from a run to its page in a browser."""

import os
import re
import sys
import webbrowser
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import networkx as nx

# More than a page can replay, so that the page and not the file sets where each phase is cut.
TRACE_MEGABYTES = 40
_MOST_TRACED = 300


def fresh_folder(problem: str) -> Path:
    stem = re.sub(r"[^\w-]+", "-", re.split(r"[/\\]", problem)[-1].replace(".py", ""))[:60]
    return next(path for k in count(1) if not (path := Path("runs", f"{stem}-{k}")).exists())


def devices_that_fit(graph: "nx.Graph[str]") -> tuple[str, ...]:
    """All, or else those nearest to the one with the most neighbours."""
    import networkx as nx

    if len(graph) <= _MOST_TRACED:
        return ("all",)
    centre = max(graph, key=graph.degree.__getitem__)
    return (centre, *(node for _, node in islice(nx.bfs_edges(graph, centre), _MOST_TRACED - 1)))


def open_in_browser(page: Path) -> None:
    """Not where there is no screen: a browser for terminals would take this one over."""
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    if sys.platform in ("win32", "darwin") or any(map(os.environ.get, hints)):
        with suppress(webbrowser.Error, OSError):
            webbrowser.open(page.resolve().as_uri())
