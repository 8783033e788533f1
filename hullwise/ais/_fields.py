"""Cut lines, or the columns of a table, into the fields of reports.

Lines are cut at the positions of their separators, so only the wanted fields are ever copied, a ship's description
only once a block, and a bad line costs only itself.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.ais._columns import Columns
from hullwise.ais._layout import Layout
from hullwise.ais._lines import as_text, distinct, joined, matches
from hullwise.ais._reports import Flags, Integers
from hullwise.ais.channels import CHANNELS, TRACK
from hullwise.bearings import Floats
from hullwise.reading.channel import TIME_PARTS, Channel
from hullwise.reading.numbers import parse_numbers
from hullwise.reading.units import Unit

BY_ROW = ("mmsi", "mobile", "geometry", *TRACK, *TIME_PARTS)
_LONGEST_QUOTE_BYTES = 10_000
_MMSI = Channel("mmsi", "", 0, 1e9)


@dataclass
class Fields:
    """`cells` has a value for each report. What describes a ship repeats, so `labels` has it once, at `label_at`."""

    cells: dict[str, pa.Array]
    labels: dict[str, pa.Array]
    label_at: Integers


def table_fields(table: pa.Table, columns: Columns) -> Fields:
    found = {name: table.column(at).combine_chunks() for name, at in columns.at.items()}
    cells = {name: found.pop(name) for name in BY_ROW if name in found}
    label_at = np.zeros(len(table), np.int64)
    encoded = {name: distinct(values) for name, values in found.items()}
    for values, at in encoded.values():
        label_at = distinct(pa.array(label_at * len(values) + at))[1].astype(np.int64)
    rows = _first_of_each(label_at)
    return Fields(cells, {name: as_text(values).take(at[rows]) for name, (values, at) in encoded.items()}, label_at)


def line_fields(lines: pa.BinaryArray, layout: Layout) -> tuple[Fields, Flags, Flags]:
    """The fields of the sound lines, which lines those are, and which are broken. The rest are empty."""
    text, edges = joined(lines), np.frombuffer(lines.buffers()[1], np.int32)[: len(lines) + 1]
    data, separator = np.frombuffer(text, np.uint8), ord(layout.separator)
    quotes = np.flatnonzero(is_mark := data == ord('"'))
    np.equal(data, separator, out=is_mark)
    is_mark[_quoted(quotes, edges, data, separator)] = False
    marks = np.flatnonzero(is_mark)
    first = np.searchsorted(marks, edges)
    sound = np.diff(first) == layout.fields - 1
    broken = ~sound
    if broken.any():
        broken[~sound] = ~matches(lines.filter(~sound), r'^[\s\x1a",;|]*$')
    first, starts, ends = first[:-1][sound], edges[:-1][sound], edges[1:][sound] - 1
    ends -= data[ends - 1] == ord("\r")

    def cut(low: int, high: int, rows: slice | Integers = slice(None)) -> pa.BinaryArray:
        """The text from the start of one field to the end of another."""
        start = marks[low - 1 :].take(first[rows]) + 1 if low else starts[rows]
        return pieces(text, start, marks[high:].take(first[rows]) if high < layout.fields - 1 else ends[rows])

    at = layout.columns.at
    cells = {name: cut(at[name], at[name]) for name in BY_ROW if name in at}
    labelled = {name: index for name, index in at.items() if name not in cells}
    label_at: Integers = np.zeros(len(first), np.int64)
    if labelled:
        label_at = distinct(cut(min(labelled.values()), max(labelled.values())))[1]
    rows = _first_of_each(label_at)
    labels = {name: cut(index, index, rows) for name, index in labelled.items()}
    if len(quotes):
        labels = {name: _unquoted(values) for name, values in labels.items()}
        cells = {name: _unquoted(values) for name, values in cells.items()}
    return Fields(cells, labels, label_at), sound, broken


def pieces(text: pa.Buffer, starts: Integers, ends: Integers) -> pa.BinaryArray:
    """Copies of stretches of the text, which must come in its order."""
    offsets = np.full(2 * len(starts) + 1, len(text), np.int32)
    offsets[:-1:2], offsets[1::2] = starts, ends
    both = pa.Array.from_buffers(pa.binary(), 2 * len(starts), [None, pa.py_buffer(offsets), text])
    return pc.take(both, np.arange(0, len(both), 2, dtype=np.int32), boundscheck=False)


def numbers(cells: pa.Array, name: str, columns: Columns) -> Floats:
    """A column's values in its own unit. Plain numbers are cast; any others go to the shared reader."""
    if pa.types.is_dictionary(cells.type):
        texts, at = distinct(cells)
        return numbers(texts, name, columns)[at]
    unit, values = columns.units.get(name, Unit("")), None
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        values = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    elif pa.types.is_binary(cells.type):
        with suppress(pa.ArrowInvalid):
            values = _plain_numbers(cells, columns.decimal)
    if values is None:
        texts, at = distinct(cells)
        values = parse_numbers(pa.chunked_array([as_text(texts)]), columns.decimal, CHANNELS.get(name, _MMSI), unit)[at]
    return values if unit.scale == 1 else values * unit.scale


def _plain_numbers(cells: pa.BinaryArray, decimal: str) -> Floats:
    _, offsets, text = cells.buffers()
    edges, data = np.frombuffer(offsets, np.int32)[: len(cells) + 1], np.frombuffer(text or b"", np.uint8)
    if cells.offset or cells.null_count:
        raise pa.ArrowInvalid
    if decimal == ",":
        data = np.where(data == ord(","), np.uint8(ord(".")), data)
    sizes = np.diff(edges)
    given, short = sizes > 0, np.flatnonzero(sizes == 1)
    given[short] = data[edges[short]] != ord(" ")
    buffers = [pa.py_buffer(np.packbits(given, bitorder="little")), offsets, pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(cells), buffers).cast(pa.float64()).to_numpy(zero_copy_only=False)


def _first_of_each(index: Integers) -> Integers:
    """Where each number first comes, as numbered by `distinct`."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(index), prepend=-1))


def _quoted(quotes: Integers, edges: Integers, data: np.ndarray, separator: int) -> Integers:
    """The places within quotes. A quote that opens no field, or is never closed, is a plain character."""
    line = np.searchsorted(edges, quotes, "right")
    paired = np.bincount(line)[line] % 2 == 0
    opens, closes = quotes[paired][::2], quotes[paired][1::2]
    true = np.isin(data[opens - 1], (separator, ord("\n"), ord('"'), ord(" ")))
    true &= closes - opens <= _LONGEST_QUOTE_BYTES
    first, end = opens[true], closes[true]
    return np.repeat(end - np.cumsum(end - first), end - first) + np.arange((end - first).sum())


def _unquoted(cells: pa.BinaryArray) -> pa.BinaryArray:
    if not (np.frombuffer(joined(cells), np.uint8) == ord('"')).any():
        return cells
    quoted = pc.match_substring(cells, '"')
    bare = pc.replace_substring_regex(cells.filter(quoted), r'^ *"(.*)" *$', r"\1")
    return pc.replace_with_mask(cells, quoted, pc.replace_substring(bare, '""', '"'))
