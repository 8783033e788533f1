"""Tell a file's format by its content, and open it as sheets."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.errors import InputError
from hullwise.reading.delimited import text_sheets
from hullwise.reading.sheet import Cells, Sheet
from hullwise.reading.workbook import workbook_sheets
from hullwise.reading.xls import xls_sheets

_SAVE_ANEW = "Save the table in it as CSV or as an .xlsx workbook."
_BINARY_FORMATS = {
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\x28\xb5\x2f\xfd": "a zstd archive",
    b"BZh9": "a bzip2 archive",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"\x89HDF": "a NetCDF or HDF file",
    b"SQLite f": "an SQLite database",
}
_TEXT_FORMATS = {
    r"(?i)<(!doctype html|html|table|meta)": "a web page",
    r"<[?\w]": "XML",
    r'\[?\s*\{\s*("|$)|\[$': "JSON",
    r".{0,100}[!$][A-Z]{5},": "NMEA",
}
_DELIMITER_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


def open_sheets(path: Path, wanted: str | None = None) -> list[Sheet]:
    """A workbook's visible sheets or the one `wanted`, or a text file as split by each delimiter."""
    with path.open("rb") as file:
        start = file.read(8)
    if kind := next((kind for mark, kind in _BINARY_FORMATS.items() if start.startswith(mark)), None):
        raise InputError(path, f"this is {kind}", _SAVE_ANEW)
    if not start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return text_sheets(path)
    sheets = workbook_sheets(path) if start.startswith(b"PK") else xls_sheets(path)
    if wanted is None:
        return [sheet for sheet, visible in sheets if visible]
    if chosen := [sheet for sheet, _ in sheets if str(sheet.name).strip().casefold() == wanted.casefold()]:
        return chosen
    names = ", ".join(str(sheet.name) for sheet, _ in sheets)
    raise InputError(path, f'it has no sheet "{wanted}"', f"Set `sheet` to one of: {names}.")


FRAME = Path("the frame")
"""What a message calls a frame, in place of a file's name."""


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """A frame as the text that a file of it would hold. An index of times is its first column."""
    if isinstance(frame.index, pd.DatetimeIndex) and "time" not in frame:
        frame = frame.rename_axis(None).reset_index(names="time")
    elif set(frame.index.names) - {None, *frame.columns}:
        frame = frame.reset_index(allow_duplicates=True)

    def cells(_header_line: int, _width: int, wanted: list[int]) -> Cells:
        columns = {at: pa.chunked_array([_as_text(frame.iloc[:, at])]) for at in wanted}
        return Cells(np.arange(len(frame)), columns, np.empty(0, np.int64))

    return Sheet(None, None, [(0, [str(name) for name in frame.columns])], cells)


def _as_text(values: pd.Series) -> pa.Array:
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        values = values.dt.tz_convert("UTC")
    is_plain = values.dtype.kind in "fiuM"
    array = pa.array(values if is_plain else values.astype("str"), from_pandas=True)
    return pc.utf8_trim_whitespace(array.cast(pa.string()).fill_null(""))


def format_of(sheet: Sheet) -> str:
    """How a sheet was read, in words."""
    if sheet.name is not None:
        return "a workbook"
    return f"text with {_DELIMITER_NAMES[sheet.delimiter]} between cells" if sheet.delimiter else "a frame"


def not_a_table(sheets: list[Sheet]) -> tuple[str, str] | None:
    """The problem and the cure, if this text is in another format than rows and cells."""
    first = next((",".join(sheet.head[0][1]) for sheet in sheets if sheet.delimiter == "," and sheet.head), "")
    kind = next((kind for pattern, kind in _TEXT_FORMATS.items() if re.match(pattern, first)), None)
    cure = "If it is AIS, move it to inbox/ais." if kind == "NMEA" else _SAVE_ANEW
    return (f"this is {kind}, not a table of rows under headers", cure) if kind else None
