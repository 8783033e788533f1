"""Read the sheets of an xlsx workbook as text."""

import datetime
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hullwise.errors import InputError
from hullwise.reading.sheet import HEAD_ROWS, MAX_CELL_CHARS, NOTE, Cells, Sheet

MAX_UNPACKED_BYTES = 1_000_000_000
"""A sheet filled to Excel's last row with 20 channels unpacks to about 750 MB."""
MAX_EXPANSION = 100
"""Real workbooks unpack to 5 to 20 times their size."""
MAX_CELLS = 25_000_000
"""Over all sheets, counting the empty cells between filled ones, since a sheet is held as a full grid."""
MAX_TEXT_BYTES = 200_000_000
"""The text in all cells. A workbook stores a repeated text once, but reading it makes a copy for each cell."""

_SMALL_BYTES = 10_000_000
_MAX_PARTS = 2_000
_OTHER_ARCHIVES = {"content.xml": "an OpenDocument file", "xl/workbook.bin": "a binary .xlsb workbook"}
_CHUNK_ROWS = 20_000
_FILLED_CELL = re.compile(rb"""r=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,12})""")


Rows = Callable[[], Iterator[tuple[int, list[Any]]]]


def workbook_sheets(path: Path) -> list[tuple[Sheet, bool]]:
    """Each sheet, and whether it is visible."""
    with damage_named(path):
        with zipfile.ZipFile(path) as archive:
            _check_size(path, archive)
            _check_content(path, archive)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        return [
            (
                sheet_of_rows(path, about.name, partial(_rows, book.get_sheet_by_name(about.name))),
                about.visible == SheetVisibleEnum.Visible,
            )
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        ]


@contextmanager
def damage_named(path: Path) -> Iterator[None]:
    """Turn whatever a library raises on a broken workbook into advice."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        problem = f"the workbook is damaged or cut short ({str(error)[:100]})"
        raise InputError(path, problem, "Copy it again, or open it and save it anew as .xlsx or CSV.") from None


def over_limit(path: Path, problem: str, cure: str = "Save the table as CSV.") -> InputError:
    return InputError(path, f"the workbook {problem}, which is the limit", cure)


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    if not any(part.filename.lower() == "xl/workbook.xml" for part in parts):
        kinds = (kind for part in parts if (kind := _OTHER_ARCHIVES.get(part.filename.lower())))
        problem = f"this is {next(kinds, 'an archive')}, not an .xlsx workbook"
        raise InputError(path, problem, "Unpack it, or save it as .xlsx or CSV.")
    unpacked = sum(part.file_size for part in parts)
    if unpacked > MAX_UNPACKED_BYTES:
        raise over_limit(path, f"unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB")
    if unpacked > max(_SMALL_BYTES, MAX_EXPANSION * path.stat().st_size):
        raise over_limit(path, f"expands over {MAX_EXPANSION} times")
    if len(parts) > _MAX_PARTS:
        raise over_limit(path, f"has more than {_MAX_PARTS:,} parts")


def _check_content(path: Path, archive: zipfile.ZipFile) -> None:
    """Measure what reading would hold in memory. This also proves the stated sizes, by each part's checksum."""
    too_much_text = over_limit(path, f"holds more than {MAX_TEXT_BYTES / 1e6:,.0f} MB of text")
    shared = next((part for part in archive.infolist() if part.filename.lower().endswith("sharedstrings.xml")), None)
    if shared and shared.file_size > MAX_TEXT_BYTES:
        raise too_much_text
    starts = [found.start() for found in re.finditer(rb"<(\w+:)?si[\s/>]", archive.read(shared))] if shared else []
    lengths = np.diff([*starts, shared.file_size if shared else 0], append=shared.file_size if shared else 0)
    cells = text_bytes = 0
    for part in archive.infolist():
        rows = columns = 0
        with archive.open(part) as stream:
            tail = b""
            while block := stream.read(4_000_000):
                block, tail = tail + block, block[-200:]
                if filled := _FILLED_CELL.findall(block):
                    letters, numbers = map(set, zip(*filled, strict=True))
                    rows, columns = max(rows, *map(int, numbers)), max(columns, *map(_column_number, letters))
                text_bytes += lengths.take(
                    np.array(list(map(int, _SHARED_TEXT.findall(block))), int), mode="clip"
                ).sum()
                if cells + rows * columns > MAX_CELLS:
                    cure = "Delete any stray cells far from the table, or save the table as CSV."
                    raise over_limit(path, f"spans more than {MAX_CELLS:,} cells", cure)
                if text_bytes > MAX_TEXT_BYTES:
                    raise too_much_text
        cells += rows * columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[Any]]]:
    return enumerate(sheet.iter_rows(), 1) if sheet.height else iter(())


def sheet_of_rows(path: Path, name: str, rows: Rows) -> Sheet:
    """A sheet from a function that gives its numbered rows, all of one width."""
    head = ((number, [_text(value) for value in row]) for number, row in islice(rows(), HEAD_ROWS))
    return Sheet(name, None, [(number, row) for number, row in head if any(row)], partial(_cells, path, rows))


def _cells(path: Path, rows: Rows, header_row: int, _width: int, wanted: list[int]) -> Cells:
    chunks: dict[int, list[pa.Array]] = {position: [] for position in wanted}
    lines: list[int] = []
    with damage_named(path):
        filled = ((number, row) for number, row in islice(rows(), header_row, None) if _is_data(row, wanted))
        while chunk := list(islice(filled, _CHUNK_ROWS)):
            lines += [number for number, _ in chunk]
            for at in wanted:
                chunks[at].append(pa.array([_text(row[at])[:MAX_CELL_CHARS] for _, row in chunk], pa.string()))
    columns = {position: pa.chunked_array(arrays, pa.string()) for position, arrays in chunks.items()}
    return Cells(np.array(lines, np.int64), columns, np.empty(0, np.int64))


def _is_data(row: list[Any], wanted: list[int]) -> bool:
    is_note = isinstance(row[0], str) and row.count("") == len(row) - 1 and re.match(NOTE, row[0])
    return not is_note and any(row[at] != "" for at in wanted)


def _text(value: Any) -> str:
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # The exponent keeps a true number such as 1.234 from being taken for thousands.
        return text if "e" in (text := repr(value)) else text + "e0"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    return str(value).strip()
