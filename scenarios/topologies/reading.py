"""Find a file's format from its name and content, and read it."""

import re
from collections.abc import Callable
from pathlib import Path
from unicodedata import normalize

import networkx as nx

from ..common.errors import InputError, suggest
from .decoding import decoded, read_unpacked
from .draft import Asked, Draft
from .formats import (
    choosing,
    cooja,
    dot,
    gexf,
    gml,
    graph6,
    graphml,
    headers,
    node_link,
    ns2,
    numbered,
    pajek,
    records,
    sumo,
    table,
    wireless,
    workbook,
)
from .moving.movement import expect_samples
from .moving.spans import expect_contacts

READERS: dict[str, Callable[[str, Draft], None]] = {
    "gml": gml.read_gml,
    "graphml": graphml.read_graphml,
    "gexf": gexf.read_gexf,
    "pajek": pajek.read_pajek,
    "dot": dot.read_dot,
    "mtx": numbered.read_matrix_market,
    "dimacs": numbered.read_dimacs,
    "metis": numbered.read_metis,
    "graph6": graph6.read_graph6,
    "cooja": cooja.read_cooja,
    "tossim": wireless.read_tossim,
    "k7": wireless.read_k7,
    "ns2": ns2.read_ns2,
    "sumo": sumo.read_sumo,
}
BY_RANGE = ("positions", "waypoints", "cooja", "ns2", "sumo")
FORMATS = [*choosing.LAYOUTS, "json", *READERS]
# File suffixes, and other names for --format.
_ALIASES = {
    "edgelist": ("edges", "el", "csv", "tsv", "snap"),
    "graphml": ("xml",),
    "json": ("netjson", "nodelink", "cyjs", "cytoscape", "meshviewer", "zigbee2mqtt", "geojson"),
    "pajek": ("net", "paj"),
    "dot": ("gv",),
    "mtx": ("mm", "matrixmarket"),
    "dimacs": ("pace", "gr", "col", "clq"),
    "metis": ("graph",),
    "graph6": ("g6", "s6", "sparse6"),
    "cooja": ("csc",),
    "ns2": ("ns_movements",),
    "sumo": ("fcd",),
    "waypoints": ("movements", "bonnmotion"),
}
_FORMATS = {alias: name for name in FORMATS for alias in (name, *_ALIASES.get(name, ()))}
_FLAGS = re.IGNORECASE | re.MULTILINE
_SIGNATURES: tuple[tuple[str, Callable[[str], object]], ...] = (
    ("cooja", re.compile(r"\A\s*<(?s:.*?)\bsimconf\b", _FLAGS).search),
    ("sumo", re.compile(r"\A\s*(<[?!](?s:.*?)>\s*)?<fcd-export\b", _FLAGS).search),
    ("gexf", re.compile(r"\A\s*(<[?!](?s:.*?)>\s*)?<(\w+:)?gexf\b", _FLAGS).search),
    ("graphml", re.compile(r"\A\s*<(\?xml|!--|!doctype|(\w+:)?graphml\b)", _FLAGS).search),
    ("k7", wireless.K7.search),
    ("json", re.compile(r'\A\s*(\{\s*["}]|\[\s*[\[{"])').search),
    ("graph6", re.compile(r"\A\s*>>(graph|sparse)6<<", _FLAGS).search),
    ("mtx", re.compile(r"^[ \t]*%+[ \t]*matrixmarket", _FLAGS).search),
    ("pajek", re.compile(r"^[ \t]*\*vertices\b", _FLAGS).search),
    ("dot", dot.find_start),
    ("gml", re.compile(r'^[ \t]*(\w+[ \t]+"[^"]*"[ \t]+)*graph\s*\[', _FLAGS).search),
    ("dimacs", re.compile(r"^[ \t]*p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+[ \t]*$", _FLAGS).search),
    ("tossim", wireless.TOSSIM.search),
    ("ns2", ns2.NS2.search),
)
# Tools' own formats that would pass for tables.
_DUMPS = (
    (
        re.compile(r"^Table: *(links|neighbors|topology|routes)\b", _FLAGS),
        "this is OLSR's dump of several tables: export NetJSON, "
        "or keep only the rows of the table Topology",
    ),
    (
        re.compile(r"^-?\d+ +@\S+.*->.*[<{=]", _FLAGS),
        "this is a Rocketfuel router map, whose rows list neighbours in brackets: "
        "use its file of weights or latencies",
    ),
    (
        re.compile(r"\A\s*% *bip\b", _FLAGS),
        "the two columns number two different sets of nodes, as KONECT's bip says: tell them "
        """apart, as with awk '!/^%/ {print "a" $1, "b" $2}'""",
    ),
    (
        re.compile(r"\A\s*\?SNDlib", _FLAGS),
        "this is SNDlib's own format: topohub has those networks, as topohub:sndlib/NAME "
        "(`radionet list --topohub` shows them)",
    ),
    (
        re.compile(r"\A(?:\s*+[#\[].*\n)*+(?:\s*+[\w.*\[\]]+ *= *[^\s,;].*\n){2}"),
        "the lines are assignments, as in OMNeT++'s .ini files, and no table: "
        "write a row of id,x,y for each node, or of source,target for each link",
    ),
    (
        re.compile(r"^(- +\w+: .*|\S+: *)\n +(- +)?\w+: ", _FLAGS),
        "this is YAML: make a table of it, with the columns id,x,y or source,target, as with "
        "pandas.DataFrame.from_dict(yaml.safe_load(file), orient='index').to_csv('nodes.csv')",
    ),
)
_HEAD = 1 << 16


def read_graph(
    path: Path, format: str | None, encoding: str | None, asked: Asked
) -> "nx.Graph[str]":
    draft, data = Draft(str(path), asked), read_unpacked(path)
    chosen = None if format is None else _format_named(format)
    if workbook.is_workbook(data):
        graph = _read_workbook(workbook.read_sheets(data, draft), chosen, draft.source, asked)
    else:
        text = decoded(data, path, encoding, draft.notes)
        del data  # a large file need not be held twice
        suffix = Path(re.sub(r"\.(gz|xz|bz2)$", "", path.name.lower())).suffix[1:]
        graph = draft.finish(_read_text(text, suffix, chosen, draft))
    _note_lookalikes(graph)
    return graph


def _read_text(text: str, suffix: str, chosen: str | None, draft: Draft) -> str:
    """Returns the format that it was read as."""
    plain = table.unbracketed(text, draft)
    if plain is not text:
        text, suffix = plain, ""
    if chosen is None and suffix in ("tgf", "gdf"):
        draft.fail(f"radionet does not read .{suffix} files: export the graph as GraphML")
    if chosen is None:
        chosen = _detect(text, suffix, draft.radio_range)
        # With --columns, the user says that this is a table.
        chosen = None if draft.columns and chosen in ("tossim", "metis") else chosen
        for signature, cause in _DUMPS if chosen is None else ():
            if signature.search(text[:_HEAD]):
                draft.fail(cause)
    if chosen == "json":
        return _read_json(text, draft)
    _check_options(chosen, draft)
    if chosen in READERS:
        try:
            READERS[chosen](text, draft)
        except InputError as error:
            if chosen == _FORMATS.get(suffix) and not draft.numbers:
                raise InputError(f"{error}{_offer_table(text, chosen, draft)}") from None
            raise
        return chosen
    if draft.round_seconds:  # before the rows are split, which takes long
        expect = expect_samples if draft.radio_range else expect_contacts
        expect(text.count("\n") - table.TITLE_ROWS, draft)
    described = headers.describe(table.split_rows(text, draft), draft, text)
    return choosing.read_table(described, chosen, draft)


def _offer_table(text: str, format: str, draft: Draft) -> str:
    """For a file that has only the name of another format."""
    trial = Draft(draft.source, Asked(draft.radio_range, None, draft.min_quality))
    try:
        described = headers.describe(table.split_rows(text, trial), trial, text)
        layout = choosing.read_table(described, None, trial, may_offer=False)
        found = choosing.outcome(trial.finish(layout))
    except InputError:
        return ""
    if any(is_marked(text[:_HEAD]) for _, is_marked in _SIGNATURES) or not described.rows[1:]:
        return ""
    return f"\nIf it is no {format}, give:\n  --format {layout}  for a table: {found}"


def _check_options(format: str | None, draft: Draft) -> None:
    if draft.columns and format not in (None, "edgelist", "k7", "positions", "waypoints"):
        draft.fail(f"--columns picks from a table, but this is read as {format}: leave it out")
    if draft.round_seconds and format not in (None, "edgelist", *BY_RANGE):
        draft.fail(f"this is read as {format}, which has no times: leave out --round-seconds")


def _read_json(text: str, draft: Draft) -> str:
    """Nodes and links, or else records whose keys say what they hold."""
    data = node_link.parse_json(text, draft)
    lists = node_link.lists_of_links(data)
    if not lists or (draft.radio_range and not any(lists)):
        described = headers.describe(records.rows_of_records(data, draft), draft)
        if described.ends or draft.columns or headers.find_axes(described.header):
            _check_options(None, draft)
            draft.counts = "record"
            return choosing.read_table(described, None, draft)
    _check_options("json", draft)
    node_link.add_node_link(data, draft, text)
    return "json"


def _read_workbook(
    sheets: dict[str, list[table.Row]], format: str | None, source: str, asked: Asked
) -> "nx.Graph[str]":
    """The one sheet that holds a graph. Others may hold notes, or a list of the nodes."""
    if format not in (None, *choosing.LAYOUTS) or not sheets:
        cause = f"a sheet is no {format}: leave out --format" if sheets else "no sheet has a cell"
        raise InputError(f"{source}: {cause}")
    graphs, errors = {}, []
    for name, rows in sheets.items():
        draft = Draft(f"{source}, sheet {name!r}", asked)
        _check_options(format, draft)
        try:
            layout = choosing.read_table(headers.describe(rows, draft), format, draft)
            graphs[name] = draft.finish(layout)
        except InputError as error:
            errors.append(str(error))
    if not graphs:
        raise InputError("\n".join(errors[:5]))
    (name, graph), *others = graphs.items()
    if others:
        raise InputError(
            f"{source}: the sheets {', '.join(map(repr, graphs))} can each be read as a graph: "
            "hide all but one, or save it as CSV"
        )
    if errors:
        graph.graph["notes"].append(f"read the sheet {name!r}, and no other")
    return graph


def _note_lookalikes(graph: "nx.Graph[str]") -> None:
    """Such as gw and GW, ＧＷ in full width, or 7 and 007."""
    seen: dict[str, str] = {}
    for name in graph:
        other = seen.setdefault(normalize("NFKC", name).casefold().lstrip("0"), name)
        if other != name:
            graph.graph["notes"].append(
                f"{other!r} and {name!r} are two nodes, though they differ only in case or width"
            )
            return


def _format_named(name: str) -> str:
    format = _FORMATS.get(re.sub(r"[\W_]", "", name.lower()))
    if format is None:
        cure = suggest(name, FORMATS, f"use one of {', '.join(FORMATS)}")
        raise InputError(f"unknown --format {name!r}: {cure}")
    return format


def _detect(text: str, suffix: str, radio_range: float | None) -> str | None:
    """None for a table, whose kind its cells decide."""
    head, by_suffix = text[:_HEAD], _FORMATS.get(suffix)
    if by_suffix == "graph6":
        return by_suffix
    for format, is_marked in _SIGNATURES:
        if is_marked(head):
            return format
    if by_suffix in (*READERS, "json", "positions", "waypoints"):
        return by_suffix
    if by_suffix is None and radio_range is None:
        if re.fullmatch(r"\s*:?[?-~]+\s*", head) and _reads_as("graph6", text):
            return "graph6"
        counts = re.search(r"^[ \t]*(\d{1,9})([ \t]+\d+){1,3}[ \t]*$", head, re.MULTILINE)
        if counts and 1 < int(counts[1]) <= text.count("\n") and _reads_as("metis", text):
            return "metis"
    return None


def _reads_as(format: str, text: str) -> bool:
    """For formats with no mark, whose rules are too strict to be met by chance."""
    draft = Draft("")
    try:
        READERS[format](text, draft)
    except InputError:
        return False
    return not draft.notes
