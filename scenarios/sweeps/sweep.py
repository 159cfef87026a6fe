"""Run what is missing of a study, and write its tables and plots."""

import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from ..common.files import write_whole
from ..common.tables import to_csv
from .curves import fits
from .executors import connect, run_locally, run_on_cluster
from .jobs import pack
from .plot_specs import PlotSpec, default_plots, require_columns
from .store import open_store
from .study import read_study
from .tables import summarise
from .worker import DISTRIBUTION, MISTAKES, OPTIONAL_COLUMNS, Row, make_row


def sweep(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[dict[str, Any]]:
    """As ``radionet sweep``. `study` is a TOML file, or a dict with its keys.

    A dict may hold scenarios, async functions, networkx graphs and dicts of inputs.

    Returns the rows of results.csv. Bad input raises `InputError`.
    """
    warn = partial(warnings.warn, stacklevel=3)
    return run_sweep(study, Path(out), workers, scheduler, lambda *_: None, lambda _: None, warn)


def run_sweep(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: Path,
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int, int], None],
    note: Callable[[str], None],
    warn: Callable[[str], None],
) -> list[Row]:
    if workers is not None and scheduler is not None:
        raise InputError("--workers is for local processes, --scheduler for a cluster: give one")
    if workers is not None and workers < 1:
        raise InputError(f"--workers cannot be {workers}: give 1 or more")
    read = read_study(study)
    work = pack(read)
    columns = {column: None for job in work.jobs for column in make_row(job, {})}
    require_columns(read.plots, [*columns, *OPTIONAL_COLUMNS], has_run=False)
    for text in work.notes:
        note(text)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(closing(connect(scheduler)))
        store = stack.enter_context(open_store(out, work))
        for doubt in store.doubts:
            warn(doubt)
        done = {job.key: row for job in work.jobs if (row := store.load(job))}
        missing = [job for job in work.jobs if job.key not in done]
        # The largest first, so that no worker is left with a long run at the end.
        missing.sort(key=lambda job: -job.facts["n"])
        if done:
            note(f"{len(done):,} of {len(work.jobs):,} runs are stored already")
        if missing and {row.get("radionet_version") for row in done.values()} - {
            version("radionet")
        }:
            note("another version of radionet made those: built-in protocols' rows stay apart")
        warn_once = cache(warn)
        if client is None:
            finished = run_locally(missing, work.bundles, workers or _cores())
        else:
            finished = run_on_cluster(missing, work.bundles, client, note)
        try:
            progress(len(done), len(work.jobs))
            for job, row in stack.enter_context(closing(finished)):
                for text in row.pop(MISTAKES, ()):
                    warn_once(text)
                store.save(job, row)
                done[job.key] = row
                progress(len(done), len(work.jobs))
        finally:
            if rows := [done[job.key] for job in work.jobs if job.key in done]:
                table = [{k: v for k, v in row.items() if k != DISTRIBUTION} for row in rows]
                write_whole(out / "results.csv", to_csv(table))
        _write_summary(rows, read.plots, out)
    return table


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _write_summary(rows: list[Row], plots: list[PlotSpec], out: Path) -> None:
    from ..reports.figures import render
    from .plots import draw_plot

    write_whole(out / "summary.csv", to_csv(summarise(rows)))
    write_whole(out / "fits.csv", to_csv(fits(rows)))
    if any(row["status"] in ("correct", "unchecked") for row in rows):
        require_columns(plots, {column: None for row in rows for column in row}, has_run=True)
    for plot in (*plots, *default_plots(rows, plots)):
        for type in ("png", "pdf", "svg"):
            write_whole(out / f"{plot.name}.{type}", render(partial(draw_plot, rows, plot), type))
