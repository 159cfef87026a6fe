"""Excel workbooks: each sheet is a table."""

import io
import re
import warnings
import zipfile
from typing import Any

from ...common.errors import InputError
from ..decoding import check_size, cleaned
from ..draft import Draft
from .table import Row

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_sheets(data: bytes, draft: Draft) -> dict[str, list[Row]]:
    """The rows of each visible sheet that has any. A formula gives its last result."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as packed, warnings.catch_warnings():
            check_size(
                sum(part.file_size for part in packed.infolist()), f"{draft.source}, unpacked,"
            )
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            found = {sheet.title: rows for sheet in sheets if (rows := _rows(sheet, draft))}
            parts = (name for name in packed.namelist() if name.endswith(".xml"))
            if any(_FORMULA.search(packed.read(name)) for name in parts):
                _require_results(book, load_workbook(io.BytesIO(data), read_only=True), draft)
            return found
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        draft.fail(f"the workbook is damaged ({str(error)[:80]}): save it again, or as CSV")


def _require_results(results: Any, formulas: Any, draft: Draft) -> None:
    """A program that writes formulas does not compute them. An empty text is a result."""
    for sheet in (each for each in formulas.worksheets if each.sheet_state == "visible"):
        sheet.reset_dimensions()
        for row, values in zip(sheet.iter_rows(), results[sheet.title].iter_rows(), strict=False):
            for cell, result in zip(row, values, strict=False):
                if cell.data_type == "f" and result.value is None and result.data_type == "n":
                    draft.fail(
                        f"the formula in {cell.coordinate} of the sheet {sheet.title!r} has no "
                        "saved result: open and save it in a spreadsheet, such as Excel or Calc"
                    )


def _rows(sheet: Any, draft: Draft) -> list[Row]:
    sheet.reset_dimensions()  # some writers state them wrongly
    rows, width = [], 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("# "):
            rows.append(Row(line, cells))
            width = max(width, len(cells))
            check_size(8 * width * len(rows), f"{draft.source}, with its empty cells,")
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _text(cell: Any) -> str:
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
        return f"{100 * cell.value:.15g}%"  # as the sheet shows it
    return "" if cell.value is None else cleaned(str(cell.value)).strip()
