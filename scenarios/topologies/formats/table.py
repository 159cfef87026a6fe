"""Text as rows of cells, whatever separates them."""

import csv
import re
from itertools import islice, takewhile
from typing import NamedTuple

from ..draft import Draft
from ..numbers import number

TITLE_ROWS = 10  # how far down a header is looked for
SHEET_ERRORS = ("#REF!", "#N/A", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!")
_COMMENTS = ("#", "%", "//")
_SAMPLE = 200
_REMARK = re.compile(r"(?<=\s)#(?:\s.*|[^\W\d].*)?$")
_REMARK_IN_CELLS = re.compile(r"\s#\s.*|(?<=\d)\s#[^\W\d].*")
# A tuple, a list, or networkx's attributes at the end of a row. Quoted text is passed over.
_BRACKETS = re.compile(
    r'"[^"]*"|(?<![^\s,;|])(\((?:[^()"]|\([^()"]*\))*+\)|\[[^\[\]"]*\]|\{\'.*\}$)(?![^\s,;|])'
)
_NESTED = re.compile(r"\s*(?:array\()?\[\s*\[\s*-?\d[-+\d\s.,e\[\]]*\)?\s*")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_rows(text: str, draft: Draft) -> list[Row]:
    """Each line that is no comment, with its empty cells."""
    lines = re.sub(r'(?i)\A(\s*)"?sep=."? *(?=\n)', r"\1", text).split("\n")
    delimiter, rows = _find_delimiter(lines), []
    for draft.line, line in enumerate(lines, 1):
        if line[:1].isalnum() or _says_something(line) or (line[:1] == delimiter != "|"):
            rows.append(tuple.__new__(Row, (draft.line, _split(line, delimiter, draft))))
    if "#" in text:
        _doubt_comments(text, rows, draft)
    if delimiter is None and '"' not in text:
        _join_names(rows, draft)
    return rows


def is_spaced(text: str) -> bool:
    return bool(text) and _find_delimiter(text[: 1 << 16].split("\n")) is None


def trimmed(rows: list[Row]) -> list[Row]:
    """Without empty rows, empty cells at a row's end, or empty columns at the left."""
    rows = [r if r.cells[-1] else Row(r.line, r.cells.copy()) for r in rows if any(r.cells)]
    for _, cells in rows:
        while not cells[-1]:
            cells.pop()
    while rows and not any(row.cells[0] for row in rows):
        rows = [Row(row.line, row.cells[1:]) for row in rows]
    return rows


def unbracketed(text: str, draft: Draft) -> str:
    """Rows of numbers in nested brackets, as Python and NumPy print them, become plain rows."""
    if not _NESTED.fullmatch(text):
        return text
    if "..." in text:
        draft.fail("NumPy has left out rows or columns, as ...: write the array with numpy.savetxt")
    rows = re.findall(r"\[([^\[\]]*)\]", text)
    return "".join(" ".join(row.replace(",", " ").split()) + "\n" for row in rows)


def shape(cell: str) -> str:
    """What a name looks like: 17 as 9, n17 as n9, KEYWORD as A, and any other word as a."""
    if cell[2:].isupper() and cell.isalpha():
        return "A"
    return re.sub(r"\d+", "9", cell) if re.search(r"\d", cell) else "a"


def column_name(cell: str) -> str:
    """A header's cell without case, punctuation or a unit in brackets."""
    return re.sub(r"[(\[].*[)\]]|[\W_]", "", cell.casefold())


def _says_something(line: str) -> bool:
    bare = line.strip()
    is_rule = "---" in bare and not bare.strip("-+|: ")  # as in Markdown
    return not (is_rule or bare.startswith(_COMMENTS)) and bool(bare.strip(',;"\t '))


def _doubt_comments(text: str, rows: list[Row], draft: Draft) -> None:
    """A row that starts with a name such as #1, or with a spreadsheet's error, is no comment."""
    names = {cell for row in rows for cell in row.cells[:2] if cell.startswith("#")}
    names.update(SHEET_ERRORS)
    for match in re.finditer(r"(?m)^ *(#[^,;|\t\n]*)[,;|\t]", text):
        if match[1].strip() in names:
            draft.line = text.count("\n", 0, match.start()) + 1
            draft.fail(f"{match[1]!r} would start a comment: correct it, or put it in quotes")


def _join_names(rows: list[Row], draft: Draft) -> None:
    """In ``Mote 1 Mote 2``, some words only start a name, and the others only end one."""
    starts = {cells[0] for _, cells in rows[1:_SAMPLE]}
    body = rows[1:] if rows and starts.isdisjoint(rows[0].cells) else rows  # below a header
    sample = [cells[: _count_words(cells)] for _, cells in body[:_SAMPLE]]
    heads, tails, later = ({w for c in sample for w in c[start::2]} for start in (0, 1, 2))
    if heads & tails or later.isdisjoint(starts.union(*(row.cells[:1] for row in rows[:1]))):
        return
    shapes = {(len(names), len(row.cells)) for names, row in zip(sample, body, strict=False)}
    is_regular = (len(shapes) == 1 and len(sample[0]) == 4) or 2 * len(heads) < len(tails)
    if is_regular and all(c and len(c) % 2 == 0 and "{" not in c[-1] for c in sample):
        for _, cells in body:
            count = _count_words(cells)
            cells[:count] = [" ".join(cells[i : i + 2]) for i in range(0, count, 2)]
        draft.notes.append(f"took two words for each name, as in {body[0].cells[0][:40]!r}")


def _count_words(cells: list[str]) -> int:
    return 2 * len([*takewhile(lambda cell: cell[0] != "{" and number(cell) is None, cells[::2])])


def _quoted(line: str) -> str:
    """What stands in brackets is one cell, whatever is inside."""
    return _BRACKETS.sub(lambda m: '"' + m[1].replace('"', "'") + '"' if m[1] else m[0], line)


def _find_delimiter(lines: list[str]) -> str | None:
    """None for blanks."""
    top = list(islice(filter(_says_something, lines), _SAMPLE + 1))
    end = list(islice(filter(_says_something, reversed(lines)), _SAMPLE)) if top[_SAMPLE:] else []
    sample = [_quoted(_REMARK.sub("", line).strip(" ")) for line in top + end]
    # A lone name tells nothing. A title may have any punctuation, so the later half decides.
    names = {cell for line in sample for cell in re.split("[\t;|,]", line)[1:]}
    sample = [re.sub(r'"[^"]*"', "x", line) for line in sample if line not in names]
    sample = [line for line in sample if re.search(r"[\s;|,]", line)]
    sample = sample[max(0, len(sample) - 1) // 2 :]
    for delimiter in "\t;|,":
        having = [line for line in sample if delimiter in line]
        if delimiter == "\t":
            # Tabs beside blanks between numbers are just blanks.
            mixed = any(re.search(r"(^|\t)[\d.,-]+ +[\d.,-]+(\t|$)", line) for line in having)
            inner = [line for line in having if "\t" in line.strip() or len(line.split()) == 1]
            if sample and len(inner) == len(sample) and not mixed:
                return delimiter
        elif 2 * len(having) > len(sample) and not all(map(_has_decimal_commas, having)):
            return None if delimiter == "," and _has_commas_in_names(sample) else delimiter
    return None


def _has_commas_in_names(lines: list[str]) -> bool:
    """As in ``Paris,+France Rome,+Italy 4``: blanks part all lines alike, and commas do not."""
    rows = [line.split() for line in lines]
    widths = set(map(len, rows))
    if widths == {1} or any(re.search(r"\s,|,\s", line) for line in lines):
        return False
    shapes = {shape(word) for row in rows for word in row}
    if len(shapes) == 1 < min(widths) and all(
        "," in word for word in rows[0]
    ):  # and the names at a row's start are in others too
        return 2 * len({row[0] for row in rows} & {w for row in rows for w in row[1:]}) > len(rows)
    if len(widths) > 1:
        return False
    return any("," not in line for line in lines) or all(re.search(r",\+[^\W\d]", x) for x in lines)


def _has_decimal_commas(line: str) -> bool:
    words = line.split()
    numeric = {w[-1] != "," and number(w) is not None for w in words if "," in w} == {True}
    return numeric and (len(words) > 2 or (len(words) == 2 and number(words[0]) is not None))


def _split(line: str, delimiter: str | None, draft: Draft) -> list[str]:
    if "#" in line:
        line = (_REMARK_IN_CELLS if delimiter else _REMARK).sub("", line)
    if "(" in line or "[" in line or "{'" in line:
        line = _quoted(line.rstrip(" "))
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)] if delimiter else line.split()
    if delimiter is None:
        return [(quoted or word).strip() for quoted, word in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        draft.fail(f"this row is not CSV ({error}): check its quotes")
    if cells[-1].endswith("\n"):
        draft.fail("a quote is not closed: close it, and keep each row on one line")
    return [cell.strip() for cell in cells]
