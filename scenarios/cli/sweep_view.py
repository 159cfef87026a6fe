"""`radionet sweep`: what it prints."""

import shutil
from collections import Counter
from pathlib import Path
from textwrap import wrap
from typing import Any

from rich.cells import cell_len

from ..common.text import counted, printable
from ..sweeps.grouping import describe, settings_of, shown, varying, with_versions
from ..sweeps.plot_specs import MEASURED
from ..sweeps.rows import KEPT, Row
from ..sweeps.tables import summarise
from .endings import BROKEN, WRONG
from .terminal import print_table, say

Column = tuple[str, list[str]]
_COSTS = {
    "energy": "energy_max",
    "rounds": "rounds",
    "joules by airtime": "airtime_joules_max",
    "joules by slots": "joules_max",
    "battery days by airtime": "battery_days",
    "battery days by slots": "battery_days_by_slots",
}


def show_sweep(rows: list[Row], out: Path) -> int:
    """Returns the exit status."""
    rows, width = with_versions(rows), max(40, shutil.get_terminal_size().columns)
    names = varying(rows, settings_of(rows))
    same = [name for name in ("problem", "pool", "variant") if name not in names]
    _say_wrapped(describe(rows[0], same), width)
    _print_summary(summarise(rows), ["graph" if name == "pool" else name for name in names], width)
    verdicts = Counter("error" if row["status"] == "error" else row["correct"] for row in rows)
    words = {True: "correct", False: "failed", "error": "ended in an error", None: "not checked"}
    counts = ", ".join(f"{verdicts[key]:,} {word}" for key, word in words.items() if verdicts[key])
    _say_wrapped(f"{counted(len(rows), 'run')}: {counts}. Stored in {out}", width)
    if any(row["status"] == "unchecked" for row in rows):
        _say_wrapped("A failure rate needs a check: give the scenario one, and leave it on.", width)
    for change, count in Counter(row[KEPT] for row in rows if KEPT in row).items():
        _say_wrapped(f"{counted(count, 'run')} kept on your word, although {change}", width)
    failed = [row for row in rows if row["correct"] is False]
    others = [name for name in names if name not in ("problem", "pool", "variant")]
    broken = [row for row in rows if row["status"] == "error"]
    for what, found in (("failure", failed), ("error beside the protocol", broken)):
        for row in found[:1]:
            setting = describe(row, ["problem", "graph", "variant", *others])
            setting += "" if f"seed {row['seed']}:" in row["error"] else f", seed {row['seed']}"
            _say_wrapped(f"The first {what}, of {setting}: {row['error']}", width)
            if "command" in row:
                say(f"Repeat it: {row['command']}")
    return WRONG if failed else BROKEN if broken else 0


def _say_wrapped(text: str, width: int) -> None:
    for line in wrap(printable(text), width, break_long_words=False, break_on_hyphens=False):
        say(line)


def _print_summary(summary: list[Row], names: list[str], width: int) -> None:
    """In as many tables as it takes to fit the terminal."""
    keys: list[Column] = [
        (
            name.removeprefix("param."),
            ["" if line[name] is None else shown(line[name]) for line in summary],
        )
        for name in names
    ]
    values = _value_columns(summary)
    if _width(keys) + max(_width([column]) for column in values) > width:
        for number, line in enumerate(summary, 1):
            _say_wrapped(f"{number}: {describe(line, names)}", width)
        keys = [("", [str(number) for number in range(1, len(summary) + 1)])]
    while values:
        columns = [*keys, values.pop(0)]
        while values and _width([*columns, values[0]]) <= width:
            columns.append(values.pop(0))
        header, cells = zip(*columns, strict=True)
        say()
        print_table(header, zip(*cells, strict=True), len(keys))
    say()


def _width(columns: list[Column]) -> int:
    return sum(
        2 + max(cell_len(printable(each)) for each in (name, *cells)) for name, cells in columns
    )


def _value_columns(summary: list[Row]) -> list[Column]:
    columns = [("failed", list(map(_failures, summary)))]
    if any(line["failure_rate"] is not None for line in summary):
        columns.append(("rate, 95%", list(map(_interval, summary))))
    metrics = [key[:-5] for key in summary[0] if key.startswith(MEASURED) and key.endswith("_mean")]
    for metric in metrics:
        columns.append(
            (f"{metric.partition('.')[2]}, 95%", [_mean(line, metric) for line in summary])
        )
    for name, cost in _COSTS.items():
        if f"{cost}_median" in summary[0]:
            columns.append(
                (f"median {name}", [_number(line[f"{cost}_median"]) for line in summary])
            )
    return columns


def _failures(line: Row) -> str:
    if not line["unchecked"]:
        return f"{line['failures']}/{line['runs']}"
    return f"{line['failures']}, rest not checked" if line["failures"] else "not checked"


def _interval(line: Row) -> str:
    if line["failure_rate"] is None:
        return ""
    return f"{line['failure_rate_low']:.2f} to {line['failure_rate_high']:.2f}"


def _mean(line: Row, metric: str) -> str:
    mean, high, runs = (line[f"{metric}_{part}"] for part in ("mean", "high", "runs"))
    text = _number(mean) + ("" if high is None else f" ± {_number(high - mean, 2)}")
    return f"{text} ({counted(runs, 'run')})" if 0 < runs < line["runs"] else text


def _number(value: Any, digits: int = 3) -> str:
    if value is None:
        return ""
    return f"{round(value):,}" if 100 <= abs(value) < 1e15 else f"{value:.{digits}g}"
