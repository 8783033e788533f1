"""Stream the files inside zip archives and compressed files, recognised by content, without unpacking them."""

import bz2
import errno
import io
import lzma
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pyarrow as pa
from isal import igzip, igzip_lib, isal_zlib

from hullwise.errors import InputError
from hullwise.reading.text import unreadable

CHUNK_BYTES = 2 << 20
MAX_NESTING = 3
MAX_MEMBERS = 20_000
MAX_EXPANSION = 200
"""Real AIS text is 5 to 10 times the size of its archive."""
FREE_EXPANSION_BYTES = 64 << 20
LARGE_BYTES = 100_000_000
"""From about this much text on, the fast path repays its threads and the loading of its code."""

_USUAL_EXPANSION = 6
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED: dict[bytes, Any] = {
    b"\x1f\x8b": igzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
    b"\x28\xb5\x2f\xfd": partial(pa.CompressedInputStream, compression="zstd"),
}
_FOREIGN = {b"Rar!": "a RAR archive", b"7z\xbc\xaf": "a 7z archive"}
_DAMAGE: tuple[Any, ...] = (
    zipfile.BadZipFile,
    EOFError,
    OSError,
    igzip_lib.IsalError,
    lzma.LZMAError,
    zlib.error,
    NotImplementedError,
    UnicodeDecodeError,
)
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_REPACK = "Unpack it, and put the CSV files in the inbox as they are, zipped or gzipped."


@dataclass(frozen=True)
class Member:
    """A part of a file that can be read alone: an entry of a zip archive, or else the whole file.

    `is_large` says that the whole file has enough text to repay the fast path.
    """

    path: Path
    index: int | None = None
    name: str | None = None
    allowed_bytes: int = 0
    is_large: bool = False


def list_members(path: Path) -> list[Member]:
    with _refusing(path, None), path.open("rb") as file:
        head, size = file.read(8), path.stat().st_size
        if not head.startswith(_ZIP):
            text_bytes = size * (_USUAL_EXPANSION if head.startswith(tuple(_COMPRESSED)) else 1)
            return [Member(path, allowed_bytes=_allowance(size), is_large=text_bytes >= LARGE_BYTES)]
        with zipfile.ZipFile(file) as archive:
            entries = _entries(path, archive)
    # Entries can share their compressed bytes, and would then each pass the limit alone.
    packed = max(1, sum(info.compress_size for _, info in entries))
    if (text_bytes := sum(info.file_size for _, info in entries)) > _allowance(size):
        raise _too_large(path)
    allowed = [max(info.file_size, _allowance(size) * info.compress_size // packed) for _, info in entries]
    return [
        Member(path, index, info.filename, allowed_bytes, text_bytes >= LARGE_BYTES)
        for (index, info), allowed_bytes in zip(entries, allowed, strict=True)
    ]


def stream_texts(member: Member, scratch: Path) -> Generator[tuple[str | None, Iterator[bytes]]]:
    """The name and the bytes of each plain file in a member. Finish with one before asking for the next."""
    unpacker = _Unpacker(member, scratch)
    with _refusing(member.path, member.name), member.path.open("rb") as file:
        if member.index is None:
            yield from unpacker.unpack(_chunks(file), None, depth=0)
        else:
            with zipfile.ZipFile(file) as archive:
                chunks = _entry_chunks(file, archive, archive.infolist()[member.index])
                yield from unpacker.unpack(chunks, member.name, depth=1)


class _Unpacker:
    def __init__(self, member: Member, scratch: Path) -> None:
        self.path, self.scratch = member.path, scratch
        # One count for each depth, so that neither layers nor siblings multiply the allowance.
        self.bytes_left = [member.allowed_bytes] * (MAX_NESTING + 1)
        self.members_left = MAX_MEMBERS

    def unpack(
        self, chunks: Iterator[bytes], name: str | None, depth: int
    ) -> Iterator[tuple[str | None, Iterator[bytes]]]:
        chunks = self._metered(chunks, name, depth)
        head = next(chunks, b"")
        chunks = chain([head], chunks)
        opener = next((opener for mark, opener in _COMPRESSED.items() if head.startswith(mark)), None)
        if opener is None and not head.startswith(_ZIP):
            kind = next((kind for mark, kind in _FOREIGN.items() if head.startswith(mark)), None)
            if kind or head[257:262] == b"ustar":
                raise InputError(self.path, f"this is {kind or 'a tar archive'}", _REPACK, name)
            yield name, chunks
        elif depth == MAX_NESTING:
            raise InputError(self.path, f"archives are nested more than {MAX_NESTING} deep", _REPACK, name)
        elif opener:
            with opener(io.BufferedReader(_ChunkFile(chunks), 1 << 20)) as file:
                yield from self.unpack(_chunks(file), name, depth + 1)
        else:
            yield from self._unpack_inner_zip(chunks, name, depth)

    def _unpack_inner_zip(
        self, chunks: Iterator[bytes], name: str | None, depth: int
    ) -> Iterator[tuple[str | None, Iterator[bytes]]]:
        # A zip's directory is at its end, so an inner one is copied, still compressed, to a nameless file.
        with tempfile.TemporaryFile(dir=self.scratch) as file:
            file.writelines(chunks)
            with zipfile.ZipFile(file) as archive:
                entries = _entries(self.path, archive, self.members_left)
                self.members_left -= len(entries)
                for _, info in entries:
                    inner = f"{name}/{info.filename}" if name else info.filename
                    yield from self.unpack(_entry_chunks(file, archive, info), inner, depth + 1)

    def _metered(self, chunks: Iterator[bytes], name: str | None, depth: int) -> Iterator[bytes]:
        with _refusing(self.path, name):
            for chunk in chunks:
                self.bytes_left[depth] -= len(chunk)
                if self.bytes_left[depth] < 0:
                    raise _too_large(self.path)
                yield chunk


class _ChunkFile(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks, self.rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or memoryview(next(self.chunks, b""))
        size = min(len(buffer), len(self.rest))
        buffer[:size], self.rest = self.rest[:size], self.rest[size:]
        return size


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(CHUNK_BYTES), b"")


def _entries(path: Path, archive: zipfile.ZipFile, limit: int = MAX_MEMBERS) -> list[tuple[int, zipfile.ZipInfo]]:
    if "[Content_Types].xml" in archive.namelist():
        raise InputError(path, "this is a workbook or another Office file", "Save the AIS rows as CSV.")
    entries = [
        (index, info)
        for index, info in enumerate(archive.infolist())
        if info.filename and not info.is_dir() and not PurePosixPath(info.filename).name.startswith(".")
    ]
    if len(entries) > limit:
        raise InputError(path, f"the archive holds more than the limit of {MAX_MEMBERS:,} files", "Split it.")
    for _, info in entries:
        if info.flag_bits & 1:
            raise InputError(path, "the archive has a password", _REPACK, info.filename)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # The standard library inflates the other methods without a bound on memory.
            problem = f"the zip uses compression method {info.compress_type}, not Deflate"
            raise InputError(path, problem, _REPACK, info.filename)
    return entries


def _entry_chunks(file: IO[bytes], archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Iterator[bytes]:
    """An entry's bytes. ISA-L inflates and checks them about three times as fast as `zipfile` does."""
    if info.compress_type == zipfile.ZIP_STORED:
        with archive.open(info) as entry:
            yield from _chunks(entry)
        return
    file.seek(info.header_offset)
    header = file.read(_LOCAL_HEADER.size)
    if len(header) < _LOCAL_HEADER.size or not header.startswith(_ZIP[0]):
        raise zipfile.BadZipFile("an entry is not where the directory says")
    file.seek(sum(_LOCAL_HEADER.unpack(header)[1:]), io.SEEK_CUR)
    inflater, checksum, left = igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_DEFLATE), 0, info.compress_size
    while not inflater.eof:
        packed = file.read(min(left, CHUNK_BYTES)) if inflater.needs_input else b""
        starved, left = inflater.needs_input and not packed, left - len(packed)
        chunk = inflater.decompress(packed, CHUNK_BYTES)
        if chunk:
            checksum = isal_zlib.crc32(chunk, checksum)
            yield chunk
        elif starved and not inflater.eof:
            raise EOFError("the data end early")
    if checksum != info.CRC:
        raise zipfile.BadZipFile("the checksum is wrong")


def _allowance(packed_bytes: int) -> int:
    return FREE_EXPANSION_BYTES + MAX_EXPANSION * packed_bytes


def _too_large(path: Path) -> InputError:
    problem = f"the archive expands to more than the limit of {MAX_EXPANSION} times its size"
    return InputError(path, problem, "Check that it holds AIS data; if it does, put it in the inbox unpacked.")


@contextmanager
def _refusing(path: Path, name: str | None) -> Iterator[None]:
    """Blame the file for what is its fault. Other system errors, such as a full disk, pass."""
    try:
        yield
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.filename == str(path):
            raise unreadable(path, error) from None
        # A damaged directory can ask for a seek before the start of the file.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise InputError(path, "the archive is cut short or damaged", "Fetch or copy it again.", name) from error
