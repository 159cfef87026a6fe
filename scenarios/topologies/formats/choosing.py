"""Each layout says how well it explains a table. The best is taken, if it stands alone."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from textwrap import shorten
from typing import NoReturn

import networkx as nx

from ...common.errors import InputError
from ...common.text import brief, counted
from ..draft import Asked, Draft
from .adjacency import as_adjacency_list
from .columns import Fit, Reading, Table
from .edge_list import as_edge_index, as_edge_list
from .matrix import as_matrix
from .positions import as_positions
from .waypoints import as_waypoints

# A layout yields no reading if the table lacks its shape, unless it is asked for.
LAYOUTS: dict[str, Callable[[Table, Draft, bool], Iterable[Reading]]] = {
    "edgelist": as_edge_list,
    "edgeindex": as_edge_index,
    "matrix": as_matrix,
    "adjlist": as_adjacency_list,
    "positions": as_positions,
    "waypoints": as_waypoints,
}


def read_table(table: Table, format: str | None, draft: Draft, *, may_offer: bool = True) -> str:
    """Returns the format that it was read as. Options overrule all objections but final ones."""
    draft.line = None
    table = replace(table, ends=None) if format in ("positions", "adjlist") else table
    format = format or ("edgelist" if draft.columns or not table.rows else None)
    readings = list(LAYOUTS[format](table, draft, True)) if format else _readings(table, draft)
    if format:  # the user answers for the layout, but not for a choice among its readings
        readings = [_overruled(each) for each in readings]
    ranked = sorted(readings, key=_rank, reverse=True)
    best, *others = ranked = _settled(ranked) if format == "edgelist" else ranked
    is_weak = best.fit < Fit.LIKELY and best is not readings[0]  # the ordinary edge list
    is_tied = others and _rank(others[0]) == _rank(best)
    if best.objection or is_weak or is_tied:
        _refuse(ranked, table, draft, may_offer)
    best.add()
    if len(table.columns) > 2 or best.format != "edgelist":
        rivals = (each for each in others if not each.objection and best.fit - each.fit < 2)
        draft.read_as = best.what, "".join(f"; for {r.what}, give {r.option}" for r in rivals)
    return best.format


def _readings(table: Table, draft: Draft) -> list[Reading]:
    """--range asks for positions, unless the table is plainly one of distances."""
    if not draft.radio_range:
        names = ["edgelist", "positions", "waypoints"] if draft.round_seconds else LAYOUTS
        return [each for name in names for each in LAYOUTS[name](table, draft, False)]
    if found := [each for each in as_waypoints(table, draft, False) if each.fit > Fit.POSSIBLE]:
        return found
    if not draft.round_seconds:
        found += [each for each in as_matrix(table, draft, False) if each.fit > Fit.LIKELY]
    found += [each for each in as_edge_list(table, draft, False) if each.fit >= Fit.LIKELY]
    is_sure = any(each.fit > Fit.LIKELY for each in found)
    return [*as_positions(table, draft, not is_sure), *found]


def _overruled(reading: Reading) -> Reading:
    is_final = reading.objection and reading.objection.is_final
    return reading if is_final else reading._replace(objection=None)


def _settled(ranked: list[Reading]) -> list[Reading]:
    """--format edgelist takes the first two columns on a tie, and each row of a pair as a link."""
    tied = [each for each in ranked if _rank(each) == _rank(ranked[0])]
    is_one_pair = all(each.option.startswith(tied[0].option) for each in tied)
    first = [each for each in tied if each.option == "--columns 1,2"]
    return first or (tied[:1] if is_one_pair else ranked)


def _rank(reading: Reading) -> int:
    """One fault in a good reading must not hand the table to a poor one."""
    return reading.fit - (reading.objection is not None)


def _refuse(readings: list[Reading], table: Table, draft: Draft, may_offer: bool) -> NoReturn:
    tied = [each for each in readings if _rank(each) == _rank(readings[0])]
    objections = [each.objection for each in (tied if tied[1:] else readings[:1]) if each.objection]
    if objections:
        cause, line, is_final = objections[0]
    else:
        kinds = dict.fromkeys(each.what for each in readings[: max(2, len(tied))])
        some = [*kinds][:2] + ["one of the others below"] * (len(kinds) > 2)
        cause, line, is_final = "it may be " + ", or ".join(some), None, False
    tried = (
        []
        if is_final or not may_offer
        else [_tried(each, table, draft, each in tied) for each in readings if each.option]
    )
    draft.line = line
    if is_final:
        draft.fail(cause)
    shown = [shorten(" | ".join(cells[:40]), 80) for _, cells in table.written[:4]]
    start = "\n  ".join([f"{cause}.\nThe table starts:", *shown])
    if offers := list(dict.fromkeys(filter(None, tried))):
        draft.fail("\n  ".join([f"{start}\nIf one of these is right, give its option:", *offers]))
    draft.fail(f"{start}\nA header would say what it holds, such as source,target or id,x,y.")


def _tried(reading: Reading, table: Table, draft: Draft, is_best: bool) -> str | None:
    """The reading's option and what it gives, if the table loads with it.

    A doubtful reading whose graph also falls apart is not worth an offer.
    """
    option, what = reading.option, reading.what
    if reading.some_range and "--range R" in option:
        option = option.replace("--range R", f"--range {reading.some_range():g}")
        what += ", within this or any --range R"
    words = option.split()
    given = dict(zip(words[::2], words[1::2], strict=True))
    try:
        asked = Asked(
            float(given["--range"]) if "--range" in given else draft.radio_range,
            tuple(given["--columns"].split(",")) if "--columns" in given else draft.columns,
            float(given["--min-quality"]) if "--min-quality" in given else draft.min_quality,
            draft.round_seconds,
        )
        trial = Draft(draft.source, asked)
        graph = trial.finish(read_table(table, given.get("--format"), trial, may_offer=False))
    except InputError:
        return None
    if reading.objection and not graph.graph["connected"] and not is_best:
        return None
    return f"{option:18}  for {what}: {outcome(graph)}"


def outcome(graph: "nx.Graph[str]") -> str:
    first = " – ".join(brief(end, 40) for end in next(iter(graph.edges), ()))
    size = f"{counted(len(graph), 'node')} and {counted(graph.number_of_edges(), 'link')}"
    parts = "" if graph.graph["connected"] else ", disconnected"
    return size + parts + (first and f", the first {first}")
