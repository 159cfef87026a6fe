"""`radionet run`: what it does, from the flags to the exit status."""

import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from time import process_time
from typing import Any

from ...channel.mistakes.finding import waiting_place
from ...channel.mistakes.telling import MistakeWarning
from ..common.errors import InputError
from ..common.warned import catching
from ..problems.catalogue import PROBLEMS, find_scenario
from ..problems.parameters import Typed
from ..running.naming import options_for
from ..running.plan import Plan, graph_for, make_plan
from ..running.runner import execute
from ..storage.records import FORMAT_VERSION, RunResult
from .endings import BROKEN, WRONG, explain_os_error, interrupted_status
from .opening import TRACE_MEGABYTES, devices_that_fit, fresh_folder, open_in_browser
from .run_view import STAGES, print_results, print_warnings, summary
from .terminal import print_json, progress_bar, say, warn

_LONG_SECONDS = 5.0  # of the processor, so that time in a debugger does not count


def run_variants(
    problem: str,
    spec: str,
    values: dict[str, Any],
    params: dict[str, Typed],
    out: Path | None,
    as_json: bool,
    opens: bool,
    has_bar: bool,
) -> int:
    """Returns the exit status."""
    variants = list(dict.fromkeys(params.get("variant", Typed(())).texts))
    settings = [params | {"variant": Typed.once(each)} for each in variants] or [params]
    # What a user's program prints must not get into the JSON.
    with redirect_stdout(sys.stderr) if as_json else nullcontext():
        name, scenario = find_scenario(problem)
        values = values | {"problem": name, "graph": spec}
        all_options = [options_for(scenario, values | {"params": p}, Typed.once) for p in settings]
        out = out or (fresh_folder(name) if opens else None)
        folders = _folders(out, variants)
        graph = graph_for(all_options[0])
        for note in graph.graph["notes"]:
            warn(f"note: {note}")
        if opens:
            fitting = {"trace": devices_that_fit(graph), "trace_limit": TRACE_MEGABYTES}
            fitting = {key: value for key, value in fitting.items() if key not in values}
            all_options = [options.model_copy(update=fitting) for options in all_options]
        plans = [make_plan(options, scenario, graph) for options in all_options]
        told = dict.fromkeys(note for plan in plans for note in plan.caveats)
        for note in told:
            warn(f"note: {note}")
        with telling_mistakes(told):
            results, stopped = _run_all(plans, folders, has_bar)
        late = dict.fromkeys(note for result in results for note in result.notes)
        for note in late.keys() - told.keys() - {*graph.graph["notes"]}:
            warn(f"note: {note}")
    if results and as_json:
        runs = [summary(result) for result in results]
        print_json({"format_version": FORMAT_VERSION, "runs": runs} if plans[1:] else runs[0])
    elif results:
        print_results(results, None if isinstance(stopped, OSError) else out)
    for result in results:
        print_warnings(result, as_json)
    if isinstance(stopped, KeyboardInterrupt):
        notes = ", ".join(reversed(getattr(stopped, "__notes__", ["interrupted"])))
        if hasattr(stopped, "result"):
            warn(f"{notes} after the simulation: its check or audit is not done")
        else:
            # A loop with no await, whose device is named, would never reach the limit.
            if _may_be_endless(plans[0]) and "at device" not in notes:
                notes += "; --max-rounds stops a program that never ends"
            warn(notes + (f"; the log so far is in {out}" if out else ""))
        return interrupted_status(stopped)
    if stopped is not None:
        warn(f"{explain_os_error(stopped)}; this run is not stored")
        return BROKEN
    for folder in filter(None, folders if opens else ()):
        open_report(folder, warn if as_json else say)
    statuses = {result.status for result in results}
    return WRONG if statuses & {"wrong", "failed"} else BROKEN if "error" in statuses else 0


@contextmanager
def telling_mistakes(told: dict[str, None]) -> Iterator[None]:
    """At once, since a mistake may keep the run from ending. They are added to what is `told`."""
    # The run reports this itself. Python would say it again later, of some line of ours.
    warnings.filterwarnings("ignore", "coroutine .* was never awaited", RuntimeWarning)

    def tell(text: str, place: str) -> None:
        if text not in told:
            told[text] = None
            warn(f"warning: {text}")

    with catching(MistakeWarning, tell):
        yield


def open_report(folder: Path, tell: Callable[[str], None]) -> None:
    from ..reports.report import report

    page = report(folder)[0]
    tell(f"The report is {page}")
    open_in_browser(page)


def _run_all(
    plans: list[Plan], folders: list[Path | None], has_bar: bool
) -> tuple[list[RunResult], KeyboardInterrupt | OSError | None]:
    """The runs whose simulation ended, and what stopped the rest."""
    results = []
    for plan, folder in zip(plans, folders, strict=True):
        try:
            results.append(_run(plan, folder, has_bar))
        except (KeyboardInterrupt, OSError) as error:
            if isinstance(error, OSError) and error.filename is None:
                raise
            return [*results, *filter(None, [getattr(error, "result", None)])], error
        except InputError as error:
            if not results:
                raise
            return results, OSError(None, str(error), str(folder))
    return results, None


def _folders(out: Path | None, variants: list[str]) -> list[Path | None]:
    if out is None:
        return [None] * max(1, len(variants))
    from ..storage.writer import require_no_run

    folders = [out / re.sub(r"[^\w-]", "_", name) for name in variants] if variants[1:] else [out]
    for folder in (out, *folders):
        require_no_run(folder)
    return [*folders]


def _run(plan: Plan, out: Path | None, has_bar: bool) -> RunResult:
    staged = plan.scenario.staging is not None
    may_be_endless = _may_be_endless(plan)
    done, start = 0, process_time()
    with progress_bar(has_bar) as update:

        def progress(round: int, phase: str) -> None:
            nonlocal done, may_be_endless
            may_be_endless &= phase not in ("checking", "auditing")
            if may_be_endless and process_time() - start > _LONG_SECONDS:
                may_be_endless = False
                warn(_still_running(round))
            done = max(done, STAGES.index(phase) if phase in STAGES else 0)
            update(f"{phase}, round {round:,}", done, len(STAGES) if staged else None)

        return execute(plan, out, progress)


def _may_be_endless(plan: Plan) -> bool:
    limits = plan.options.max_rounds, plan.options.duration
    return plan.options.problem not in PROBLEMS and limits == (None, None)


def _still_running(round: int) -> str:
    place = waiting_place()
    return (
        f"note: still running in round {round:,}{f', mostly in {place}' if place else ''}. "
        "A run ends when every device has returned: if this one never will, press Ctrl-C, "
        "and give --duration to end it, or --max-rounds to fail it"
    )
