"""The outside view: load a graph, run and check a problem on it, and look at the result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .common import display as _display

if TYPE_CHECKING:
    from .common.errors import InputError as InputError
    from .problems.scenario import Scenario as Scenario
    from .problems.scenario import Wrong as Wrong
    from .reports.report import report as report
    from .running.runner import run as run
    from .storage.reader import StoredRun as StoredRun
    from .storage.reader import load_run as load_run
    from .storage.records import RunResult as RunResult
    from .sweeps.sweep import sweep as sweep
    from .topologies.loading import load_graph as load_graph

# Each is imported on first use, so that `radionet --help` waits for no library.
_HOMES = {
    "InputError": "common.errors",
    "RunResult": "storage.records",
    "Scenario": "problems.scenario",
    "StoredRun": "storage.reader",
    "Wrong": "problems.scenario",
    "load_graph": "topologies.loading",
    "load_run": "storage.reader",
    "report": "reports.report",
    "run": "running.runner",
    "sweep": "sweeps.sweep",
}
__all__ = list(_HOMES)
_display.as_html = lambda *run: import_module(".reports.notebook", __name__).summary(*run)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
