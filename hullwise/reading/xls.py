"""Read the sheets of an Excel 97 to 2003 workbook as text.

Calamine would lay out every sheet as a full grid on opening, which a few far cells blow up; xlrd keeps rows ragged.
"""

import io
import struct
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from hullwise.errors import InputError
from hullwise.reading.sheet import MAX_CELL_CHARS, Sheet
from hullwise.reading.workbook import damage_named, over_limit, sheet_of_rows

MAX_XLS_BYTES = 50_000_000
"""A sheet filled to its last row, 65,536, with 40 channels."""
MAX_XLS_CELLS = 5_000_000
"""Over all sheets, counting in each row up to its last cell."""
MAX_XLS_SHEETS = 400
"""A sheet a day for a year."""


def xls_sheets(path: Path) -> list[tuple[Sheet, bool]]:
    """Each sheet, and whether it is visible."""
    if path.stat().st_size > MAX_XLS_BYTES:
        raise over_limit(path, f"is an .xls file of more than {MAX_XLS_BYTES / 1e6:,.0f} MB")
    sheets, cells = [], 0
    with damage_named(path):
        book = _open(path)
        if book.nsheets > MAX_XLS_SHEETS:
            raise over_limit(path, f"has more than {MAX_XLS_SHEETS} sheets")
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            if (cells := cells + sum(max(sheet.row_len(row), 1) for row in range(sheet.nrows))) > MAX_XLS_CELLS:
                raise over_limit(path, f"spans more than {MAX_XLS_CELLS:,} cells")
            rows = partial(_rows, sheet, book.datemode)
            sheets.append((sheet_of_rows(path, sheet.name, rows), sheet.visibility == 0))
    return sheets


def _open(path: Path) -> xlrd.Book:
    data = path.read_bytes()
    try:
        _check_short_streams(xlrd.compdoc.CompDoc(data, logfile=io.StringIO()))
        return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, IndexError):
        problem = "this is an old or password-protected Office file, with no workbook that can be read"
        raise InputError(path, problem, "Copy it again, or save it anew as .xlsx or CSV, with no password.") from None


def _check_short_streams(document: xlrd.compdoc.CompDoc) -> None:
    """xlrd would follow a damaged chain of short sectors round and round."""
    seen: set[int] = set()
    for entry in document.dirlist:
        sector = entry.first_SID if entry.tot_size < document.min_size_std_stream else -1
        while entry.name.lower() in ("workbook", "book") and sector >= 0:
            if sector in seen:
                raise xlrd.compdoc.CompDocError("a chain of sectors runs in a circle")
            seen.add(sector)
            sector = document.SSAT[sector]


def _rows(sheet: xlrd.sheet.Sheet, date_mode: int) -> Iterator[tuple[int, list[Any]]]:
    for index in range(sheet.nrows):
        row = [_value(*cell, date_mode) for cell in zip(sheet.row_types(index), sheet.row_values(index), strict=True)]
        yield index + 1, row + [""] * (max(sheet.ncols, 1) - len(row))


def _value(kind: int, value: Any, date_mode: int) -> Any:
    if kind == xlrd.XL_CELL_DATE and 0 <= value < 1e5:
        # No log is from 1900, so a small number is a clock or a span of time.
        return timedelta(days=value) if value < 366 else xlrd.xldate_as_datetime(value, date_mode)
    return "" if kind == xlrd.XL_CELL_ERROR else value[:MAX_CELL_CHARS] if isinstance(value, str) else value
