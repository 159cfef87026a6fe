"""`radionet hunt`."""

import sys
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from ..hunting.hunter import PATIENCE, RUNS, UP_TO, Hunter
from ..problems.catalogue import find_scenario
from ..problems.parameters import Typed
from ..running.naming import options_for
from ..running.runner import Request
from . import flags
from .endings import WRONG, interrupted_status
from .flags import option
from .opening import TRACE_MEGABYTES, devices_that_fit, fresh_folder
from .run_command import PARAM, PROBLEM, split_params
from .run_variants import open_report, telling_mistakes
from .terminal import print_json, progress_bar, say, warn

FLAGS = ("--up-to", "--runs", "--patience")
_GRAPH = "Try seeds on this graph, and then parts of it. By default, all graphs."
_PATIENCE = f"How long a device may compute with no action (default {PATIENCE:g})."


def hunt(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help=PROBLEM)],
    graph: Annotated[str, typer.Argument(metavar="GRAPH", help=_GRAPH, show_default=False)] = "",
    up_to: Annotated[int, option(f"The most nodes to try (default {UP_TO}).", "N")] = UP_TO,
    runs: Annotated[int | None, option(f"Of the search (default {RUNS:,}).", "K")] = None,
    patience: Annotated[float, option(_PATIENCE, "SECONDS")] = PATIENCE,
    param: Annotated[list[str] | None, PARAM] = None,
    out: Annotated[Path | None, option("Store the run that was found here.", "DIR")] = None,
    as_json: flags.Json = False,
    open: Annotated[bool, option("Show that run's replay.", None, "--open")] = False,
    no_progress: flags.NoProgress = False,
    **values: Any,
) -> None:
    told: dict[str, None] = {}
    interrupt = None
    # What a user's program prints must not get into the JSON.
    with redirect_stdout(sys.stderr) if as_json else nullcontext():
        name, scenario = find_scenario(problem)
        given = values | {"problem": name, "graph": graph, "params": split_params(param or [])}
        request = Request(scenario, options_for(scenario, given, Typed.once))
        with telling_mistakes(told), progress_bar(not no_progress) as update:
            hunter = Hunter(request, up_to, runs, patience, update)
            hunter.require_folder(out, may_be_chosen=open)
            _tell(hunter.result.notes, told)
            try:
                hunter.hunt()
            except KeyboardInterrupt as error:
                interrupt = error
    result = hunter.result
    _tell(result.notes, told)
    if result.traceback:
        warn(result.traceback)
    if as_json:
        print_json(result.as_json())
    else:
        for line in result.lines():
            say(line)
    if interrupt is not None:
        warn(
            "interrupted" + ": there may be a smaller graph" * (result.found and not result.trials)
        )
        raise typer.Exit(interrupted_status(interrupt))
    if hunter.best is not None and (out or open):
        folder, tell = out or fresh_folder(name), warn if as_json else say
        fitting = {"trace": devices_that_fit(hunter.best.graph), "trace_limit": TRACE_MEGABYTES}
        with redirect_stdout(sys.stderr) if as_json else nullcontext(), telling_mistakes(told):
            hunter.store(folder, **{k: v for k, v in fitting.items() if k not in values})
        tell(f"Stored in {folder}")
        if open:
            open_report(folder, tell)
    raise typer.Exit(WRONG if result.found else 0)


def _tell(notes: list[str], told: dict[str, None]) -> None:
    for note in notes:
        if note not in told:
            told[note] = None
            warn(f"note: {note}")
