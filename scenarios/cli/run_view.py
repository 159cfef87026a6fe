"""`radionet run`: what it prints of a result."""

import sys
from itertools import islice
from pathlib import Path
from typing import Any

from ..common.text import brief, counted
from ..problems.catalogue import PROBLEMS, staging_of
from ..running import wording
from ..storage.records import RunResult
from .terminal import print_table, say, warn

# The length of a run is not known in advance, but the order of its phases is.
STAGES = (
    "degrees",
    "labeling",
    "neighbours",
    "components",
    "convergecast",
    "hub-graph",
    "selection",
    "publication",
    "checking",
    "auditing",
)
_OUTPUTS_SHOWN = 10


def summary(result: RunResult) -> dict[str, Any]:
    left_out = {"devices", "trace", "options", "command", "radionet_version", "records_file"}
    if staging_of(result.problem):
        left_out.add("outputs")  # they are all the answer
    return result.model_dump(exclude=left_out)


def print_results(results: list[RunResult], out: Path | None) -> None:
    first = results[0]
    say(wording.title(first if len(results) == 1 else first.model_copy(update={"variant": None})))
    say(wording.setting(first))
    say()
    if len(results) == 1:
        _print_phases(first)
    else:
        _print_side_by_side(results)
    say()
    if first.problem not in PROBLEMS and len(results) == 1 and first.answer is None:
        _print_outputs(first)
    for result in results:
        prefix = f"{result.variant}: " if len(results) > 1 else ""
        for line in (*wording.costs(result), wording.verdict(result), *wording.remarks(result)):
            say(prefix + line)
    if out is not None:
        say(f"Stored in {out}")


def _print_phases(result: RunResult) -> None:
    rows = [(p.name, p.rounds, p.max_energy, p.mean_energy) for p in result.phases]
    total = ("whole run", result.rounds, result.energy.max, result.energy.mean)
    print_table(("phase", "rounds", "max energy", "mean energy"), [*rows, total])


def _print_side_by_side(results: list[RunResult]) -> None:
    costs = [{phase.name: phase.max_energy for phase in result.phases} for result in results]
    names = list(dict.fromkeys(name for cost in costs for name in cost))
    names.sort(key=lambda name: STAGES.index(name) if name in STAGES else len(STAGES))
    rows: list[list[Any]] = [[f"  {name}", *(cost.get(name) for cost in costs)] for name in names]
    rows.insert(0, ["max energy", *(result.energy.max for result in results)])
    rows.append(["mean energy", *(result.energy.mean for result in results)])
    rows.append(["rounds", *(result.rounds for result in results)])
    print_table(["", *(str(result.variant) for result in results)], rows)


def _print_outputs(result: RunResult) -> None:
    if all(output is None for output in result.outputs.values()):
        return
    shown = islice(result.outputs.items(), _OUTPUTS_SHOWN)
    print_table(("node", "output"), [(node, brief(output, 80)) for node, output in shown], 2)
    if len(result.outputs) > _OUTPUTS_SHOWN:
        say(f"... and {len(result.outputs) - _OUTPUTS_SHOWN:,} more: see --json or --out")
    say()


def print_warnings(result: RunResult, as_json: bool) -> None:
    sys.stdout.flush()
    if result.trace is not None and result.trace.cut_at is not None:
        warn(
            f"warning: the trace stopped at its cap of {result.options['trace_limit']:g} MB, "
            f"and lacks the end of {counted(len(result.trace.left_out), 'phase')}, the first from "
            f"round {result.trace.cut_at:,}: raise --trace-limit, or trace fewer devices"
        )
    if result.failure is None:
        return
    if result.failure.traceback:
        warn(result.failure.traceback)
    # Once is enough, unless the summary went where nobody is looking.
    if as_json or (sys.stderr.isatty() and not sys.stdout.isatty()):
        warn(f"error: {wording.failure(result)}")
    options = result.options
    is_one_shot = result.problem in PROBLEMS and PROBLEMS[result.problem].is_one_shot
    faulty = options["crash"] or options["jam"] or options["wake_within"]
    if (faulty or options["battery"] is not None) and is_one_shot:
        warn("note: the built-in protocols tolerate loss, but no other fault")
