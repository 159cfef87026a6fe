"""`radionet sweep`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from .flags import option
from .terminal import print_table, progress_bar, say, warn


def sweep(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A TOML file that lists runs.")],
    out: Annotated[Path, option("The folder for the results. A sweep resumes in it.", "DIR")],
    workers: Annotated[int | None, option("Local processes (default: one a core).", "N")] = None,
    scheduler: Annotated[str | None, option("Run on this Dask cluster.", "ADDRESS")] = None,
) -> None:
    """Run a study over sizes and seeds, and plot it."""
    from ..sweeps.sweep import run_sweep
    from ..sweeps.tables import succeeded, summarise

    try:
        with progress_bar() as update:

            def progress(done: int, total: int) -> None:
                update(f"{total - done:,} of {total:,} runs remain", done, total)

            rows = run_sweep(study, out, workers, scheduler, progress, lambda t: warn(f"note: {t}"))
    except KeyboardInterrupt:
        warn("interrupted: finished runs are stored, and the same command does the rest")
        raise typer.Exit(130) from None
    _print_summary(summarise(rows))
    say()
    failed = [row for row in rows if not succeeded(row)]
    say(f"{len(rows) - len(failed):,} of {len(rows):,} runs succeeded. Stored in {out}")
    if failed:
        first = failed[0]
        say(f"The first failure, on {first['graph']} with seed {first['seed']}: {first['error']}")
        raise typer.Exit(1)


def _print_summary(summary: list[dict[str, Any]]) -> None:
    keys = list(summary[0])
    settings = keys[: keys.index("n")]
    rows = [
        [
            *(None if line[name] in (None, []) else str(line[name]) for name in settings),
            line["n"],
            f"{line['failures']}/{line['runs']}",
            f"{line['failure_rate_low']:.3f} to {line['failure_rate_high']:.3f}",
            *(line[cost] and round(line[cost]) for cost in ("energy_max_median", "rounds_median")),
        ]
        for line in summary
    ]
    header = [*settings, "n", "failed", "rate, 95%", "median energy", "median rounds"]
    print_table(header, rows, len(settings))
