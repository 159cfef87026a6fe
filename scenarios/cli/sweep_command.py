"""`radionet sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from . import flags
from .endings import interrupted_status
from .flags import option
from .terminal import progress_bar, warn


def sweep(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A TOML file that lists runs.")],
    out: Annotated[Path, option("The folder for the results. A sweep resumes in it.", "DIR")],
    workers: Annotated[int | None, option("Local processes (default: one a core).", "N")] = None,
    scheduler: Annotated[str | None, option("Run on this Dask cluster.", "ADDRESS")] = None,
    redo: Annotated[
        bool, typer.Option("--redo", help="Move the stored rows aside, and run again.")
    ] = False,
    keep: Annotated[
        bool, typer.Option("--keep", help="Go on with the stored rows despite a change.")
    ] = False,
    no_progress: flags.NoProgress = False,
) -> None:
    """Run a study over graphs, parameters and seeds, and plot it."""
    from ..sweeps.sweep import Voice, run_sweep
    from .sweep_view import show_sweep

    try:
        with progress_bar(not no_progress) as update:

            def progress(done: int, total: int) -> None:
                update(f"{total - done:,} of {total:,} runs remain", done, total)

            voice = Voice(
                lambda text: warn(f"warning: {text}"), lambda text: warn(f"note: {text}"), progress
            )
            rows = run_sweep(study, out, voice, workers, scheduler, redo=redo, keep=keep)
    except KeyboardInterrupt as interrupt:
        warn("interrupted: finished runs are stored, and the same command does the rest")
        raise typer.Exit(interrupted_status(interrupt)) from None
    raise typer.Exit(show_sweep(rows, out))
