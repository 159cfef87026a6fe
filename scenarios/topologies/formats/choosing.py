"""Each layout says how well it explains a table. The best is taken, if it stands alone."""

from collections.abc import Callable, Iterable
from textwrap import shorten
from typing import NoReturn

from ..draft import Draft
from .adjacency import as_adjacency_list
from .columns import Fit, Reading, Table
from .edge_list import as_edge_index, as_edge_list
from .matrix import as_matrix
from .positions import as_positions

# A layout yields no reading if the table lacks its shape, unless it is asked for.
LAYOUTS: dict[str, Callable[[Table, Draft, bool], Iterable[Reading]]] = {
    "edgelist": as_edge_list,
    "edgeindex": as_edge_index,
    "matrix": as_matrix,
    "adjlist": as_adjacency_list,
    "positions": as_positions,
}


def read_table(table: Table, format: str | None, draft: Draft) -> str:
    """Returns the format that it was read as. Options overrule all objections but final ones."""
    draft.line = None
    table.ends = None if format in ("positions", "adjlist") else table.ends
    format = format or (draft.columns and "edgelist") or (draft.radio_range and "positions") or None
    if format or not table.rows:
        best, others = next(iter(LAYOUTS[format or "edgelist"](table, draft, True))), []
        if best.objection and best.objection.is_final:
            _refuse([best], table, draft)
    else:
        readings = [each for layout in LAYOUTS.values() for each in layout(table, draft, False)]
        best, *others = ranked = sorted(readings, key=_rank, reverse=True)
        is_weak = best.fit < Fit.LIKELY and best is not readings[0]  # the ordinary edge list
        if best.objection or is_weak or (others and _rank(others[0]) == _rank(best)):
            _refuse(ranked, table, draft)
    best.add()
    if len(table.columns) > 2 or best.format != "edgelist":
        rivals = (each for each in others if not each.objection and best.fit - each.fit < 2)
        draft.read_as = best.what, "".join(f"; for {r.what}, give {r.option}" for r in rivals)
    return best.format


def _rank(reading: Reading) -> int:
    """One fault in a good reading must not hand the table to a poor one."""
    return reading.fit - (reading.objection is not None)


def _refuse(readings: list[Reading], table: Table, draft: Draft) -> NoReturn:
    tied = [each for each in readings if _rank(each) == _rank(readings[0])]
    objections = [each.objection for each in (tied if tied[1:] else readings[:2]) if each.objection]
    if objections:
        cause, draft.line, is_final = objections[0]
        if is_final:
            draft.fail(cause)
    else:
        cause = "it may be " + ", or ".join(each.what for each in tied)
    shown = [shorten(" | ".join(cells[:40]), 80) for _, cells in table.written[:4]]
    usable = [each for each in readings if not (each.objection and each.objection.is_final)]
    options = [f"{each.option:18}  for {each.what}" for each in usable]
    start = "\n  ".join([f"{cause}.\nThe table starts:", *shown])
    draft.fail("\n  ".join([f"{start}\nIf one of these is right, give its option:", *options]))
