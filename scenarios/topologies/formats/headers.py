"""Tell a table's title, header and units from its body."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import permutations

from ..draft import Draft
from ..numbers import is_whole, number
from ..quality import pick_measure
from .columns import MISSING, Column, Table, value_of
from .table import TITLE_ROWS, Row, column_name, is_spaced, trimmed

_NOUN = "(?:node|vertex|id|name|station|site|mote|sensor|router|host|device|end|point|city)*"
_ENDS = (
    ("source|src", "target|tgt|dst|dest|destination|sink"),
    ("from", "to"),
    ("origin", "dest|destination"),
    ("start", "end|stop"),
    ("sender|tx|transmitter|emitter|talker", "receiver|rx|listener|recipient|empfänger|empfaenger"),
    ("tail", "head"),
    ("parent", "child"),
    ("node", "neighbou?rs?"),
    ("von|quelle", "nach|ziel"),
    ("u", "v"),
    ("i", "j"),
)
_PAIRS = [[re.compile(f"{_NOUN}(?:{end}){_NOUN}") for end in ends] for ends in _ENDS]
# These may as well name two times, counts or speeds, so the cells must not speak against them.
_VAGUE = re.compile("from|to|start|end|stop|tx|rx|von|nach|[uvij]")
# These make a pair of column names when the rest of both is the same, as in bus_from and bus_to.
_MARKS = (("from", "to"), ("src", "dst"), ("source", "target"), ("a", "b"), ("1", "2"), ("0", "1"))
ROLE = re.compile(
    "node|vertex|mote|station|device|sensor|router|peer|neighbo|send|recei|transmit|emit|listen|"
    "source|target|dest|origin|parent|child|knoten|start|first|second|left|right|^(from|to|src|dst)$"
)
TIME = re.compile(r"t|ts|secs?|seconds?|.*(time|date|epoch).*|(step|frame|round|slot|tick)(no|nr)?")
HEIGHT = re.compile("alt|ele|height|depth|z$")
_AXIS = (
    "(?:node|mote|sensor|vehicle)?(?:pos|position|coord|loc|location)?"
    "{}(?:pos|coord|coordinate|loc|m)?"
)
_DEGREES = "(?:gps|pos|node|geo|wgs84)?(?:{})(?:in)?(?:deg|degrees|dd|wgs84|[ne])?"
LENGTHS = [_AXIS.format(axis) for axis in ("(?:x|east(?:ing)?)", "(?:y|north(?:ing)?)", "z")]
DEGREES = [
    _DEGREES.format("lon|lng|long|longitude|länge|längengrad"),
    _DEGREES.format("lat|latitude|breite|breitengrad"),
]
_ATTRIBUTE = re.compile(r"(?:\{|, )'([^'\n]+)': (?:np\.\w+\()?(-?\d[\d.e+-]*)")
_SAMPLE = 100_000


def find_axes(header: list[str], *kinds: list[str]) -> list[int]:
    """The columns of the coordinates, of the first kind of which the header names two."""
    names = list(enumerate(map(column_name, header[:200])))
    for axes in kinds or (LENGTHS, DEGREES):
        found = [[place for place, name in names if re.fullmatch(axis, name)] for axis in axes]
        if all(found[:2]):
            return [places[-1] for places in found if places]
    return []


def describe(grid: list[Row], draft: Draft, text: str = "") -> Table:
    """`text` is what the rows were split from, for its comments and quotes."""
    rows = trimmed(grid)
    table = Table(grid, rows, re.findall(r"(?m)^ *[#%]+(.*)", text[: 1 << 16])[:TITLE_ROWS], rows)
    table.is_spaced = is_spaced(text)
    top = range(min(TITLE_ROWS, len(rows)))
    known = next((place + 1 for place in top if _is_named(rows, place, table, draft)), 0)
    start = known or next((place for place in top if not _is_unlike(rows, place)), 0)
    table.rows, titles = rows[start:], rows[:start]
    widths = {len(rows[start].cells), len(grid[-1].cells)} - {1} if titles and not known else ()
    if known or (titles and len(titles[-1].cells) in widths):
        table.header = titles.pop().cells
        table.rows = [row for row in table.rows if row.cells != table.header]  # files were joined
        _align_header(table, is_quoted='"' in text[:100])
        _take_units(table)
    elif rows:
        _take_other_names(table)
        if re.match(r"0[,;]1([,;]2)?\n", text):
            table.notes.append("took 0,1 for a link; if it is pandas' header, put # before it")
    if titles or (start and not known and table.header[0]):
        table.notes.append(f"took what is up to line {rows[start - 1].line} for a title or header")
    return table


def _is_named(rows: list[Row], place: int, table: Table, draft: Draft) -> bool:
    """Whether this row has the names of --columns, of a link's ends, or of coordinates."""
    cells, below = rows[place].cells, rows[place + 1 : _SAMPLE]
    ends, _ = next(_find_ends(cells, below[:100], is_first=place == 0), (None, 0))
    if ends and (rows[1:] or len(cells[ends[0]]) > 1):
        # Nodes may be called u and v too, but then they are in other rows.
        words = {cells[end] for end in ends}
        others = (c[: max(ends) + 1] for _, c in rows[:_SAMPLE] if c != cells)
        if all(map(words.isdisjoint, others)):
            table.ends = ends
            return True
        if place == 0 and min(map(len, words)) > 2:
            table.notes.append("took the first row for a link; if it is a header, put # before it")
    if draft.columns and not all(map(is_whole, draft.columns)):
        return set(map(column_name, draft.columns)) <= set(map(column_name, cells))
    beneath = (c for i in find_axes(cells) for row in below[:TITLE_ROWS] for c in row.cells[i:][:1])
    return any(number(cell) is not None for cell in beneath)


def named_ends(table: Table) -> dict[tuple[int, int], bool]:
    """Each pair of columns that the header names as ends, and whether it can mean nothing else."""
    if table.ends is None:
        return {}
    found = list(_find_ends(table.header, table.rows[:100], is_first=True))
    sure = next((ends for ends, is_sure in found if is_sure), None if found else table.ends)
    return {sure: True} if sure else dict(found)


def _find_ends(
    cells: list[str], below: list[Row], is_first: bool
) -> Iterator[tuple[tuple[int, int], bool]]:
    names = [column_name(cell) for cell in cells[:50]]
    for patterns in _PAIRS:
        found = [[i for i, name in enumerate(names) if p.fullmatch(name)] for p in patterns]
        if all(found) and found[0][0] != found[1][0]:
            yield (found[0][0], found[1][0]), not _VAGUE.fullmatch(names[found[0][0]])
    twins = [i for i, name in enumerate(names) if name and names.count(name) == 2]
    if len(twins) == 2 and re.fullmatch(_NOUN, names[twins[0]]):  # as in linkID, nodeID, nodeID
        yield (twins[0], twins[1]), True
    # host1 and host2 are nodes if others are called host3 and so on.
    others = " ".join(column_name(c) for row in below if row.cells != cells for c in row.cells[:2])
    stems = [name.rstrip("0123456789") for name in names]
    for (i, first), (j, second) in permutations(enumerate(names), 2):
        for a, b in _MARKS if is_first else _MARKS[:3]:
            for stem in {first.removesuffix(a), first.removeprefix(a)} - {first}:
                is_pair = stem.isalpha() and second in (stem + b, b + stem) and stem not in others
                if is_pair and "neighbo" not in stem and stems.count(stem) < 3:
                    yield (i, j), False


def _is_unlike(rows: list[Row], place: int) -> bool:
    """Whether this row cannot be of a kind with those below it."""
    cells, below = rows[place].cells, [row.cells for row in rows[place + 1 : _SAMPLE]]
    if not below or len(cells) == 1 or (len(cells) > 2 and not cells[0]):  # as above an index
        is_link = cells[1:] and cells[1].isdigit() and len({o[0] for o in below}) < len(below)
        return bool(below) and not is_link and all(other[0] for other in below[1:])
    later = below[len(below) // 2 :][:200]
    is_new = all({*cells[:2]}.isdisjoint(other[:2]) for other in below)
    if cells == list(map(str, range(len(cells)))) and len(below[0]) == len(cells) and not place:
        # So pandas names columns. They are no link if no other node or weight is like them.
        is_weighted = len(cells) == 3 < len(below) and all("." in "".join(o[2:]) for o in below)
        return is_weighted or not any(number(c) in (0, 1, 2) for o in below for c in o[:2])
    if _are_new_words(cells, below):
        return True
    counts = Counter(i for o in later for i, c in enumerate(o[:50]) if value_of(c) is not None)
    over = [cell for i, cell in enumerate(cells) if 2 * counts[i] >= len(later)]  # above numbers
    words = [cell for cell in over if value_of(cell) is None and cell.lower() not in MISSING]
    numbers = [c for c in over if number(c) is not None and not re.fullmatch(r"(19|20)\d\d", c)]
    widths = set(map(len, later))
    if numbers and {len(cells)} == widths != {2}:
        return False  # a row with one spoiled number is still data, but a title may have a year
    roles = {match[0] for cell in cells[:2] if (match := ROLE.search(column_name(cell)))}
    names = " ".join(column_name(cell) for other in below[:1000] for cell in other[:2])
    is_odd = len(widths) == 1 < len(below) and len(cells) not in widths
    is_odd &= number(cells[-1]) is not None or all(other[-1] != cells[-1] for other in later)
    has_roles = bool(roles) and not any(role in names for role in roles)
    is_header = len(words) > 2 or pick_measure(words, or_weight=True)
    is_shorter = is_odd and len(cells) < min(widths) and bool(words)
    return bool(is_header or is_shorter or (is_new and (words or is_odd or has_roles)))


def _are_new_words(cells: list[str], below: list[list[str]]) -> bool:
    """Whether the cells are words that no other row has, above a column of another kind."""
    if any(re.search(r"\d|^$", cell) for cell in cells) or {len(cells)} != {*map(len, below[:200])}:
        return False
    columns = list(zip(*below[:200], strict=True))
    has_digits = any(all(re.search(r"\d", cell) for cell in column) for column in columns)
    has_kinds = len(cells) > 2 and any(len({*column}) < min(4, len(column)) for column in columns)
    return (has_digits or has_kinds) and all(map({*cells}.isdisjoint, below))


def _align_header(table: Table, is_quoted: bool) -> None:
    """R's header has no cell for the rows' names. Any other may lack its last."""
    if table.rows and all(len(row.cells) == len(table.header) + 1 for row in table.rows):
        first, ends = Column(table.rows, 0, ""), table.ends or (0, 0)
        a, b, c, d = (Column(table.rows, end + shift, "") for shift in (0, 1) for end in ends)
        if is_quoted and (first.is_index or (first.is_distinct and c.is_like(d))):
            table.header, table.ends = ["", *table.header], table.ends and (c.place, d.place)
        elif a.rows[1:] and first.is_distinct and (first.is_index or c.overlap(d) > a.overlap(b)):
            table.header, table.ends = [], None  # the cells must decide


def _take_units(table: Table) -> None:
    """A row with no number between the header and the numbers, such as ``,,dBm,%``."""
    if len(table.rows) < 2 or any(value_of(cell) is not None for cell in table.rows[0].cells):
        return
    (line, units), *rest = table.rows
    cells = [(unit, Column(rest, i, "")) for i, unit in enumerate(units[:50]) if unit.strip("-")]
    measures = [c for unit, c in cells if c.is_numeric and unit.lower() not in MISSING]
    names = {unit for unit, _ in cells}
    if not cells or (measures and all(names.isdisjoint(row.cells) for row in rest)):
        named = {c.place: f" ({unit.strip('()[]')})" for unit, c in cells if c.is_numeric}
        table.header = [name + named.get(i, "") for i, name in enumerate(table.header)]
        table.rows = rest
        table.notes.append(f"took line {line} for units")


def _take_other_names(table: Table) -> None:
    """networkx ends each row with a dict. NumPy and SNAP write their header as a comment."""
    rows, first = table.rows, table.rows[0].cells
    if first[-1][0] == "{" and all(len(c) == 2 + (c[-1][0] == "{") for _, c in rows):
        values = [dict(_ATTRIBUTE.findall(cells[-1])) for _, cells in rows]
        names = list(dict.fromkeys(name for each in values for name in each))[:50]
        for (_, cells), each in zip(rows, values, strict=True):
            cells[2:] = [each.get(name, "") for name in names]
        table.header, table.ends = ["", "", *names], (0, 1)
    for remark in table.remarks if not table.header else ():
        cells = re.split(r"[\s,;]+", remark.strip())
        ends, _ = next(_find_ends(cells, rows[:100], is_first=False), (None, 0))
        if len(cells) == len(first) and ":" not in remark and (ends == (0, 1) or find_axes(cells)):
            table.header, table.ends = cells, ends
