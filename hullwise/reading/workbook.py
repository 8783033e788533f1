"""Read the sheets of an xlsx workbook as text, row by row."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from hullwise.errors import InputError
from hullwise.reading.sheet import HEAD_ROWS, MAX_CELL_CHARS, NOTE, Cells, Sheet

MAX_UNPACKED_BYTES = 1_000_000_000
"""A sheet filled to Excel's last row with 20 channels unpacks to about 750 MB."""
MAX_EXPANSION = 100
"""Real workbooks unpack to 5 to 20 times their size."""
MAX_SIDE_PART_BYTES = 100_000_000
"""Shared strings and styles are held in memory whole."""

_SMALL_BYTES = 10_000_000
_MAX_PARTS = 2_000
_EXCEL_ROWS = 1_048_576
_CHUNK_ROWS = 20_000


@contextmanager
def workbook_sheets(path: Path) -> Iterator[list[tuple[Sheet, bool]]]:
    """Each sheet, and whether it is visible."""
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that do not matter here.
        with _damage_named(path):
            _check_size(path)
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = [(_sheet(path, sheet), sheet.sheet_state == "visible") for sheet in book.worksheets]
        yield sheets


@contextmanager
def _damage_named(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail in zipfile, zlib, the XML parser or openpyxl.
        problem = f"the workbook is damaged or cut short ({str(error)[:100]})"
        raise InputError(path, problem, "Copy it again, or open it and save it anew as .xlsx or CSV.") from None


def _check_size(path: Path) -> None:
    """zipfile never inflates a part beyond its stated size, so the stated sizes can be relied on."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
        raise InputError(path, "this is an archive, not an .xlsx workbook", "Unpack it, or save it as .xlsx or CSV.")
    unpacked = sum(part.file_size for part in parts)
    side = sum(part.file_size for part in parts if not part.filename.startswith(("xl/worksheets/", "xl/media/")))
    limits = (
        (unpacked > MAX_UNPACKED_BYTES, f"unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB"),
        (unpacked > max(_SMALL_BYTES, MAX_EXPANSION * path.stat().st_size), f"expands over {MAX_EXPANSION} times"),
        (side > MAX_SIDE_PART_BYTES, f"holds more than {MAX_SIDE_PART_BYTES / 1e6:,.0f} MB of text and styles"),
        (len(parts) > _MAX_PARTS, f"has more than {_MAX_PARTS:,} parts"),
    )
    for exceeded, problem in limits:
        if exceeded:
            raise InputError(path, f"the workbook {problem}, which is the limit", "Save the table as CSV.")


def _sheet(path: Path, sheet: Any) -> Sheet:
    sheet.reset_dimensions()  # Some exporters state a range that is too small.
    rows = ([_text(value) for value in row] for row in islice(sheet.iter_rows(values_only=True), HEAD_ROWS))
    head = [(number, row) for number, row in enumerate(rows, 1) if any(row)]
    return Sheet(sheet.title, None, head, partial(_cells, path, sheet))


def _cells(path: Path, sheet: Any, header_row: int, width: int, wanted: list[int]) -> Cells:
    chunks: dict[int, list[pa.Array]] = {position: [] for position in wanted}
    lines: list[int] = []
    with _damage_named(path):
        rows = islice(sheet.iter_rows(min_row=header_row + 1, max_col=width, values_only=True), _EXCEL_ROWS)
        numbered = enumerate(rows, header_row + 1)
        picked = ((number, [row[at] for at in wanted]) for number, row in numbered if not _is_note(row))
        filled = ((number, row) for number, row in picked if row.count(None) < len(row))
        while chunk := list(islice(filled, _CHUNK_ROWS)):
            lines += [number for number, _ in chunk]
            for index, position in enumerate(wanted):
                chunks[position].append(pa.array([_text(row[index])[:MAX_CELL_CHARS] for _, row in chunk], pa.string()))
    columns = {position: pa.chunked_array(arrays, pa.string()) for position, arrays in chunks.items()}
    return Cells(np.array(lines, np.int64), columns, np.empty(0, np.int64))


def _is_note(row: tuple[Any, ...]) -> bool:
    return isinstance(row[0], str) and row.count(None) == len(row) - 1 and bool(re.match(NOTE, row[0]))


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # The exponent keeps a true number such as 1.234 from being taken for thousands.
        text = repr(value)
        return str(int(value)) if value.is_integer() else text if "e" in text else text + "e0"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    return str(value).strip()
