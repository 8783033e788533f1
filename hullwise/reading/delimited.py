"""Split delimited text into cells, block by block, so that a bad line costs only itself."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hullwise.errors import InputError
from hullwise.reading.sheet import HEAD_ROWS, MAX_CELL_CHARS, NOTE, Cells, Sheet
from hullwise.reading.text import MAX_LINE_BYTES, detect_encoding

MAX_LINES = 20_000_000
"""Six years of rows at 10 seconds."""

_DELIMITERS = (",", ";", "\t", "|", " ")
_BLOCK_CHARS = 2_000_000
_MAX_QUOTED_LINES = 30


def text_sheets(path: Path) -> list[Sheet]:
    """The file as split by each delimiter that it might use."""
    _, block = next(_blocks(path), (1, pa.array([], pa.string())))
    lines = block[: HEAD_ROWS + _MAX_QUOTED_LINES].to_pylist()
    sheets = []
    for delimiter in _DELIMITERS:
        head, start = [], 0
        while start < min(len(lines), HEAD_ROWS):
            cells, used = _record(lines[start : start + _MAX_QUOTED_LINES], delimiter)
            start += used
            if any(cell.strip() for cell in cells):
                head.append((start, [cell.strip() for cell in cells]))
        sheets.append(Sheet(None, delimiter, head, partial(_cells, path, delimiter)))
    return sheets


def _blocks(path: Path) -> Iterator[tuple[int, pa.Array]]:
    """Runs of whole lines, each with the number of its first line."""
    with path.open("rb") as raw:
        encoding = detect_encoding(raw.read(_BLOCK_CHARS))
    first = 1
    with path.open(encoding=encoding, errors="replace") as file:
        while text := file.read(_BLOCK_CHARS):
            text += file.readline(MAX_LINE_BYTES + 1)
            for _ in range(_MAX_QUOTED_LINES if text.count('"') % 2 else 0):
                text += (more := file.readline(MAX_LINE_BYTES + 1))
                if more.count('"') % 2 or len(more) > MAX_LINE_BYTES:
                    break
            # Joined files leave byte-order marks inside, and old loggers end with a Ctrl-Z or pad with zeros.
            for stray in "\ufeff\x1a\0":
                text = text.replace(stray, "")
            lines = pc.split_pattern(pa.array([text.removesuffix("\n")]), "\n").values
            too_long = pc.index(pc.greater(pc.utf8_length(lines), MAX_LINE_BYTES), True).as_py()
            if too_long >= 0:
                problem = f"the line is longer than the limit of {MAX_LINE_BYTES:,} characters"
                raise InputError(
                    path, problem, "Check that this is a table, one row a line.", f"line {first + too_long}"
                )
            if first + len(lines) > MAX_LINES:
                raise InputError(path, f"it has more than {MAX_LINES:,} lines", "Split it, such as into years.")
            yield first, lines
            first += len(lines)


def _record(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of the row that starts at the first line, and the number of lines that it takes.

    A quote that is not properly closed soon is taken as a plain character, so it cannot swallow later rows.
    """
    if delimiter == " ":
        lines = [line.strip() for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader, [])
        # Two stray quotes would pair up across rows; of a true row's lines, at most one is as wide as the row.
        widths = [line.count(delimiter) + 1 for line in lines[: reader.line_num]]
        if sum(width >= len(cells) for width in widths) <= 1:
            return cells or [""], reader.line_num
    except csv.Error:
        pass
    try:
        cells = next(csv.reader(lines[:1], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = []
    return (cells if lines[0].count('"') % 2 == 0 and cells else lines[0].replace('"', "").split(delimiter)), 1


def _split(lines: pa.Array, delimiter: str) -> pa.ListArray:
    """The cells of each line. Lines that only continue a quoted cell come out empty."""
    if delimiter == " ":
        lines = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), " +", " ")
    if not pc.any(pc.match_substring(lines, '"')).as_py():
        return pc.split_pattern(lines, delimiter)
    other = f'[^"{re.escape(delimiter)}]*'
    cell = f'(?: *"{other}" *|{other})'
    simple = pc.match_substring_regex(lines, f"^{cell}(?:{re.escape(delimiter)}{cell})*$")
    if pc.all(simple).as_py():
        return pc.split_pattern(pc.replace_substring(lines, '"', ""), delimiter)
    texts = lines.to_pylist()
    rows: list[list[str]] = []
    for index, is_simple in enumerate(simple.to_pylist()):
        if index < len(rows):
            continue
        if is_simple:
            rows.append(texts[index].replace('"', "").split(delimiter))
        else:
            cells, used = _record(texts[index : index + _MAX_QUOTED_LINES], delimiter)
            rows += [cells, *[[""]] * (used - 1)]
    return pa.array(rows, pa.list_(pa.string()))


def _cells(path: Path, delimiter: str, header_line: int, width: int, wanted: list[int]) -> Cells:
    chunks: dict[int, list[pa.Array]] = {position: [] for position in wanted}
    numbers: list[NDArray[np.int64]] = [np.empty(0, np.int64)]
    counts: list[NDArray[np.int64]] = [np.empty(0, np.int64)]
    writes_empty_ends = False
    for first, lines in _blocks(path):
        skipped = max(header_line + 1 - first, 0)
        if skipped >= len(lines):
            continue
        rows = _split(lines[skipped:], delimiter)
        values, offsets = pc.utf8_trim_whitespace(rows.values), rows.offsets.to_numpy().astype(np.int64)
        lengths = pc.binary_length(values).to_numpy()
        if lengths.max() > MAX_CELL_CHARS:
            values = pc.utf8_slice_codeunits(values, 0, MAX_CELL_CHARS)
        filled = np.concatenate([[0], np.cumsum(lengths > 0)])
        cell_counts = filled[offsets[1:]] - filled[offsets[:-1]]
        lone = np.flatnonzero(cell_counts == 1)
        cell_counts[lone[np.array(pc.match_substring_regex(values.take(offsets[lone]), NOTE))]] = 0
        kept = np.flatnonzero(cell_counts)
        starts, ends = offsets[kept], offsets[kept + 1]
        overflows = filled[ends] > filled[np.minimum(starts + width, ends)]
        count = np.where(overflows, width + 1, np.minimum(ends - starts, width))
        writes_empty_ends |= bool(((count == width) & (lengths[ends - 1] == 0)).any())
        for position in wanted:
            chunks[position].append(values.take(pa.array(starts + position, mask=position >= count)).fill_null(""))
        numbers.append(first + skipped + kept)
        counts.append(count)
    line, count = np.concatenate(numbers), np.concatenate(counts)
    sound = _sound_rows(count, width, max(wanted) + 1, writes_empty_ends)
    columns = {position: pa.chunked_array(chunks.pop(position), pa.string()) for position in wanted}
    if not sound.all():
        for position in wanted:
            columns[position] = columns[position].filter(pa.array(sound))
    return Cells(line[sound], columns, line[~sound])


def _sound_rows(count: NDArray[np.int64], width: int, needed: int, writes_empty_ends: bool) -> NDArray[np.bool_]:
    """A short row may be cut off or have lost a cell, unless this file habitually leaves off empty last cells."""
    short = count < width
    if writes_empty_ends:
        return count == width
    habitual = short.sum() >= max(3, 0.05 * len(count)) or short.all()
    return (count == width) | (short & (habitual | (count >= needed)))
