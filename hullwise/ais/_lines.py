"""Cut a stream of bytes into blocks of whole lines, and handle lines as Arrow arrays without copying them."""

import codecs
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hullwise.errors import InputError
from hullwise.reading.sheet import MAX_CELL_CHARS
from hullwise.reading.text import decode, detect_encoding

MAX_LINE_BYTES = 16_000_000
"""A real line has under 400 bytes. A shorter stretch of rubbish only counts as a broken line."""
GATHERED_BYTES = 16 << 20


def blocks(chunks: Iterator[bytes], path: Path, name: str | None) -> Iterator[memoryview]:
    """Lines that end in a line feed, in UTF-8 or a code page."""
    rest = b""
    for chunk in _plain_bytes(chunks):
        start, end = chunk.find(b"\n") + 1, chunk.rfind(b"\n") + 1
        if len(rest) + (start or len(chunk)) > MAX_LINE_BYTES:
            problem = f"a line is longer than the limit of {MAX_LINE_BYTES / 1e6:g} MB"
            raise InputError(path, problem, "Check that this is an AIS file with one report a line.", name)
        if end:
            yield memoryview(rest + memoryview(chunk)[:end])
            rest = chunk[end:]
        else:
            rest += chunk
    if rest:
        yield memoryview(rest + b"\n")


def gathered(blocks: Iterator[memoryview], is_large: bool) -> Iterator[memoryview]:
    """Whole lines in stretches of about `GATHERED_BYTES`, since every parsing has a fixed cost.

    They are copied together here because NumPy gets large pages, which makes its memory far cheaper than large `bytes`.
    """
    size = GATHERED_BYTES if is_large else GATHERED_BYTES // 4  # Small files are read several at once.
    buffer, filled = np.empty(0, np.uint8), 0
    for part in blocks:
        if filled + len(part) > len(buffer):
            if filled:
                yield buffer.data[:filled].toreadonly()
            buffer, filled = np.empty(max(size, len(part)), np.uint8), 0
        buffer[filled : filled + len(part)] = np.frombuffer(part, np.uint8)
        filled += len(part)
    if filled:
        yield buffer.data[:filled].toreadonly()


def utf8_bytes(chunks: Iterator[bytes]) -> Iterator[bytes]:
    chunks = _plain_bytes(chunks)
    head = next(chunks, b"")
    if detect_encoding(head) != "cp1252":
        return chain([head], chunks)
    return (chunk.decode("cp1252", errors="replace").encode() for chunk in chain([head], chunks))


def _plain_bytes(chunks: Iterator[bytes]) -> Iterator[bytes]:
    head = next(chunks, b"")
    encoding = detect_encoding(head[:4096])
    chunks = chain([head.removeprefix(codecs.BOM_UTF8)], chunks)
    if encoding.startswith(("utf-16", "utf-32")):
        chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding, errors="replace"))
    start = head[:4096]
    if start.count(b"\r") > 1.5 * start.count(b"\n"):  # Carriage returns alone, or doubled before each line feed.
        chunks = (chunk.replace(b"\r", b"\n") for chunk in chunks)
    return chunks


def split_lines(text: memoryview) -> pa.BinaryArray:
    """The lines, each with its line feed."""
    offsets = np.concatenate([[0], np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1], dtype=np.int32)
    return pa.Array.from_buffers(pa.binary(), len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(text)])


def joined(texts: pa.BinaryArray) -> pa.Buffer:
    """The bytes of all the values, one after another."""
    offsets = np.frombuffer(texts.buffers()[1], np.int32)
    return texts.buffers()[2][int(offsets[texts.offset]) : int(offsets[texts.offset + len(texts)])]


def matches(texts: pa.BinaryArray, pattern: str) -> NDArray[np.bool_]:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def distinct(cells: pa.Array) -> tuple[pa.Array, NDArray[np.int32]]:
    """Each value once, or as often as a dictionary has it, and where each cell's is."""
    if pa.types.is_dictionary(cells.type):
        values = pa.concat_arrays([cells.dictionary, pa.nulls(1, cells.dictionary.type)])
        at = cells.indices.cast(pa.int32()).fill_null(len(values) - 1).to_numpy()
        used = np.zeros(len(values), bool)
        used[at] = True
        return values.filter(used), at if used[:-1].all() else (np.cumsum(used, dtype=np.int32) - 1)[at]
    encoded = cells.dictionary_encode("encode")
    return encoded.dictionary, encoded.indices.to_numpy()


def as_text(cells: pa.Array) -> pa.StringArray:
    """Cells of any type as trimmed text, which is empty for no value."""
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp("us", cells.type.tz and "UTC"), safe=False)
    elif pa.types.is_floating(cells.type) and pc.any(pc.greater(cells, 1e9)).as_py():  # Or it gets an exponent.
        cells = pc.round(cells).cast(pa.int64(), safe=False)
    try:
        texts = cells.cast(pa.string())
    except pa.ArrowInvalid:
        texts = pa.array([raw and decode(raw[:MAX_CELL_CHARS]) for raw in cells.to_pylist()], pa.string())
    except pa.ArrowNotImplementedError:
        texts = pa.nulls(len(cells), pa.string())
    return pc.utf8_slice_codeunits(pc.utf8_trim_whitespace(texts.fill_null("")), 0, MAX_CELL_CHARS)
