"""Split lines into typed columns. A block is first tried as if it were sound, and inspected only if it is not."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv

from hullwise.ais._layout import Layout
from hullwise.ais._lines import joined, matches

NUMBERS = ("mmsi", "lat", "lon", "sog_kn", "cog_deg", "heading_deg", "draught_m")
_CACHED_BYTES = 1 << 19
_REPEATING = pa.dictionary(pa.int32(), pa.binary())


def split_fields(lines: pa.BinaryArray, layout: Layout) -> tuple[pa.Table | None, NDArray[np.bool_], NDArray[np.bool_]]:
    """A row for each sound line, which lines those are, and which are broken. The rest are empty."""
    sound = np.ones(len(lines), bool)
    if (table := _typed(lines, layout)) is not None:
        return table, sound, ~sound
    mark = re.escape(layout.separator)
    field = rf'(?:"(?:[^"\r\n]|"")*"(?:[^"{mark}\r\n][^{mark}\r\n]*)?|[^"{mark}\r\n][^{mark}\r\n]*|)'
    whole = rf"^(?:{field}{mark}){{{layout.fields - 1}}}{field}\r?\n$"
    sound = matches(lines, whole)
    doubtful = np.flatnonzero(~sound)
    # A quote that is never closed, as in a ship's name, need not cost the line.
    unquoted = pc.replace_substring(lines.take(doubtful), '"', "")
    saved = matches(unquoted, whole)
    if saved.any():
        lines = pc.replace_with_mask(lines, pa.array(~sound), unquoted)
        sound[doubtful] = saved
    broken = np.zeros(len(lines), bool)
    broken[doubtful] = ~saved & ~matches(unquoted, rf"^[\s\x1a{mark}]*$")
    if not sound.any():
        return None, sound, broken
    lines = lines.filter(sound)
    return _typed(lines, layout) or _lenient(lines, layout), sound, broken


def _typed(lines: pa.BinaryArray, layout: Layout) -> pa.Table | None:
    with suppress(pa.ArrowInvalid):
        table = _read(lines, layout, pa.float64())
        if len(table) == len(lines):  # An open quote swallows lines, and an empty line gives no row.
            return table
    return None


def _lenient(lines: pa.BinaryArray, layout: Layout) -> pa.Table:
    table = _read(lines, layout, pa.binary())
    for name in set(NUMBERS) & set(table.column_names):
        text = pc.replace_substring(table[name], "−".encode(), "-")
        if name == "mmsi":  # Spreadsheets group its digits.
            text = pc.replace_substring_regex(text, rb"[,.](\d{3})[,.](\d{3})", rb"\1\2")
        text = pc.replace_substring_regex(text, b"[\\s'\"]|\xc2?\xa0|\xe2\x80\xaf", b"")
        text = pc.replace_substring(text, ",", ".")
        is_number = pc.match_substring_regex(text, r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$")
        values = pc.if_else(is_number, text, None).cast(pa.string()).cast(pa.float64())
        table = table.set_column(table.column_names.index(name), name, values)
    return table


def _read(lines: pa.BinaryArray, layout: Layout, number: pa.DataType) -> pa.Table:
    block_size = max(_CACHED_BYTES, 2 * pc.max(pc.binary_length(lines)).as_py())
    named = {index: name for name, index in layout.columns.items()}
    types = {
        name: number if name in NUMBERS else _REPEATING if name in ("time", "mobile") else pa.binary()
        for name in layout.columns
    }
    names = [named.get(index, str(index)) for index in range(layout.fields)]
    return csv.read_csv(
        pa.BufferReader(joined(lines)),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=block_size),
        csv.ParseOptions(delimiter=layout.separator),
        csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=["", " "], decimal_point=layout.decimal
        ),
    )
