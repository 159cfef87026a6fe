"""The numbers that devices recorded, as records.csv."""

import csv
import io
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path

from ...channel import Record
from ..common.tables import cell
from .records import RunResult

_COLUMNS = ["name", "node", "round", "value"]


def records_csv(records: Mapping[str, Sequence[Record]]) -> bytes:
    """Name by name, in the order of the result's `recorded`."""
    text, nodes = io.StringIO(), {record.node for each in records.values() for record in each}
    shown, writer = {node: cell(node) for node in nodes}, csv.writer(text)
    writer.writerow(_COLUMNS)
    for name, each in zip(map(cell, records), records.values(), strict=True):
        writer.writerows((name, shown[node], round, value) for node, round, value in each)
    return text.getvalue().encode(errors="backslashreplace")


def read_records(path: Path, result: RunResult) -> dict[str, list[Record]]:
    """Raises OSError, or ValueError if the file does not hold this run's records."""
    nodes = {cell(node).encode(errors="backslashreplace").decode(): node for node in result.devices}
    found = {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = islice(csv.reader(file), 1, None)
        try:
            for name, summary in result.recorded.items():
                found[name] = [
                    Record(nodes[node], int(round), _number(value))
                    for _, node, round, value in islice(rows, summary.count)
                ]
                if len(found[name]) < summary.count:
                    raise ValueError("it is cut short")
        except (KeyError, csv.Error):
            raise ValueError("a row is not one of this run's") from None
    return found


def _number(text: str) -> float:
    return int(text) if text.lstrip("-").isdigit() else float(text)
