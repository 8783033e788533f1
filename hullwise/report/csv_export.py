"""CSV that a spreadsheet opens without running anything in it."""

import csv
import datetime
import io
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

# Spreadsheets set to a semicolon or tab separator start a new cell there, whatever the quoting.
_FORMULA_START = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])')
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def to_csv(frame: pd.DataFrame) -> str:
    """The frame as CSV. Text that a spreadsheet would take for a formula gets an apostrophe before it.

    Numbers are written as they are, negative ones too, and missing values as empty cells.
    """
    columns = [frame.iloc[:, index].array for index in range(frame.shape[1])]
    return rows_to_csv(frame.columns, zip(*columns, strict=True))


def rows_to_csv(header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> str:
    """The same as `to_csv`, for plain rows."""
    lines = []
    buffer = io.StringIO()
    # The csv module quotes only the line breaks of its own terminator, so it is given both.
    writer = csv.writer(buffer, lineterminator="\r\n")
    for row in (header, *rows):
        buffer.seek(0)
        buffer.truncate()
        writer.writerow([_cell(value) for value in row])
        lines.append(buffer.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _cell(value: Any) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value)
    if isinstance(value, int | np.integer | datetime.date):
        return str(value)
    text = str(value)
    return text if _PLAIN_NUMBER.fullmatch(text) else _FORMULA_START.sub(r"\1'", text)
