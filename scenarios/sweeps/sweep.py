"""Run what is missing of a study, and write its tables and plots."""

import inspect
import os
import traceback
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from ..common.errors import InputError, unwritable
from ..common.files import write_whole
from ..common.tables import to_csv
from .batches import run_all
from .courses import with_all_records
from .curves import fits
from .executors import Cluster, Executor, Local
from .jobs import Job, Work
from .packing import pack
from .plot_specs import PLOT_TYPES, PlotSpec, default_plots, require_columns
from .repeats import repeat
from .rows import HIDDEN, KEPT, OPTIONAL_COLUMNS, VERSION, Row, make_row
from .store import Store, open_store
from .study import read_study
from .tables import summarise

_REDO = "--redo (redo=True) runs it all again, and moves the old rows aside"


class Voice(NamedTuple):
    """How a sweep tells of itself."""

    warn: Callable[[str], None]
    note: Callable[[str], None] = lambda text: None
    progress: Callable[[int, int], None] = lambda done, total: None


def sweep(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    redo: bool = False,
    keep: bool = False,
) -> list[dict[str, Any]]:
    """As ``radionet sweep``. `study` is a TOML file, or a dict with its keys.

    A dict may hold scenarios, async functions, networkx graphs and dicts of inputs.
    After a change, `redo` moves the stored rows aside and runs again, and `keep` goes on with them.

    Returns the rows of results.csv. Bad input raises `InputError`.
    """
    voice = Voice(_warn_the_caller)
    return run_sweep(study, Path(out), voice, workers, scheduler, redo=redo, keep=keep)


def _warn_the_caller(text: str) -> None:
    files = [frame.f_code.co_filename for frame, _ in traceback.walk_stack(inspect.currentframe())]
    warnings.warn(text, stacklevel=files.count(__file__) + 1)


def run_sweep(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: Path,
    voice: Voice,
    workers: int | None,
    scheduler: str | None,
    *,
    redo: bool,
    keep: bool,
) -> list[Row]:
    if workers is not None and scheduler is not None:
        raise InputError("--workers is for local processes, --scheduler for a cluster: give one")
    if workers is not None and workers < 1:
        raise InputError(f"--workers cannot be {workers}: give 1 or more")
    if redo and keep:
        raise InputError("--redo runs the stored rows again, and --keep does not: give one")
    read = read_study(study)
    work = pack(read)
    settings = {job.setting: job for job in work.jobs}.values()
    columns = {column: None for job in settings for column in make_row(job, {})}
    require_columns(read.plots, [*columns, *OPTIONAL_COLUMNS], has_run=False)
    for text in work.notes:
        voice.note(text)
    with ExitStack() as stack:
        executor: Executor
        if scheduler is None:
            executor = Local(work.bundles, min(workers or _cores(), len(work.jobs)))
        else:
            executor = Cluster(work.bundles, scheduler, voice.note)
        stack.callback(executor.close)
        store = stack.enter_context(open_store(out, work, keep=keep))
        try:
            done = _resume(store, work, executor, out, voice, redo=redo, keep=keep)
        except OSError as error:
            raise unwritable(out, error) from None
        missing = [job for job in work.jobs if job.key not in done]
        if missing and {row.get("radionet_version") for row in done.values()} - {VERSION}:
            voice.note(
                "another version of radionet made those: built-in protocols' rows stay apart"
            )
        warn_once = cache(voice.warn)
        try:
            voice.progress(len(done), len(work.jobs))
            for job, trial in run_all(missing, work, executor):
                for text in trial.mistakes:
                    warn_once(text)
                done[job.key] = store.save(job, trial)
                voice.progress(len(done), len(work.jobs))
        finally:
            executor.close()
            if rows := [_shown(job, done[job.key], store) for job in work.jobs if job.key in done]:
                rows = with_all_records(rows)
                table = [{k: v for k, v in row.items() if k not in HIDDEN} for row in rows]
                write_whole(out / "results.csv", to_csv(table))
        store.finish()
        _write_summary(rows, read.plots, out)
    return table


def _resume(
    store: Store, work: Work, executor: Executor, out: Path, voice: Voice, *, redo: bool, keep: bool
) -> dict[str, Row]:
    """The stored rows that the sweep goes on with, by their jobs' keys."""
    if redo and (store.changes or store.lacking or not store.is_redoing):
        return _begin_anew(store, voice)
    if store.lacking:
        raise InputError(
            f"{out} holds a different study: {store.lacking}, and a study can only grow. "
            f"Name a new --out; or {_REDO}"
        )
    rows = [(job, row) for job in work.jobs if (row := store.load(job))]
    change, fresh = next(iter(store.changes), None), {}
    if rows and (keep or change is None):
        found = repeat(rows, store.kept, work, executor)
        change, fresh = change or found.change, found.fresh
        same = ", with no change" * (bool(fresh) and not change and not found.spared)
        stored = f"{len(rows):,} of {len(work.jobs):,} runs are stored already"
        voice.note(f"{stored}: {found.summary}{same}")
        for problem in found.spared:
            voice.warn(
                f"{problem} does not repeat for a seed, so a change is noticed only in its code: "
                "draw from device.rng, and sort a set before you walk through it"
            )
    if change and redo:
        return _begin_anew(store, voice)
    if change and not keep:
        raise InputError(
            f"the rows in {out} may be stale, since {change}\n"
            f"Undo the change, or name a new --out. Or {_REDO}; "
            "--keep (keep=True) goes on with them, and marks them in the results"
        )
    if change:
        store.keep([job for job, _ in rows], change)
    for doubt in store.doubts:
        voice.warn(f"{out} {doubt}: to be sure of every row, use --redo")
    store.begin(fresh)
    return {job.key: row for job, row in rows}


def _begin_anew(store: Store, voice: Voice) -> dict[str, Row]:
    if aside := store.begin_anew():
        voice.note(f"moved the old rows to {aside}")
    return {}


def _shown(job: Job, row: Row, store: Store) -> Row:
    """With what only some rows have."""
    is_failed = row["correct"] is False or row["status"] == "error"
    extras = {"command": is_failed and job.command(), KEPT: store.despite(job)}
    return row | {name: value for name, value in extras.items() if value}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _write_summary(rows: list[Row], plots: list[PlotSpec], out: Path) -> None:
    from ..reports.figures import render
    from .plots import draw_plot

    write_whole(out / "summary.csv", to_csv(summarise(rows)))
    write_whole(out / "fits.csv", to_csv(fits(rows)))
    if any(row["status"] in ("correct", "unchecked") for row in rows):
        require_columns(
            plots,
            {column: None for row in rows for column in row if column not in HIDDEN},
            has_run=True,
        )
    for plot in (*plots, *default_plots(rows, plots)):
        for type in PLOT_TYPES:
            write_whole(out / f"{plot.name}.{type}", render(partial(draw_plot, rows, plot), type))
