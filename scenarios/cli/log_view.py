"""`radionet logs`: a table that is printed as it is read."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from ..common.errors import InputError, suggest
from ..common.text import printable
from ..problems.catalogue import in_words
from ..storage.details import details, names_by_id, with_names
from ..storage.reader import StoredRun, load_run
from ..storage.sleep import with_sleep
from .flags import parse_rounds
from .terminal import print_lines, warn

_HEADER = ("node", "round", "phase", "event", "details")
_ORDER = {"transmit": 0, "exchange": 0, "listen": 1}
_PAYLOADS = ("payload", "received")
_ROWS_THAT_SET_WIDTHS = 200


def show_log(
    folder: Path,
    device: str | None,
    phase: str | None,
    event: str | None,
    rounds: str | None,
    trace: bool,
    as_json: bool,
) -> None:
    run, span = load_run(folder), parse_rounds(rounds)
    if device is not None and device not in run.result.devices:
        from ..topologies.loading import find_node

        device = find_node(run.graph, device, "--device")
    if trace and (run.result.trace is None or device not in (None, *run.result.trace.devices)):
        raise InputError(
            f"this was not traced: run again with --trace {device or 'NODE'} and a new --out"
        )
    if run.result.status == "unfinished":
        warn("note: the run did not finish, so this is its log so far")
    names = names_by_id(run.result)
    if not trace:
        rows = run.events(device=device, phase=phase, event=event, rounds=span)
        rows = rows if as_json else in_words(rows, run.result.problem)
    elif as_json:
        rows = _by_round(run.trace(device=device, phase=phase, event=event, rounds=span))
    else:
        rows = _by_round(
            row | {key: with_names(row[key], names) for key in _PAYLOADS if key in row}
            for row in with_sleep(run, device, span)
            if event in (None, row["event"])
            and (phase is None or f"{row['phase']}/".startswith(f"{phase}/"))
        )
    first = next(rows, None)
    if first is None:
        warn(f"note: no event matches{_hint(run, trace, phase, event)}")
    elif as_json:
        print_lines(map(json.dumps, chain([first], rows)))
    else:
        print_lines(_table(chain([first], rows), names))


def _by_round(rows: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Transmissions come before their round's receptions. Rows wait as text, which is smaller."""
    keyed = [(row["round"], _ORDER.get(row["event"], 2), json.dumps(row)) for row in rows]
    return (json.loads(text) for *_, text in sorted(keyed))


def _hint(run: StoredRun, trace: bool, phase: str | None, event: str | None) -> str:
    sample = list(islice(run.trace() if trace else run.events(), 50_000))
    for key, wanted in (("phase", phase), ("event", event)):
        known = list(dict.fromkeys(str(row[key]) for row in sample))
        known += [
            each.name for each in run.result.phases if key == "phase" and each.name not in known
        ]
        known += ["asleep"] if trace and key == "event" else []
        if wanted is not None and wanted not in known and known:
            return f" --{key} {wanted!r}: {suggest(wanted, known, 'try ' + ', '.join(known[:20]))}"
    return ""


def _table(rows: Iterable[dict[str, Any]], names: dict[int, str]) -> Iterator[str]:
    cells = (
        [
            printable(cell)
            for cell in (
                row["node"],
                f"{row['round']:,}",
                row["phase"],
                row["event"],
                details(row, names),
            )
        ]
        for row in rows
    )
    top = [list(_HEADER), *islice(cells, _ROWS_THAT_SET_WIDTHS)]
    widths = [max(cell_len(row[column]) for row in top) for column in range(4)]
    for row in chain(top, cells):
        # Later rounds have more digits, so a column may grow, but it never shrinks.
        for column in range(4):
            widths[column] = max(widths[column], cell_len(row[column]))
            gap = " " * (widths[column] - cell_len(row[column]))
            row[column] = gap + row[column] if column == 1 else row[column] + gap
        yield "  ".join(row).rstrip()
