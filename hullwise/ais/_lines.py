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
from hullwise.reading.text import detect_encoding

MAX_LINE_BYTES = 16_000_000
"""A real line has under 400 bytes. A shorter stretch of rubbish only counts as a broken line."""
_SLICE = 1 << 19

Block = tuple[bytes, memoryview]
"""The line that began in an earlier chunk, if any, and the whole lines after it, which need no copying."""


def blocks(chunks: Iterator[bytes], path: Path, name: str | None) -> Iterator[Block]:
    """Lines that end in a line feed, in UTF-8 or a code page."""
    rest = b""
    for chunk in _plain_bytes(chunks):
        start, end = chunk.find(b"\n") + 1, chunk.rfind(b"\n") + 1
        if len(rest) + (start or len(chunk)) > MAX_LINE_BYTES:
            problem = f"a line is longer than the limit of {MAX_LINE_BYTES / 1e6:g} MB"
            raise InputError(path, problem, "Check that this is an AIS file in CSV form.", name)
        if end:
            yield rest + chunk[:start], memoryview(chunk)[start:end]
            rest = chunk[end:]
        else:
            rest += chunk
    if rest:
        yield rest + b"\n", memoryview(b"")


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
    data = np.frombuffer(text, np.uint8)
    # In slices that stay in the processor's cache.
    ends = [np.flatnonzero(data[at : at + _SLICE] == ord("\n")) + (at + 1) for at in range(0, len(data), _SLICE)]
    offsets = np.concatenate([[0], *ends], dtype=np.int32)
    return pa.Array.from_buffers(pa.binary(), len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(text)])


def joined(texts: pa.BinaryArray) -> pa.Buffer:
    """The bytes of all the values, one after another."""
    offsets = np.frombuffer(texts.buffers()[1], np.int32)
    return texts.buffers()[2][int(offsets[texts.offset]) : int(offsets[texts.offset + len(texts)])]


def matches(texts: pa.BinaryArray, pattern: str) -> NDArray[np.bool_]:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)
