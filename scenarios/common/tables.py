"""Rows as CSV that is safe to open in a spreadsheet."""

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

from .text import printable


def to_csv(rows: Sequence[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    columns = list(dict.fromkeys(key for row in rows for key in row))
    writer = csv.writer(text)
    writer.writerow(map(cell, columns))
    writer.writerows([cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode(errors="backslashreplace")


def cell(value: Any) -> Any:
    """An apostrophe goes before text that a spreadsheet would take for a formula."""
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False) if value else None
    if not isinstance(value, str):
        return value
    # A spreadsheet that splits at semicolons or tabs finds the start of a cell after those too.
    return printable(re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])", r"\1'", value))
