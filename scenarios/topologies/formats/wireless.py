"""The files of wireless simulators and testbeds: TOSSIM and k7."""

import json
import re
from collections import Counter
from dataclasses import replace

from ...common.text import counted
from ..draft import Draft
from ..numbers import number
from ..quality import Unit
from .choosing import read_table
from .columns import Table
from .headers import describe
from .table import split_rows
from .values import lines

_FLAGS = re.IGNORECASE | re.MULTILINE
TOSSIM = re.compile(r'^[ \t"]*gain[\s,;"]+\d+[\s,;"]+\d+[\s,;"]+\S', _FLAGS)
K7 = re.compile(r"\A\s*\{.*\}[ \t]*\n\s*[^\n{}]*\bsrc\b[^\n{}]*\bdst\b", re.IGNORECASE)


def read_tossim(text: str, draft: Draft) -> None:
    """Rows of ``gain SENDER LISTENER DB`` and ``noise NODE FLOOR SPREAD``."""
    draft.unit = Unit("gain (dB)")
    for line in lines(text, draft, ("#", "%", "//")):
        words = line.replace('"', "").replace(";", " ").split()
        kind, *cells = (words if len(words) > 1 else line.replace('"', "").split(",")) or [""]
        gain = number(cells[2]) if len(cells) == 3 else None
        if kind.lower() == "gain" and gain is not None:
            draft.link(cells[0], cells[1], gain)
        elif kind.lower() == "noise" and cells:
            draft.node(cells[0])
        elif kind.lower() == "gain" or (draft.numbers and kind):  # and not a title
            draft.fail("expected gain SENDER LISTENER DB, or noise NODE ...: correct this row")
    if draft.min_quality is None:
        draft.notes.append(
            "every pair with a gain is a link: --min-quality DB keeps the strong ones"
        )


def read_k7(text: str, draft: Draft) -> None:
    """A line of JSON, and then a CSV row for each measurement of a direction on a channel."""
    start = len(text) - len(text.lstrip())
    header, _, rest = text[start:].partition("\n")
    draft.line = text.count("\n", 0, start) + 1
    try:
        about = json.loads(header)
        promised, channels = about.get("node_count"), about.get("channels")
    except (ValueError, AttributeError, RecursionError):
        draft.fail("a k7 trace starts with a line of JSON: restore it, or give another --format")
    table = describe(split_rows("\n" * draft.line + rest, draft), draft)
    if table.ends:
        last, ends = max(table.ends), table.ends
        rows = [r for r in table.rows if len(r.cells) <= last or all(r.cells[e] for e in ends)]
        if general := len(table.rows) - len(rows):
            draft.notes.append(f"dropped {counted(general, 'row')} with no src or no dst")
        table = replace(table, rows=rows)
    read_table(table, "edgelist", draft)
    _note_channels(table, len(channels) if isinstance(channels, list) else 0, draft)
    if isinstance(promised, int) and promised != len(draft.numbers):
        draft.notes.append(
            f"the header counts {promised:,} nodes; the rows name {len(draft.numbers):,}"
        )


def _note_channels(table: Table, promised: int, draft: Draft) -> None:
    """A trace does not say whether a channel with no row was silent, or was not tried."""
    found = [column for column in table.columns if column.name.lower() == "channel"]
    if not (found and table.ends):
        return
    heard = set(zip(*(table.columns[end].nodes for end in table.ends), found[0].nodes, strict=True))
    channels = max(promised, len(found[0].values))
    counts = Counter((a, b) for a, b, _ in heard)
    everywhere = {(a, b) for a, b, channel in heard if not channel}
    if partial := sum(n < channels and link not in everywhere for link, n in counts.items()):
        draft.notes.append(
            f"{partial:,} of {counted(len(counts), 'direction')} have rows for only some of the "
            f"{channels} channels, and get the mean of those rows; the 6TiSCH simulator would "
            "count the other channels as 0"
        )
